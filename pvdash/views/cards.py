"""The offer cards on the Compare page, which show each offer's price and key results side by side.

An offer is a proposed system, such as panels and a battery. An installer can edit an offer in its card.
views/my_offers.py builds a homeowner's simpler cards from these parts.
"""

from collections.abc import Mapping
from enum import Enum, auto
from functools import partial

import streamlit as st

from pvcore import Judgement, Scenario
from pvcore.basics.messages import Message
from pvcore.finance.quotes import QUOTE_TEXT_KEYS, offer_sizes
from pvcore.scenario import settings
from pvdash.forms import quote
from pvdash.forms.controls import number_input, tidy
from pvdash.project import offers
from pvdash.project.model import Offer
from pvdash.project.usual_offers import alternatives
from pvdash.session import state
from pvdash.words import comparing, formats, markup, wording
from pvdash.words.i18n import _, currency_sign
from pvdash.workarounds import edits
from pvdash.workarounds.widgets import button, text_box
from pvfiles.comparison import LONGEST_NAME

_EDITED = "view.cards.edited"  # the session key for the id of the offer whose card is being edited
_LONGEST_TEXT = 200  # characters, for a quote's makes and its warranties


class Audience(Enum):
    """Who the cards are for. `CLIENT` is presentation mode, in which an installer shows them to a client."""

    HOMEOWNER, INSTALLER, CLIENT = auto(), auto(), auto()


def _add() -> None:
    """Add a copy of the selected offer, or turn the example into the first real offer, and open it for editing."""
    is_example = state.project().offer().panels is None
    state.update(offers.with_first_named if is_example else partial(offers.with_new_offer, as_copy=True))
    st.session_state[_EDITED] = state.project().selected


def remove(id: int) -> None:
    name = state.project().offer(id).name
    undo_notice = Message("“{name}” is removed.", name=name) if name else Message("The offer is removed.")
    state.update(partial(offers.without_offer, id=id), undo_notice)


def _rename(id: int, text: str) -> None:
    if name := " ".join(text.split()):
        state.update(partial(offers.renamed, id=id, name=name))


def contents_html(judgements: Mapping[str, Judgement], audience: Audience, with_slow: bool = True) -> dict[str, str]:
    """Return the HTML of the cards' contents, by element name. `with_slow` adds the warnings, which take longer."""
    found = {}
    for (name, judgement), colour in zip(judgements.items(), comparing.OFFER_COLOURS, strict=False):
        price, saving, *others = comparing.card_figures(judgement)
        shown = [price, *others] if audience is Audience.CLIENT else [price, saving, *others]
        found[f"card-{name}"] = markup.figures([*shown, *comparing.card_range(judgement)]) + markup.colour_key(colour)
        if with_slow:
            findings = comparing.card_findings(judgement, with_price=audience is Audience.HOMEOWNER)
            overflows_screen = len(judgements) > 3 or len(findings) > 2
            if audience is Audience.CLIENT and findings and overflows_screen:
                findings = [markup.first_sentences(findings)]
            found[f"card-notes-{name}"] = markup.findings(findings)
    return found


def card(name: str, badge: str, contents: str, html: Mapping[str, str], problem: Message | None) -> None:
    """Draw an offer's heading and its results, or else its error. `html` is from `contents_html`."""
    head = markup.card_head(name or _("The offer"), badge, contents)
    body = [markup.live_element(key, html.get(key, "")) for key in (f"card-{name}", f"card-notes-{name}")]
    st.html(f'<div class="card">{head}{"".join(body)}</div>')
    if problem:
        st.warning(formats.escape_markdown(wording.with_labels(_(problem))))


def other_home_warning(offer: Offer) -> None:
    """Warn if an offer from an older file assumes a different home, with a button that puts it on this one."""
    project = offers.without_overrides(state.project(), offer.id)
    if offer.overrides and (
        text := comparing.different_home_note(project.scenario(offer.id), state.scenarios()[offer.name])
    ):
        st.warning(formats.escape_markdown(text))
        undo_notice = Message("“{name}” is now an offer for this home.", name=offer.name)
        change = partial(offers.without_overrides, id=offer.id)
        button(f"home.{offer.id}", _("Put it on this home"), state.update, change, undo_notice)


