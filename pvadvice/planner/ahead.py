"""Looking ahead to the year in which a home's closed settlement scheme ends: the bill then, and when to buy a battery.

The model has no purchases in later years. So the home is planned again as it will be in that year, at today's price
level, and that plan's gain (NPV) is discounted.
"""

from typing import NamedTuple

from pvadvice.planner.menu import menu_of
from pvadvice.planner.search import PlanSearch
from pvadvice.planner.steps import instruction
from pvadvice.risk.monte_carlo import clip_to_range
from pvcore.basics.messages import Message, join_sentences, rounded
from pvcore.basics.series import upload_cache
from pvcore.billing.settlement import export_growth, scheme_transition
from pvcore.billing.use_from_bill import with_use_from_bill
from pvcore.finance.quotes import QUOTE_KEYS
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.offer import after_switch, has_panels
from pvcore.scenario.parts import EQUIPMENT, size_of

_LEAST_YEARS = 15  # over which a later battery is judged, even if the period ends sooner: about its life
_BATTERY_COSTS = ("cost_fixed", "cost_per_kwh", "inverter_cost", "inverter_renewal", "control_fee")


class SchemeEnd(NamedTuple):
    """The end of a closed scheme."""

    year: int  # the first calendar year without it
    text: Message
    per_month: float  # that year's electricity bill if nothing is done, in that year's money


class _LaterPlan(NamedTuple):
    battery_kwh: float
    advantage: float  # of that battery, in today's money
    acts: list[Message]


def scheme_ends(unchanged: Result, planned: Result, no_battery: Result | None) -> list[SchemeEnd]:
    """Describe the end of the home's scheme, if it is closed and ends within the period.

    `unchanged` is the home as it is. `no_battery` is the best plan without a battery, or None if the user has decided.
    """
    scenario = unchanged.scenario
    if not (years := _years_left(scenario)):
        return []
    year, bills = scenario.finance.start_year + years, unchanged.baseline.bill.total.sum(axis=1) / 12
    values = {
        "year": str(year),
        "scheme": Message(scenario.scheme.label),
        "then": rounded(bills[years], unchanged.currency),
    }
    if transition := scheme_transition(scenario):
        sentences = [
            Message(
                "From {year} you lose “{scheme}”, and a month costs about {then} if you do nothing, against "
                "{now} today.",
                now=rounded(bills[0], unchanged.currency),
                **values,
            ),
            Message("That assumes “{scheme}”, at that year's prices.", scheme=Message(transition[1].label)),
            *(_now_or_then(planned, no_battery, str(year)) if no_battery else ()),
        ]
    else:
        sentences = [
            Message(
                "Your right to “{scheme}” ends in {year}. We assume the same rules after it, and a month then costs "
                "about {then} at that year's prices.",
                **values,
            )
        ]
    return [SchemeEnd(year, join_sentences(*sentences), float(bills[years]))]


def is_better_to_wait(with_battery: Result, no_battery: Result) -> bool:
    """Say whether a battery has a larger advantage if it is bought only when the home's scheme ends."""
    scenario = no_battery.scenario
    if not (_years_left(scenario) and scheme_transition(scenario)):
        return False
    return _later_plan(scenario).advantage > with_battery.npv - no_battery.npv


def _years_left(scenario: Scenario) -> int:
    """Return after how many years the home's closed scheme ends. It is zero unless that is within the period."""
    terms, installed = scenario.country.schemes[scenario.billing.scheme], scenario.pv.installed_year
    if not has_panels(scenario) or terms.status != "closed":
        return 0
    if transition := scheme_transition(scenario):
        return transition[0]
    years = installed + terms.right_years - scenario.finance.start_year if installed and terms.right_years else 0
    return years if 0 < years < scenario.finance.years else 0


def _now_or_then(planned: Result, no_battery: Result, year: str) -> list[Message]:
    if planned.scenario.battery.capacity_kwh:  # so `is_better_to_wait` has said no
        return [Message("Buy the battery now: waiting until {year} gains less.", year=year)]
    later = _later_plan(no_battery.scenario)
    text = Message("A battery is not sure to pay now, nor in {year} at today's prices.", year=year)
    if later.battery_kwh:
        gain = rounded(later.advantage, planned.currency)
        text = Message(
            "Wait with a battery: bought in {year}, it gains about {gain} in today's money.", year=year, gain=gain
        )
    return [text, *(Message("In {year}: {act}.", year=year, act=act) for act in later.acts)]


@upload_cache(2)  # the decision to wait and the words on it both ask
def _later_plan(no_battery: Scenario) -> _LaterPlan:
    """Plan a battery and a tariff for the year in which the scheme ends. All else is as in `no_battery`."""
    finance, years = no_battery.finance, _years_left(no_battery)
    fixed = {name: size_of(no_battery, name) for name in EQUIPMENT if name != "battery"}
    search = PlanSearch(menu_of(_in_later_year(no_battery, years), fixed | {"scheme": None, "charging": None}, ()))
    chosen = search.run()
    result, other = (search.screen.simulated(each) for each in (chosen, search.best_without("battery")))
    advantage = (result.npv - other.npv) * ((1 + finance.price_growth) / (1 + finance.discount_rate)) ** years
    acts = [instruction(lever, chosen, result.scenario) for lever in ("battery", "tariff") if chosen[lever]]
    search.screen.free_memory()
    return _LaterPlan(chosen["battery"], advantage if chosen["battery"] else 0.0, acts)


def _in_later_year(scenario: Scenario, years: int) -> Scenario:
    """Return the home after its scheme has ended, in money of which a kWh costs what it does today.

    It has made the offer's switches. Today's quotes, their grant and the budget are gone.
    """
    finance, transition = scenario.finance, scheme_transition(scenario)
    assert transition
    home = after_switch(with_use_from_bill(scenario)).updated({"billing.scheme": transition[1].name})
    costs = ((1 + finance.inflation) / (1 + finance.price_growth)) ** years
    exports = ((1 + export_growth(home)) * (1 + finance.drift) / (1 + finance.price_growth)) ** years
    scaled = {f"battery.{name}": costs * home.value(f"battery.{name}") for name in _BATTERY_COSTS}
    scaled["billing.export_price_scale"] = exports * home.billing.export_price_scale
    scaled["pv.losses"] = 1 - (1 - home.pv.losses) * (1 - home.pv.degradation) ** years
    scaled["finance.start_year"] = finance.start_year + years
    scaled["finance.years"] = max(finance.years - years, _LEAST_YEARS)
    gone = dict.fromkeys([*QUOTE_KEYS, "finance.budget"]) | {"finance.other_grant": 0}
    return home.updated({key: clip_to_range(key, value) for key, value in scaled.items()} | gone)
