"""Released functions that the product no longer uses. They are kept unchanged for programs that do.

Only `pvcore.old_names` refers to this module. Do not build on it. In order, the functions cover warnings, the NPV of
each part of an offer (all that a home would buy or change), Monte Carlo draws, installers' quotes, billing and plans.
"""

from collections.abc import Callable, Iterator
from typing import Any

from pvadvice.notes.collect import notes_on
from pvadvice.notes.plausibility import plausibility_questions
from pvadvice.notes.table import DECISIVE_WEIGHT, NOTE_KINDS, QUESTION_WEIGHT, Role
from pvadvice.offers.parts import offered_parts, without_part
from pvadvice.offers.requoting import with_quote, with_quoted_sizes
from pvadvice.planner.menu import Choice
from pvadvice.planner.rivals import Rival, no_battery_rival, rivals_with_limits
from pvadvice.planner.search import PlanSearch
from pvadvice.risk.confidence import GainDistribution, confidence
from pvadvice.risk.monte_carlo import DRAWS, CashFlowDraws
from pvadvice.risk.surrogate import build_surrogate
from pvadvice.risk.uncertainty import normal_draws
from pvcore.basics.messages import Message
from pvcore.billing import net_billing
from pvcore.billing.settlement import schemes_in_period
from pvcore.billing.tariffs import price_list
from pvcore.finance import quotes
from pvcore.finance.quotes import PvAndBattery, offer_sizes, priced_sizes, quote_total
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.money import Tariff
from pvcore.simulate import simulate

KINDS = {code: (kind.weight, kind.keys) for code, kind in NOTE_KINDS.items()}
ALREADY_NOTED = tuple(code for code, kind in NOTE_KINDS.items() if Role.CONDITION in kind.roles)
ZONES = 3  # the most that a tariff had in the first release; kept for programs that import it


def doubts(result: Result) -> list[Message]:
    """Return the text of each plausibility question: an input that is valid but probably mistaken."""
    return [note.text for note in plausibility_questions(result)]


def decisive(result: Result) -> list[Message]:
    """Return the warnings that may change the decision, apart from the plausibility questions."""
    return [note.text for note in notes_on(result) if DECISIVE_WEIGHT <= note.weight < QUESTION_WEIGHT]


def stages(scenario: Scenario, run: Callable[[Scenario], Result] = simulate) -> dict[str, Scenario]:
    """Return, for each part of the offer, the scenario with that part and all before it.

    A change of tariff or scheme ("switch") that loses alone, but is worth making once the rest is bought, counts with
    the next part.
    """
    found, rest = {}, scenario
    for part in reversed(offered_parts(scenario)):
        found[part] = rest
        rest = without_part(rest, part)
    loses_alone = len(found) > 1 and "switch" in found and run(found["switch"]).npv < 0
    if loses_alone and run(scenario).npv > run(without_part(scenario, "switch")).npv:
        del found["switch"]
    return dict(reversed(found.items()))


def npv_by_part(scenario: Scenario, run: Callable[[Scenario], Result] = simulate) -> dict[str, float]:
    """Add the parts one at a time, and return the NPV that each adds. These sum to the offer's NPV.

    A later part earns only what the earlier ones leave, so the panels' gain never counts for a turbine or battery.
    """
    added, before = {}, 0.0
    for part, stage in stages(scenario, run).items():
        npv = run(stage).npv
        added[part], before = npv - before, npv
    return added


def gains_by_part(scenario: Scenario, run: Callable[[Scenario], Result] = simulate) -> dict[str, GainDistribution]:
    """Return the NPV that each part adds to those before it, in the base case and in each Monte Carlo draw.

    `judge` values parts differently: by what is lost when each is dropped.
    """
    added, before = {}, GainDistribution()
    for part, stage in stages(scenario, run).items():
        gain = confidence(run(stage)).gain
        added[part], before = gain - before, gain
    return added


def surrogate_draws(result: Result) -> CashFlowDraws:
    """Return the fast surrogate's cash flows, for the same 500 draws that `monte_carlo` makes with its default seed."""
    return build_surrogate(result).futures(normal_draws(DRAWS, result.scenario.finance.years))


def gain_in(result: Result, futures: CashFlowDraws) -> GainDistribution:
    """Return the distribution of a result's NPV over the Monte Carlo draws in `futures`."""
    return GainDistribution(result.npv, result.firm_npv, futures.npvs)


def price_that_pays_well(result: Result, run: Callable[[Scenario], Result] = simulate) -> float | None:
    """Return the quote at which the NPV is positive in 90 % of the Monte Carlo draws, or None if there is none.

    The saving from a lower capacity-fee band is left out, as grid operators may not grant it. The NPV is nearly linear
    in the price, so one more run, at half the price, is enough. Without a quote, None is returned too.
    """
    scenario = result.scenario
    if not (quote := quotes.quote_total(scenario)):
        return None
    halved = scenario.updated({key: price / 2 for key in quotes.PRICE_KEYS if (price := scenario.value(key))})
    now, cheaper = (confidence(each).gain.span[0] - (each.npv - each.firm_npv) for each in (result, run(halved)))
    if cheaper <= now:
        return None
    price = quote + now / (cheaper - now) * quote / 2
    return price if price > 0 else None


def total_quote(scenario: Scenario) -> float | None:
    """Return the price of the new panels and battery together, or None unless each that is bought has a quote."""
    bought = {part for part, size in quotes.offer_sizes(scenario)._asdict().items() if size}
    return (
        sum(quotes.pv_and_battery_prices(scenario))
        if bought and bought <= quotes.quoted_prices(scenario).keys()
        else None
    )


def entered_sizes(scenario: Scenario) -> PvAndBattery:
    """Return the kWp and kWh that a form shows beside the price: the quote's if there is one, or else the offer's."""
    return offer_sizes(scenario) if quote_total(scenario) is None else priced_sizes(scenario)


def with_entered_size(scenario: Scenario, part: str, size: float) -> Scenario:
    """Change one of the `entered_sizes`: "pv" in kWp, or "battery" in kWh. Any quoted price then applies to it."""
    return with_quoted_sizes(scenario, entered_sizes(scenario)._replace(**{part: size}))


def with_entered_price(scenario: Scenario, price: float | None) -> Scenario:
    """Replace the quote with one total price for the `entered_sizes`. None removes the quote."""
    return with_quote(scenario, entered_sizes(scenario), price)


def paying_scheme(scenario: Scenario) -> str:
    """Name the settlement scheme at the end of the period: the one that follows net-metering, if that ends in time."""
    return schemes_in_period(scenario)[-1].name


def refund_share(scenario: Scenario) -> float:
    """Return the largest share of a month's export value that net-billing refunds."""
    return net_billing.refund_cap(scenario, schemes_in_period(scenario)[-1])


def definition(tariff: Tariff) -> dict[str, Any]:
    """Return the tariff's price list as a dictionary, in the form of the files in data/tariffs/."""
    return {name: value for name, value in price_list(tariff).model_dump(exclude_unset=True).items() if value != ""}


def without_battery(search: PlanSearch, chosen: Choice, other: Choice) -> Rival:
    """Describe `other`, the best plan with no battery, beside the chosen plan."""
    return no_battery_rival(search.screen.simulated(chosen), search.screen.simulated(other))


def rivals(search: PlanSearch, chosen: Choice) -> Iterator[Rival]:
    """Yield the obvious alternatives to a plan."""
    return (rival for rival, _limit in rivals_with_limits(search, chosen))
