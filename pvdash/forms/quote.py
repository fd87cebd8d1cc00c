"""Controls for an offer's panel size, battery size and total quoted price, and the handlers that edit them.

An offer is a proposed purchase, and its quote is the installer's price for particular sizes. If the visitor is an
installer, their price list can supply the price. When a slider changes a size, the model estimates the price: the price
box is then empty, and a note explains the estimate.
"""

from functools import partial

import streamlit as st

from pvadvice.offers.catalogue import Catalogue
from pvadvice.offers.requoting import keep_quoted_sizes, with_quoted_sizes, with_total_quote
from pvadvice.offers.resizing import kwp_to_cover_demand
from pvcore import Result, Scenario
from pvcore.basics.messages import Message
from pvcore.finance import quotes
from pvcore.scenario.offer import has_panels
from pvcore.scenario.parts import size_changes
from pvdash.forms.controls import number_input
from pvdash.project.editing import Change
from pvdash.session import notices, route, state
from pvdash.words import changes, formats, wording
from pvdash.words.i18n import _, currency_sign
from pvdash.workarounds.widgets import button, unique_key

PANELS_HELP = Message("Peak power, as 6.3 or as 14 x 450. One kWp takes about 5 m² of roof.")


def price_as_quoted(scenario: Scenario) -> float | None:
    """Return the quoted price of the offer's panels and battery, or None if it is not for the current sizes."""
    return None if quotes.differs_from_quote(scenario) else quotes.quote_total(scenario)


def with_typed_size(scenario: Scenario, part: str, size: float) -> Scenario:
    """Set a part's size, and treat the quote as being for the new size.

    A quote that is already for other sizes stays with those.
    """
    if quotes.is_resized(scenario):
        return keep_quoted_sizes(scenario, scenario.updated(size_changes(scenario, part, size)))
    return with_quoted_sizes(scenario, quotes.offer_sizes(scenario)._replace(**{part: size}))


def enter_size(id: int, part: str, size: float) -> None:
    """Set a part's size in an offer. A price from the price list follows the size, and a typed price stays."""

    def resized(scenario: Scenario) -> Scenario:
        price_list = _price_list()
        if not price_list.follows(scenario):
            return with_typed_size(scenario, part, size)
        priced = price_list.repriced(scenario, scenario.updated(size_changes(scenario, part, size)))
        return priced.updated({key: priced.value(key) or scenario.value(key) for key in quotes.QUOTE_TEXT_KEYS})

    change_quote(id, resized)


def enter_price(id: int, price: float | None) -> None:
    """Set an offer's total price. An emptied box takes the price list's price, if there is a list."""

    def priced(scenario: Scenario) -> Scenario:
        price_list = _price_list()
        if price is None and price_list:
            return price_list.priced(scenario)
        return with_total_quote(price_list.as_usual(scenario), price)

    change_quote(id, priced)


def change_quote(id: int, change: Change) -> None:
    """Edit an offer, with a notice if a typed price no longer applies to what it was typed for."""
    with notices.showing_errors():
        before = state.project().scenario(id)
        after = change(before)
        undo_notice = None if _price_list().follows(before) else changes.quote_replaced(before, after)
        state.apply(lambda _before: after, undo_notice, id)


def _price_list() -> Catalogue:
    """Return a catalogue of the company's standard offers only.

    The client's offers are left out, because a price that was typed for one must not follow its sizes.
    """
    return Catalogue.of(state.scenario(), state.standard_offers().values())


def quote_box(result: Result) -> None:
    scenario, size = result.scenario, quotes.offer_sizes(result.scenario)

    def resize(part: str, value: float) -> None:
        enter_size(state.project().selected, part, value)

    def reprice(price: float | None) -> None:
        enter_price(state.project().selected, price)

    with st.container(key=unique_key("quote-box")):
        panels = _("More panels (kWp)") if has_panels(scenario) else _("Panels (kWp)")
        number_input(
            "pv.kwp", "pv.kwp", size.pv, partial(resize, "pv"), panels, _(PANELS_HELP), on_panel_watts=_set_panel_watts
        )
        number_input(
            "battery.capacity_kwh", "battery.capacity_kwh", size.battery, partial(resize, "battery"), _("Battery (kWh)")
        )
        label = _("Quoted price ({currency})", currency=currency_sign(result.currency))
        number_input("quote.price", "quote", price_as_quoted(scenario), reprice, label, unset=_("estimated"))
    if (for_pump := quotes.heat_pump_share(scenario)) is not None:
        amount = formats.money(for_pump, result.currency)
        st.caption(
            formats.escape_markdown(
                _("Another {amount} of your one sum is taken to be for the heat pump.", amount=amount)
            )
        )
    if quotes.differs_from_quote(scenario):
        st.caption(formats.escape_markdown(wording.price_note(result)))


def quote_for_other_sizes(scenario: Scenario) -> None:
    """Show the quote in a caption, if it is for other sizes than those in the boxes."""
    if quotes.is_resized(scenario):
        st.caption(formats.escape_markdown(_("The quote is {prices}.", prices=_(changes.quoted_prices(scenario)))))


def _set_panel_watts(watts: float) -> None:
    state.change({"pv.panel_w": watts})


def estimated_price_row(result: Result) -> None:
    """Explain an estimated price under the sliders.

    If the sizes differ from the quote's, add buttons to return to those, or to apply the quote to the current sizes.
    """
    if state.catalogue_of_other_offers().follows(result.scenario):  # the price comes from the installer's price list
        if state.judged(result).is_estimate and not route.presenting():
            with st.container(key="off-quote"):
                st.caption(_("Not all of this is on your price list, so its price is an estimate."))
    elif quotes.differs_from_quote(result.scenario) and not route.presenting():
        with st.container(key="off-quote", horizontal=True, vertical_alignment="center"):
            st.caption(formats.escape_markdown(wording.price_note(result)), width="content")
            button("requote", _("Back to the quote"), state.apply, _as_quoted, type="tertiary", icon=":material/undo:")
            label = _("The quote is for this size")
            button("quote-this", label, _quote_as_it_is, type="tertiary", icon=":material/check:")


def _as_quoted(scenario: Scenario) -> Scenario:
    return with_quoted_sizes(scenario, quotes.priced_sizes(scenario))


def _quote_as_it_is() -> None:
    change_quote(state.project().selected, lambda old: with_total_quote(old, quotes.quote_total(old)))


def suggested_size_button(result: Result, last_year: bool) -> None:
    """Draw a button that sizes the panels to cover a year's use, in the first year or in the last."""
    kwp = kwp_to_cover_demand(result, last_year)
    text = _("Cover a year's use: {kwp:g} kWp", kwp=kwp)
    if last_year:
        text = _("Still cover it in year {year}: {kwp:g} kWp", year=result.scenario.finance.years, kwp=kwp)
    icon = ":material/auto_fix_high:"
    button(f"suggest.{last_year}", text, state.resize, kwp, type="tertiary", icon=icon)
