"""Screening for the plan's search: rank many choices by rough runs, and run in full only where it matters.

A choice is one candidate for what a home should buy and change. A run with a price-aware battery (one that follows
hourly prices) is slow, so it is first approximated, with an error that is nearly always within a bound. No rough number
is ever shown to a user.
"""

from collections.abc import Iterable

from pvadvice.planner.menu import DO_NOTHING, Choice, Menu
from pvadvice.planner.trials import Trials
from pvcore.billing.net_metering import net_metering_years
from pvcore.finance.indicators import npv
from pvcore.result import Case, Result
from pvcore.scenario.offer import after_switch
from pvcore.scheduling import has_price_aware_battery
from pvcore.simulate import run_pipeline

# The error bound of a rough run's NPV, as a share of the discounted savings. Nearly all runs are within it.
_ERROR, _ERROR_WITH_NET_METERING = 0.01, 0.025


class Screen(Trials):
    """A cache of runs that shares one baseline, and runs a price-aware battery roughly until `run_in_full`."""

    def __init__(self, menu: Menu) -> None:
        super().__init__(menu)
        self.in_full = {DO_NOTHING}  # the choices that get a full run
        self._errors: dict[Choice, float] = {}  # the error bound of each choice whose run is still rough
        self._baselines: dict[bool, Case] = {}  # the home as it is, by whether heat is bought, as fuel then counts
        self._latest: dict[Choice, Choice] = {}  # by choice, its last run with any battery: it has the same demand

    def run(self, choice: Choice) -> Result:
        scenario = self.menu.scenario_of(choice)
        is_rough = choice not in self.in_full
        # An old battery's schedule depends a little on the offer's prices, so a full run makes its own baseline.
        baseline = self._baselines.get(scenario.buys_heat) if is_rough or not scenario.battery.existing_kwh else None
        no_battery = choice.without("battery")
        like = self._results.get(self._latest.get(no_battery, choice))
        result = run_pipeline(scenario, like=like, baseline=baseline, rough=is_rough)
        self._latest[no_battery] = choice
        self._baselines.setdefault(scenario.buys_heat, result.baseline)
        if is_rough and has_price_aware_battery(scenario):
            share = _ERROR_WITH_NET_METERING if net_metering_years(after_switch(scenario)) else _ERROR
            self._errors[choice] = share * abs(npv(result.cash.lines["savings"], scenario.finance.discount_rate))
        return result

    def error(self, choice: Choice) -> float:
        """Return the error bound of a choice's NPV: zero unless its run is rough."""
        return self._errors.get(choice, 0.0)

    def run_in_full(self, choices: Iterable[Choice]) -> None:
        """Replace the rough runs of these choices with full ones."""
        rough = [choice for choice in dict.fromkeys(choices) if self.can_run(choice) and choice in self._errors]
        for choice in rough:
            del self._errors[choice]
            self.in_full.add(choice)
            self.forget(choice)
        self.run_side_by_side(rough)

    def simulated(self, choice: Choice) -> Result:
        """Return the choice's result exactly as `simulate` gives it."""
        self.run_in_full([choice])
        return self.result(choice)

    def chance(self, after: Choice, before: Choice, bar: float) -> float:
        """Return `Trials.chance`, from full runs if a rough run's error could move it across `bar`."""
        added = self.gain(after) - self.gain(before)
        error = max(self.error(after), self.error(before))
        if error and abs(added.sure_gain(bar)) < error:
            self.run_in_full([after, before])
        return super().chance(after, before, bar)
