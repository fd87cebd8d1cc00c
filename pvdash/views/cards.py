"""Offers side by side, each edited in its own place."""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import partial

import streamlit as st

from pvcore import Judgement, Scenario
from pvcore.finance.quotes import WORD_KEYS
from pvcore.io.comparison import LONGEST_NAME, MOST_OPTIONS
from pvcore.messages import Message
from pvcore.scenario import settings
from pvcore.scenario.offer import with_offer
from pvdash.forms import quote
from pvdash.forms.controls import number_input, tidy
from pvdash.session import offers, state
from pvdash.session.state import proposed
from pvdash.words import comparing, formats, markup, wording
from pvdash.words.i18n import _, currency_sign
from pvdash.workarounds import edits
from pvdash.workarounds.widgets import button, text_box

_EDITED, _REMOVED = "view.cards.edited", "cards.removed"


class View(Enum):
    """Whom the cards are for."""

    HOMEOWNER, INSTALLER, CLIENT = auto(), auto(), auto()


def _store(options: Mapping[str, Scenario], marked: str | None, present: Scenario | None = None) -> None:
    state.adopt(present or state.scenario(), options)
    state.propose(marked)


def _propose(name: str) -> None:
    """It goes on the sliders too, so that every page describes it."""
    _store(state.options(), name, state.options().get(name))


def _add() -> None:
    name = offers.free_name(state.options())
    _store(state.options() | {name: state.scenario()}, proposed() or name)
    st.session_state[_EDITED] = name


def adopt_sliders() -> None:
    """Make what is on the sliders and in the settings the proposed offer."""
    if name := proposed():
        _store(state.options() | {name: state.scenario()}, name)


def _remove(name: str) -> None:
    if name in state.options():
        st.session_state[_REMOVED] = (name, state.options()[name])
    _store({other: option for other, option in state.options().items() if other != name}, proposed())


def _bring_back() -> None:
    if removed := st.session_state.pop(_REMOVED, None):
        name, offer = removed
        _store(state.options() | {name: with_offer(state.scenario(), offer)}, proposed())


def bring_back_button() -> None:
    name, offer = st.session_state.get(_REMOVED, (None, None))
    has_room = name not in state.options() and len(state.options()) < MOST_OPTIONS
    if offer and has_room and offer.country == state.scenario().country:
        label = formats.literal(_("Bring back “{name}”", name=name))
        button("card.back", label, _bring_back, type="tertiary", icon=":material/undo:")


def _swap(first: int) -> None:
    pairs = list(state.options().items())
    pairs[first : first + 2] = pairs[first : first + 2][::-1]
    _store(dict(pairs), proposed())


def _name_at(index: int) -> str:
    """An editor knows its offer by its place, as an earlier edit may have renamed it."""
    if index >= len(state.options()):
        raise edits.out_of_date()
    return list(state.options())[index]


def _rename(index: int, text: str) -> None:
    name = _name_at(index)
    new, options = " ".join(text.split()) or name, state.options()
    if new != name and new in options:
        state.tell(Message("Another offer has that name. Choose a different one."))
        return
    renamed = {new if each == name else each: option for each, option in options.items()}
    _store(renamed, new if proposed() == name else proposed())
    st.session_state[_EDITED] = new if new in state.options() else name


def _change(index: int, edit: Callable[[Scenario], Scenario]) -> None:
    options, name = state.options(), _name_at(index)
    with state.telling_errors():
        state.run(new := edit(options[name]))
        _store(options | {name: new}, proposed(), new if name == proposed() else None)


def parts(judgements: Mapping[str, Judgement], view: View, with_slow: bool = True) -> dict[str, str]:
    """Return the cards' HTML, for the page and for its live frames."""
    found = {}
    for name, judgement in judgements.items():
        price, saving, *others = comparing.card_figures(judgement)
        shown = [price, *others] if view is View.CLIENT else [price, saving, *others]
        found[f"card-{name}"] = markup.figures([*shown, *comparing.card_range(judgement)])
        if with_slow:
            findings = comparing.card_findings(judgement, with_price=view is View.HOMEOWNER)
            if view is View.CLIENT and findings and (len(judgements) > 3 or len(findings) > 2):  # to fit one screen
                findings = [markup.gist(findings)]
            found[f"card-notes-{name}"] = markup.findings(findings)
    return found


