"""Draws the controls of each step of the guide, the step-by-step questionnaire for homeowners.

The steps are `home`, `have`, `panels`, `bill`, `orientation`, `offer`, `heat` and `money`. forms/guide.py chooses which
ones a visitor gets. An input that they do not know is marked unknown, by a name such as "fuel", and the model guesses
it.
"""

from functools import partial

import streamlit as st

from pvadvice.notes.findings import on_shade
from pvadvice.offers.editing import with_plug_in_kit
from pvadvice.risk.unknowns import mark_known, mark_unknown, unknowns, with_answers
from pvcore import Scenario
from pvcore.scenario import settings
from pvcore.scenario.offer import grid_meter_only, has_panels
from pvdash.charts.shade import shade_chart
from pvdash.forms import owned, roof, wishes
from pvdash.forms.choices import choices
from pvdash.forms.controls import number_input
from pvdash.forms.facts import choice_or_unknown, number_or_unknown
from pvdash.forms.place import is_town_unresolved, town_box
from pvdash.forms.quote_lines import quote_lines
from pvdash.forms.shade import shade
from pvdash.forms.use import bill_or_kwh
from pvdash.project import offers
from pvdash.project.model import typical_home
from pvdash.session import route, state
from pvdash.views import show
from pvdash.words import formats
from pvdash.words.i18n import _, currency_sign
from pvdash.workarounds.widgets import button, buttons, checkbox, group


def _with_dwelling(scenario: Scenario, dwelling: str) -> Scenario:
    return with_answers(with_plug_in_kit(scenario, dwelling == "flat"), {"site.dwelling": dwelling})


def dwelling() -> None:
    scenario = state.scenario()
    kinds = choices(scenario, "site.dwelling")
    buttons(
        "site.dwelling",
        _("It is"),
        kinds,
        scenario.site.dwelling,
        lambda new: state.apply(partial(_with_dwelling, dwelling=new)),
    )


def home() -> None:
    """Ask for the town, and whether the home is a house or a flat."""
    town_box()
    scenario = state.scenario()
    if scenario.site.town and not is_town_unresolved():
        st.caption(formats.escape_markdown(f"✓ {scenario.site.town.partition(',')[0]}, {scenario.location.label}"))
    dwelling()


def _set_fuel(fuel: str) -> None:
    """Set the heating fuel. A different fuel has another unit, so its amount becomes unknown."""

    def changed(scenario: Scenario) -> Scenario:
        is_other = fuel != scenario.heating.fuel
        return with_answers(mark_unknown(scenario, "fuel") if is_other else scenario, {"heating.fuel": fuel})

    state.apply(changed)


def _set_has_car(has_car: bool) -> None:
    if has_car:
        state.apply(lambda scenario: mark_unknown(scenario, "car"))
    else:
        state.change({"car.km_per_year": 0, "car.new": False})


def car() -> None:
    number_or_unknown("car", _("Distance charged at home (km a year)"))
    answers = {False: _("It is in my bill"), True: _("It is new, and not in the bill yet")}
    is_new = state.scenario().car.new
    buttons("car.new", _("The car's charging"), answers, is_new, lambda new: state.change({"car.new": new}), True)


def have() -> None:
    """Ask how the home is heated, and whether it has panels or an electric car."""
    scenario = state.scenario()
    choice_or_unknown("heating", _("It is heated by"), choices(scenario, "heating.fuel"), on_change=_set_fuel)
    if not grid_meter_only(scenario) and not (route.goal() == "panels" and has_panels(scenario)):
        label = _(settings()["pv.existing"].label)
        checkbox(
            "have.panels",
            label,
            has_panels(scenario),
            lambda on: state.apply(partial(owned.with_existing_panels, has_some=on)),
        )
    checkbox("have.car", _("I have an electric car, or will soon"), scenario.car.km_per_year > 0, _set_has_car)
    if scenario.car.km_per_year:
        car()


def panels() -> None:
    """Ask about the panels and the battery that the home already has."""
    owned.panels_size()
    owned.year_and_scheme()
    kwh = state.scenario().battery.existing_kwh
    key = "battery.existing_kwh"
    number_input(key, key, kwh or None, lambda new: state.change({key: new or 0}), unset=_("none"))


def bill() -> None:
    scenario = state.scenario()
    bill_or_kwh()
    if scenario.heating.by_electricity:
        number_or_unknown("area")
    choice_or_unknown("tariff", _("Tariff, as your bill names it"), choices(scenario, "tariff.name"), as_dropdown=True)
    label, query = _("I have a file from my meter"), st.query_params.to_dict()
    st.page_link("pages/my_data.py", label=label, icon=":material/upload_file:", query_params=query)