def cards(html: Mapping[str, str], problems: Mapping[str, Message], audience: Audience) -> None:
    """Draw the cards for an installer or a client, from `contents_html` and the errors of offers that cannot run."""
    project, presenting = state.project(), audience is Audience.CLIENT
    for index, (offer, scenario) in enumerate(zip(project.offers, state.scenarios().values(), strict=True)):
        is_proposed = offer.id == project.selected
        key = f"card-{index}-proposed" if is_proposed else f"card-{index}"
        with st.container(border=True, gap="xsmall", key=key):
            if st.session_state.get(_EDITED) == offer.id and not presenting:
                _editor(index, offer, scenario)
                continue
            badge = _("Proposed") if is_proposed and len(project.offers) > 1 else ""
            card(offer.name, badge, comparing.contents(scenario, not presenting), html, problems.get(offer.name))
            if not presenting:
                other_home_warning(offer)
            _buttons(index, offer.id, presenting)


def alternative_cards(judgements: Mapping[str, Judgement], html: Mapping[str, str]) -> None:
    """Draw the usual alternatives to a single offer, each with a button that makes it an offer."""
    for index, (name, judgement) in enumerate(judgements.items()):
        with st.container(border=True, gap="xsmall", key=f"card-alternative-{index}"):
            contents = comparing.contents(wording.without_panel_count(judgement.result.scenario), with_makes=False)
            card(name, "", contents, html, None)
            with st.container(horizontal=True, key=f"buttons-alternative-{index}"):
                button(f"take.{index}", _("Add as an offer"), _take, name, icon=":material/add:", type="tertiary")


def _take(name: str) -> None:
    project = state.project()
    usual = alternatives(state.result(), project.offer().name, state.catalogue(), state.runner())
    if len(project.offers) > 1 or name not in usual:
        raise edits.out_of_date()
    state.update(partial(offers.with_alternative, name=name, scenario=usual[name].scenario))


def _buttons(index: int, id: int, presenting: bool) -> None:
    project = state.project()

    def move(name: str, arrow: str, by: int, help: str) -> None:
        change = partial(offers.reordered, id=id, by=by)
        button(f"{name}.{index}", arrow, state.update, change, help=help, type="tertiary")

    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key=f"buttons-{index}"):
        if len(project.offers) > 1:
            button(f"propose.{index}", _("Propose"), state.select, id, disabled=id == project.selected)
        if presenting:
            return
        button(f"edit.{index}", _("Edit"), st.session_state.update, {_EDITED: id}, type="tertiary")
        if index:
            move("earlier", "←", -1, _("Move left"))
        if index < len(project.offers) - 1:
            move("later", "→", 1, _("Move right"))


def _editor(index: int, offer: Offer, option: Scenario) -> None:
    card, change = f"card.{index}", partial(state.apply, id=offer.id)
    resize, reprice = partial(quote.enter_size, offer.id), partial(quote.enter_price, offer.id)
    total, size = quote.price_as_quoted(option), offer_sizes(option)
    sign = currency_sign(option.finance.currency)

    def pump(price: float | None) -> None:
        system = "unchanged" if price is None else "heat-pump"
        change(lambda old: old.updated({"heating.system": system, "heating.cost": price}))

    def describe(key: str, text: str) -> None:
        change(lambda old: old.updated({key: tidy(text)}))

    def one_panel(watts: float | None) -> None:
        change(lambda old: old.updated({"pv.panel_w": watts}))

    text_box(f"{card}.name", _("Name"), offer.name, partial(_rename, offer.id), LONGEST_NAME)
    label, explained = _("Panels (kWp)"), _(quote.PANELS_HELP)
    number_input("pv.kwp", f"{card}.kwp", size.pv, partial(resize, "pv"), label, explained, on_panel_watts=one_panel)
    explained = _("With it, the proposal counts the panels.")
    number_input("pv.panel_w", f"{card}.watts", option.pv.panel_w, one_panel, help=explained, unset=" ")
    number_input("battery.capacity_kwh", f"{card}.kwh", size.battery, partial(resize, "battery"), _("Battery (kWh)"))
    number_input("quote.price", f"{card}.price", total, reprice, _("Price with VAT ({currency})", currency=sign))
    quote.quote_for_other_sizes(option)
    if not option.heating.has_heat_pump:
        label, price = _("Heat pump, if any ({currency})", currency=sign), option.heating.cost
        number_input(
            "heating.cost", f"{card}.pump", price if option.heating.heat_pump else None, pump, label, unset=" "
        )
    for key in QUOTE_TEXT_KEYS:
        text = option.value(key) or ""
        text_box(f"{card}.{key}", _(settings()[key].label), text, partial(describe, key), _LONGEST_TEXT, kind="lines")
    with st.container(horizontal=True, vertical_alignment="center"):
        button("card.done", _("Done"), st.session_state.pop, _EDITED, None, type="primary")
        button("card.remove", _("Remove"), remove, offer.id, type="tertiary")


def add_button() -> None:
    if offers.has_room(state.project()):
        explained = _("It starts as a copy of the proposed one.")
        button("card.add", _("Add an offer"), _add, help=explained, icon=":material/add:")