def card(name: str, badge: str, contents: str, html: Mapping[str, str]) -> None:
    """Draw an offer's head and its figures. `html` comes from `parts`."""
    body = [markup.part(key, html.get(key, "")) for key in (f"card-{name}", f"card-notes-{name}")]
    st.html(f'<div class="card">{markup.card_head(name, badge, contents)}{"".join(body)}</div>')


def cards(judgements: Mapping[str, Judgement], problems: Mapping[str, Message], view: View) -> None:
    options, marked, html = state.options(), proposed(), parts(judgements, view)
    presenting = view is View.CLIENT
    with st.container(key="cards"):
        for index, (name, option) in enumerate(options.items()):
            with st.container(border=True, gap="xsmall", key=f"card-{index}{'-proposed' * (name == marked)}"):
                if st.session_state.get(_EDITED) == name and not presenting:
                    _editor(index, name, option)
                    continue
                card(name, _("Proposed") if name == marked else "", comparing.contents(option, not presenting), html)
                if name in problems:
                    st.warning(formats.literal(wording.with_labels(_(problems[name]))))
                _buttons(index, name, name == marked and option == state.scenario(), presenting)


def _buttons(index: int, name: str, in_use: bool, presenting: bool) -> None:
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key=f"buttons-{index}"):
        button(f"propose.{index}", _("Propose"), _propose, name, disabled=in_use)
        if presenting:
            return
        button(f"edit.{index}", _("Edit"), st.session_state.update, {_EDITED: name}, type="tertiary")
        if index:
            button(f"earlier.{index}", "←", _swap, index - 1, help=_("Move left"), type="tertiary")
        if index < len(state.options()) - 1:
            button(f"later.{index}", "→", _swap, index, help=_("Move right"), type="tertiary")


def _editor(index: int, name: str, option: Scenario) -> None:
    card, change = f"card.{index}", partial(_change, index)
    total, size = quote.entered_price(option), quote.entered_sizes(option)
    sign = currency_sign(option.finance.currency)

    def resize(part: str, value: float) -> None:
        change(partial(quote.with_entered_size, part=part, size=value))

    def reprice(price: float | None) -> None:
        change(partial(quote.with_entered_price, price=price))

    def pump(price: float | None) -> None:
        system = "unchanged" if price is None else "heat-pump"
        change(lambda old: old.updated({"heating.system": system, "heating.cost": price}))

    def describe(key: str, text: str) -> None:
        change(lambda old: old.updated({key: tidy(text)}))

    def one_panel(watts: float | None) -> None:
        change(lambda old: old.updated({"pv.panel_w": watts}))

    text_box(f"{card}.name", _("Name"), name, partial(_rename, index), LONGEST_NAME)
    label, explained = _("Panels (kWp)"), _(quote.PANELS_HELP)
    number_input("pv.kwp", f"{card}.kwp", size.pv, partial(resize, "pv"), label, explained, watts=one_panel)
    explained = _("With it, the proposal counts the panels.")
    number_input("pv.panel_w", f"{card}.watts", option.pv.panel_w, one_panel, help=explained, unset=" ")
    number_input("battery.capacity_kwh", f"{card}.kwh", size.battery, partial(resize, "battery"), _("Battery (kWh)"))
    number_input("quote.price", f"{card}.price", total, reprice, _("Price with VAT ({currency})", currency=sign))
    if not option.heating.has_heat_pump:
        label, price = _("Heat pump, if any ({currency})", currency=sign), option.heating.cost
        number_input(
            "heating.cost", f"{card}.pump", price if option.heating.heat_pump else None, pump, label, unset=" "
        )
    for key in WORD_KEYS:
        text = option.value(key) or ""
        text_box(f"{card}.{key}", _(settings()[key].label), text, partial(describe, key), 200, kind="lines")
    with st.container(horizontal=True, vertical_alignment="center"):
        button("card.done", _("Done"), st.session_state.pop, _EDITED, None, type="primary")
        button("card.remove", _("Remove"), _remove, name, type="tertiary")


def add_button() -> None:
    if len(state.options()) < MOST_OPTIONS:
        explained = _("It starts as what is on the sliders and in the settings.")
        button("card.add", _("Add an offer"), _add, help=explained, icon=":material/add:")
