"""A cache for the plan's search: the simulation and the NPV distribution of each choice, worked out once.

A choice is one candidate for what a home should buy and change, and the menu turns it into a scenario.
"""

from collections.abc import Iterable
from typing import NamedTuple

from pvadvice.parallel import THREADS
from pvadvice.planner.menu import Choice, Menu
from pvadvice.risk.confidence import GainDistribution, confidence
from pvcore.basics.cancellation import thread_pool
from pvcore.basics.messages import InputError
from pvcore.result import Result
from pvcore.simulate import simulate

_RESULTS_KEPT = 48  # each holds more than a megabyte of hours


class Figures(NamedTuple):
    """The few numbers of a run that the search compares. Unlike whole results, they are kept for every choice."""

    npv: float
    firm_npv: float  # the NPV without the saving from a lower capacity-fee band, which grid operators may not grant
    price: float  # what the installer is paid
    investment: float  # that, less grants and less any boiler that need not be bought
    peak_kw: float  # the most drawn in an hour, where the choice raises that; otherwise zero


class Trials:
    """Simulates the choices of a menu on demand, and keeps what it finds."""

    def __init__(self, menu: Menu) -> None:
        self.menu = menu
        self._results: dict[Choice, Result] = {}  # the most recently used comes last
        self._figures: dict[Choice, Figures | None] = {}
        self._gains: dict[Choice, GainDistribution] = {}

    def run(self, choice: Choice) -> Result:
        return simulate(self.menu.scenario_of(choice))

    def result(self, choice: Choice) -> Result:
        return self._keep(choice, self._results.pop(choice) if choice in self._results else self.run(choice))

    def run_side_by_side(self, choices: Iterable[Choice]) -> None:
        """Simulate up to _RESULTS_KEPT new choices in parallel, so that they are ready when asked for."""
        new = [choice for choice in choices if choice not in self._figures][:_RESULTS_KEPT]
        if len(new) > 1:
            with thread_pool(THREADS) as pool:
                runs = {choice: pool.submit(self.run, choice) for choice in new}
            for choice, run in runs.items():
                if not run.exception():  # `can_run` meets the error again, and knows what it means
                    self._keep(choice, run.result())
                    self.can_run(choice)

    def _keep(self, choice: Choice, result: Result) -> Result:
        self._results[choice] = result
        if len(self._results) > _RESULTS_KEPT:
            del self._results[next(iter(self._results))]
        return result

    def free_memory(self, keep: int = 0) -> None:
        """Drop the hours of all but the last `keep` results. Their figures stay, and they are run again if needed."""
        self._results = dict(list(self._results.items())[max(len(self._results) - keep, 0) :])

    def forget(self, choice: Choice) -> None:
        for kept in (self._results, self._figures, self._gains):
            kept.pop(choice, None)

    def can_run(self, choice: Choice) -> bool:
        """Say whether the choice can be simulated. A battery with a scheme that sells everything cannot."""
        if choice not in self._figures:
            try:
                result = self.result(choice)
            except InputError:
                self._figures[choice] = None
            else:
                peak = _new_peak_kw(result) if choice["heat_pump"] or choice["charging"] else 0.0
                self._figures[choice] = Figures(result.npv, result.firm_npv, result.price, result.investment, peak)
        return self._figures[choice] is not None

    def figures(self, choice: Choice) -> Figures:
        found = self._figures.get(choice) or (self._figures[choice] if self.can_run(choice) else None)
        if found is None:
            raise ValueError(f"{choice} cannot run")
        return found

    def gain(self, choice: Choice) -> GainDistribution:
        if choice not in self._gains:
            self._gains[choice] = confidence(self.result(choice)).gain
        return self._gains[choice]

    def chance(self, after: Choice, before: Choice, bar: float) -> float:
        """Return the share of draws in which `after` beats `before`.

        It is the lower of the shares with and without the capacity-fee saving, and zero unless `after` also wins in
        the base case. `bar` is the share that the caller needs, and a subclass need be exact only near it.
        """
        added = self.gain(after) - self.gain(before)
        return min(added.chance, added.firm_chance) if min(added.npv, added.firm_npv) > 0 else 0.0


def _new_peak_kw(result: Result) -> float:
    """Return the highest hourly net load after the purchase, if that is above today's. Otherwise return zero."""
    before, after = (-float(site.surplus(0).min()) for site in (result.household.baseline, result.household.invested))
    return after if after > before else 0.0