def _set_plug_in(is_kit: bool) -> None:
    # Given no names, `mark_known` only brings the guesses for the unknown inputs up to date.
    state.apply(lambda scenario: mark_known(with_plug_in_kit(scenario, is_kit)))


def mounting() -> None:
    if state.scenario().country.plug_in:
        places = {False: _("On the roof"), True: _("A plug-in kit, as on a balcony")}
        buttons("pv.plug_in", _("The panels are"), places, state.scenario().pv.plug_in, _set_plug_in, hide_label=True)


def orientation() -> None:
    """Ask for the panels' mounting, direction, slope and shade."""
    scenario = state.scenario()
    if scenario.site.dwelling == "house" or route.goal() != "plan" or not scenario.pv.plug_in:
        mounting()
    roof.direction(scenario.pv, as_buttons=True)
    roof.tilt(scenario.pv, as_buttons=True)
    group("shade", _("Trees, chimneys or buildings cast shade"), _shade)


def _shade() -> None:
    shade()
    result = state.result()
    for note in on_shade(result, state.run):
        show.chart(shade_chart(result, _(note.text)))


def offer() -> None:
    """Ask for the sizes and prices in an installer's quote."""
    quote_lines()
    project = state.project()
    if project.selected_index and project.offer() == project.offers[-1] and offers.has_room(project):
        button("offer.add", _("Add another offer"), state.update, offers.with_new_offer, icon=":material/add:")


def _set_fuel_use(key: str, amount: float | None) -> None:
    """Set the fuel's amount or its cost. With neither, the fuel use becomes unknown."""
    state.change({key: amount})
    heating = state.scenario().heating
    if heating.fuel_amount is None and heating.fuel_spend is None:
        state.apply(lambda scenario: mark_unknown(scenario, "fuel"))


def _fuel_box(key: str, label: str = "") -> None:
    number_input(key, key, state.scenario().value(key), partial(_set_fuel_use, key), label, unset=_("I don't know"))


def heat() -> None:
    """Ask about the current heating: fuel use, floor area, the boiler's age and the radiators."""
    scenario = state.scenario()
    heating = scenario.heating
    if "heating" in unknowns(scenario) or st.session_state.get("view.asks_fuel"):
        st.session_state["view.asks_fuel"] = True  # keep showing the buttons after a fuel is chosen
        choice_or_unknown("heating", _("It is heated by"), choices(scenario, "heating.fuel"), on_change=_set_fuel)
    with st.container(key="quote-lines"):
        if "heating" not in unknowns(scenario):
            _fuel_box("heating.fuel_amount")
        if "heating" not in unknowns(scenario) and not heating.by_electricity:
            label = _("What it cost ({currency})", currency=currency_sign(scenario.finance.currency))
            _fuel_box("heating.fuel_spend", label)
        number_or_unknown("area")
    # Each band of ages is stored as one typical age in years.
    life, ages = heating.boiler_life_years, {2: _("under 4 years"), 6: _("4 to 8"), 10: _("8 to 12"), 50: _("older")}
    by_life_left = {max(life - age, 0): label for age, label in ages.items()}
    choice_or_unknown("boiler", _("Age of the boiler or heaters"), by_life_left)
    # Each kind is stored as its flow temperature in °C.
    radiators = {35.0: _("a heated floor"), 45.0: _("large radiators"), 70.0: _("small, very hot radiators")}
    choice_or_unknown("radiators", _("The rooms are warmed by"), radiators)


def money_questions() -> list[str]:
    """List the settings on money that the plan turns on. One that the visitor has answered stays on the list."""
    plan, scenario = wishes.plan_so_far(), state.scenario()
    finance, usual = scenario.finance, typical_home(scenario.location.country).finance
    keys = []
    if finance.budget is not None or (plan and plan.price):
        keys.append("finance.budget")
    if scenario.country.tax_rates and (finance.tax_rate != usual.tax_rate or (plan and plan.turns_on_tax)):
        keys.append("finance.tax_rate")
    return keys


def _set(key: str, value: float | None) -> None:
    state.change({key: value})


def money() -> None:
    """Ask for the budget, and for the rate of income tax."""
    scenario, keys = state.scenario(), money_questions()
    if keys != ["finance.tax_rate"]:
        key = "finance.budget"
        label = _("The most that you would spend ({currency})", currency=currency_sign(scenario.finance.currency))
        number_input(key, key, scenario.finance.budget, partial(_set, key), label, unset=_("no limit"))
    if (key := "finance.tax_rate") in keys:
        rates = {0.0: _("I pay none")} | {rate: formats.percent(rate) for rate in scenario.country.tax_rates}
        label = _("Your rate of income tax, for the tax relief")
        buttons(key, label, rates, scenario.finance.tax_rate, partial(_set, key))
