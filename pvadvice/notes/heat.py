"""Notes for the user on buying a heat pump or solar collectors: the house, the grant, assumptions."""

from collections.abc import Iterator

from pvadvice.notes.table import Note, on_ignored_setting
from pvadvice.risk.unknowns import unknowns
from pvcore.basics import datasets
from pvcore.basics.messages import Message, Money, join_sentences, rounded
from pvcore.billing.fuel import carbon_per_kwh
from pvcore.energy.heating import heat_pump_electricity
from pvcore.finance.costs import estimated_parts
from pvcore.finance.indicators import npv
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.fuel import price_paid

_HOT_C = 60  # the design flow temperature from which radiators make a heat pump inefficient
_WARM_C = 45  # the flow temperature that large radiators need
# Space heat a year. Above it, the Polish grant programme Czyste Powietrze asks for insulation too.
_LEAKY_KWH_M2 = 140


def notes_on_heat(result: Result) -> Iterator[Note]:
    """Yield the notes on heat for one result."""
    if result.scenario.heating.heat_pump:
        yield from _radiators_and_insulation(result)
        yield from _grant(result)
        yield from _missing_risks(result)
    yield from _unused_inputs(result)
    yield from _carbon_price_and_boiler(result)


def _carbon_price_and_boiler(result: Result) -> Iterator[Note]:
    """Say how much of the NPV comes from the EU's carbon price on fuel (ETS2), and from a boiler not bought."""
    finance = result.scenario.finance
    if added := npv(result.carbon_saved, finance.discount_rate):  # money, not tonnes
        yield Note(
            "ets2",
            Message(
                "ETS2, the EU's carbon price on fuel, is assumed to be {price:g} EUR a tonne from 2028. Without it the "
                "gain would be {without:,.0f}, not {gain:,.0f}.",
                price=finance.carbon_price,
                without=rounded(result.npv - added, result.currency),
                gain=rounded(result.npv, result.currency),
            ),
        )
    if "boiler" in result.cash.parts and result.cash.parts["boiler"].price:
        brief = Message(
            "The heat pump is credited with a new boiler for {amount:,.0f} that you would otherwise buy now.",
            amount=Money(-result.cash.parts["boiler"].price, result.currency),
        )
        text = join_sentences(brief, Message("If yours has years left, set heating.boiler_years_left."))
        yield Note("boiler-not-bought", text, brief=brief)


def _space_kwh_m2(result: Result) -> float:
    return result.household.heat.yearly["space"] / result.scenario.heating.floor_area_m2


def _radiators_and_insulation(result: Result) -> Iterator[Note]:
    heating, home = result.scenario.heating, result.household

    def scop_at(flow_temp_c: float) -> float:
        radiators = heating.model_copy(update={"flow_temp_c": flow_temp_c, "scop": None})
        electricity = heat_pump_electricity(radiators, home.weather, home.heat.space, home.heat.water)
        return float((home.heat.space + home.heat.water).sum() / electricity.sum())

    if "heat_pump" in estimated_parts(result.scenario):
        text = Message("The pump's price is for a house with radiators or a heated floor. Without them it costs more.")
        if heating.fuel == "electric":
            text = Message(
                "A house with electric heaters often has no radiators, and the pump's price leaves them out. Get a "
                "quote with them, and enter it as heating.cost."
            )
        if heating.fuel == "electric" or "radiators" in unknowns(result.scenario):
            yield Note("needs-radiators", text)
    if heating.flow_temp_c >= _HOT_C and home.heat.yearly["space"]:
        yield Note(
            "hot-radiators",
            Message(
                "Your radiators are the weak point: at {hot:g} °C a heat pump makes about {poor:.1f} kWh of heat "
                "from each kWh. Larger ones at {warm:g} °C would give {good:.1f}.",
                hot=heating.flow_temp_c,
                poor=scop_at(heating.flow_temp_c),
                warm=_WARM_C,
                good=scop_at(_WARM_C),
            ),
        )
    if _space_kwh_m2(result) > _LEAKY_KWH_M2:
        yield Note(
            "leaky-house",
            Message(
                "The house leaks heat. It needs {kwh:,.0f} kWh for each of its {area:g} m², where a new one needs "
                "about 60. Look at insulation first. A smaller heat pump would then do.",
                kwh=_space_kwh_m2(result),
                area=heating.floor_area_m2,
            ),
        )


def _grant(result: Result) -> Iterator[Note]:
    scenario, country = result.scenario, result.scenario.country
    terms = country.heat_pump_grant_terms
    if not terms or scenario.heating.fuel not in terms.fuels or result.currency != country.currency:
        return
    if scenario.heating.grant or scenario.finance.other_grant or not (price := result.cash.parts["heat_pump"].price):
        return
    leaky = _space_kwh_m2(result) > _LEAKY_KWH_M2
    # The levels run from the highest income to the lowest. The last is only for a poorly insulated house.
    amounts = [min(share * price / (1 + terms.vat), cap) for share, cap in terms.levels]
    grant = Message(
        "{programme} For this one that is {usual:,.0f} if you earn under {income:,.0f} a year, or up to {most:,.0f} "
        "on a low income.",
        programme=Message(country.heat_pump_grant),
        usual=Money(amounts[0], result.currency),
        income=Money(terms.highest_income, result.currency),
        most=Money(amounts[-1 if leaky else -2], result.currency),
    )
    text = join_sentences(grant, Message("It is not counted: if you qualify, enter it as heating.grant."))
    yield Note("heat-pump-grant", text, brief=join_sentences(grant, Message("It is not counted.")))
    if leaky:
        yield Note(
            "grant-needs-insulation",
            Message("For that grant, a house that needs this much heat must be insulated too."),
        )


def _missing_risks(result: Result) -> Iterator[Note]:
    """Warn that the heat pump's uncertainties are all zero, as in a file saved before those settings existed."""
    risk, usual = result.scenario.risk, Scenario.preset().risk
    if risk.price_growth and not (risk.scop or risk.heat_need or risk.fuel_price_growth):
        yield Note(
            "risks-missing",
            Message(
                "The range is too narrow: it holds none of the heat pump's own risks. New scenarios have risk.scop at "
                "{scop:.0%}, risk.heat_need at {need:.0%} and risk.fuel_price_growth at {growth:.1%}.",
                scop=usual.scop,
                need=usual.heat_need,
                growth=usual.fuel_price_growth,
            ),
        )


def _unused_inputs(result: Result) -> Iterator[Note]:
    scenario, heating = result.scenario, result.scenario.heating
    if heating.fuel_amount is not None and heating.last_year_fuel_kwh is not None:
        yield on_ignored_setting("heating.last_year_fuel_kwh", "heating.fuel_amount")
    if not scenario.buys_heat:
        return
    if heating.fuel_price is not None and price_paid(scenario) is not None:
        yield on_ignored_setting("heating.fuel_price", "heating.fuel_spend")
    if heating.fuel_spend is not None and heating.by_electricity:
        yield on_ignored_setting("heating.fuel_spend", "tariff.name")
    covered = heating.fuel in datasets.document("technology")["carbon"]["fuels"]
    if covered and scenario.finance.carbon_price and not carbon_per_kwh(scenario):
        yield Note(
            "ets2-not-counted",
            Message(
                "ETS2 is not counted, as there is no exchange rate for {currency}. Add it to heating.fuel_price.",
                currency=result.currency,
            ),
        )
