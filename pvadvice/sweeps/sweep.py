"""Parameter sweeps: run `simulate` for each value of one setting, or for each pair of values of two.

Each run gives a `Point` with figures: named outputs, such as the NPV and the payback time. The first setting, `x`, is a
chart's horizontal axis, and the second, `by`, gives one line for each of its values. Points are run in batches, so that
each run can reuse the unchanged parts of the one before. The offer is all that the home would buy or change.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, pairwise, product

from pvadvice.offers.parts import marginal_gain
from pvadvice.offers.requoting import keep_quoted_sizes
from pvadvice.parallel import THREADS, Progress, run_all
from pvadvice.sweeps.axis import MOST_POINTS, Axis, Value, is_numeric
from pvadvice.sweeps.part_prices import with_open_prices
from pvcore import result as results
from pvcore.basics.messages import InputError, Message
from pvcore.billing.use_from_bill import with_use_from_bill
from pvcore.finance.quotes import QUOTE_KEYS
from pvcore.result import Result
from pvcore.reuse import affects_hourly_flows, rerun_cost
from pvcore.scenario import Scenario
from pvcore.scenario.parts import EQUIPMENT, Equipment
from pvcore.scenario.roof import plane_size_changes
from pvcore.simulate import simulate
from pvcore.upward import with_files_read

FIGURES = (*(name for name in results.FIGURES if name != "currency"), "total_cost")
PART_GAINS = {f"{part}_gain": part for part in EQUIPMENT}  # the NPV that each part adds; it takes a second run
GAINS = ("npv", "social_npv", *PART_GAINS)  # the figures that are a loss below zero
SELF_CONSUMPTION_KEY = "demand.self_consumption"  # the setting for the share of production that is used directly
MOST_SLOW_POINTS = 625  # the limit with a price-aware battery, whose runs take about ten times as long
_MAX_BATCH = 25  # points that one thread runs in turn
# The settings that state a bill, from which the home's yearly use is inferred.
_BILL_KEYS = {"demand.bill", "demand.bill_months", "demand.bought_kwh", "demand.bill_with_panels", "car.new"}
# For each size in a quote: the settings that change that size, and those that price it.
_QUOTED_SIZES = {
    "quote.kwp": ({"pv.kwp", "pv.added_kwp"}, {"quote.price", "pv.quoted_price"}),
    "quote.battery_kwh": ({"battery.capacity_kwh"}, {"quote.price", "battery.quoted_price"}),
}

_Coordinates = tuple[float, Value]  # a point's values of `x` and `by`


@dataclass(frozen=True)
class Point:
    """The outcome of one run, at these values of the swept settings."""

    x: float
    by: Value
    figures: Mapping[str, float | None]  # all None where it could not run
    problem: Message | None = None  # why it could not run
    reached: float | None = None  # the self-consumption that was simulated, if the requested one is out of reach
    has_offer: bool = False  # whether anything is bought or changed at this point
    price: float | None = None  # what the installer is paid

    @property
    def note(self) -> str:
        """The reason why the figures are missing or are not those requested. Empty for a normal point."""
        if self.reached is not None:
            return f"Out of reach: this is the figure for a self-consumption of {self.reached:.4f}."
        return str(self.problem or "")


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    x: Axis
    by: Axis | None
    points: list[Point]  # all of x for the first value of `by`, then for the next

    @property
    def keys(self) -> list[str]:
        return [self.x.key, self.by.key] if self.by else [self.x.key]

    @property
    def lines(self) -> dict[Value, list[Point]]:
        """The points grouped by their value of `by`, each group in rising order of x."""
        lines: dict[Value, list[Point]] = {value: [] for value in (self.by.values if self.by else [None])}
        for point in sorted(self.points, key=lambda point: point.x):
            lines[point.by].append(point)
        return lines

    def scenario_at(self, x: float, by: Value) -> Scenario:
        return varied(self.scenario, dict(zip(self.keys, (x, by), strict=False)))


def varied(scenario: Scenario, changes: Mapping[str, Value]) -> Scenario:
    """Return the scenario with these settings changed, treating sizes as the dashboard does.

    Unlike in `Scenario.updated`, `pv.kwp` is the size of all roof planes together. A quote stays tied to the sizes that
    it was given for, unless the price changes along with the size: then it is the price of the new size. A part's
    price replaces what the quote asks for that part, and leaves the other parts' prices as they are.
    """
    if not changes.keys() & _BILL_KEYS:  # another tariff must not change the home's use
        scenario = with_use_from_bill(scenario)
    scenario = with_open_prices(scenario, changes)
    quote_changes = {key: value for key, value in changes.items() if key in QUOTE_KEYS}
    others = {key: value for key, value in changes.items() if key not in QUOTE_KEYS}
    if isinstance(kwp := others.pop("pv.kwp", None), float | int):
        others = plane_size_changes(scenario, kwp) | others
    for key, (sizes, prices) in _QUOTED_SIZES.items():
        if sizes & changes.keys() and prices & changes.keys():
            quote_changes[key] = None
    for kind in (EQUIPMENT["wind"], EQUIPMENT["solar_heat"]):
        if kind.size_key in changes and kind.price_key not in changes:
            others[kind.price_key] = _price_at_size(scenario, kind, changes[kind.size_key])
    changed = keep_quoted_sizes(scenario, scenario.updated(others))
    return changed.updated(quote_changes) if quote_changes else changed


def _price_at_size(scenario: Scenario, kind: Equipment, size: Value) -> float | None:
    """Scale the quote for a turbine or for collectors to another size, in proportion to its estimated price."""
    quote, section = scenario.value(kind.price_key), kind.size_key.partition(".")[0]
    new_estimate = getattr(scenario.updated({kind.size_key: size}), section).estimate
    old_estimate = getattr(scenario, section).estimate
    return quote * (new_estimate / old_estimate) if quote is not None and old_estimate else None


def require_distinct(x: Axis, by: Axis | None) -> None:
    """Raise InputError if both axes vary the same setting."""
    if by and by.key == x.key:
        raise InputError(Message("{key} is on both axes. Choose another setting for one of them.", key=x.key))


def require_feasible(scenario: Scenario, x: Axis, by: Axis | None) -> None:
    """Raise InputError if the axes cannot be charted together, or have too many points."""
    if not is_numeric(x.key) or None in x.values or len(x.values) < 2:
        raise InputError(Message("The horizontal axis needs two or more numbers. Vary {key} as lines.", key=x.key))
    require_distinct(x, by)
    strategies = by.values if by and by.key == "battery.strategy" else [scenario.battery.strategy]
    most = MOST_SLOW_POINTS if "price-aware" in strategies else MOST_POINTS
    if (count := len(x.values) * len(by.values if by else [None])) > most:
        raise InputError(
            Message("That is {count:,} runs, and the limit here is {most:,}. Use fewer points.", count=count, most=most)
        )


def run_sweep(
    scenario: Scenario,
    x: Axis,
    by: Axis | None = None,
    figures: Iterable[str] = FIGURES,
    progress: Progress | None = None,
) -> Sweep:
    """Check that the axes suit a chart, and return the NPV and the named figures at each point.

    Naming only the figures needed saves up to a quarter of the time. A point that cannot run keeps the reason in its
    `problem`. Raises InputError if no point can run.
    """
    require_feasible(scenario, x, by)
    return run_points(scenario, x, by, figures, progress)


def run_points(
    scenario: Scenario, x: Axis, by: Axis | None, figures: Iterable[str], progress: Progress | None = None
) -> Sweep:
    """Run a sweep without the checks of `run_sweep`, so the axes may be of any kind and length."""
    wanted = list(dict.fromkeys(["npv", *figures]))
    found = Sweep(with_files_read(scenario), x, by, [])
    # The first results, which every batch starts from: under True the whole offer, under False the offer less a part.
    first: dict[bool, Result] = {}

    def run_batch(places: list[_Coordinates]) -> list[Point]:
        latest = dict(first)

        def run(scenario: Scenario, is_whole: bool = False) -> Result:
            """Simulate, reusing the latest result of the same kind: a whole offer, or one without a part."""
            latest[is_whole] = simulate(scenario, like=latest.get(is_whole), with_hours=False)
            first.setdefault(is_whole, latest[is_whole])
            return latest[is_whole]

        return [_run_point(found, place, wanted, run) for place in places]

    # Runs that reuse the hourly flows hold the GIL, so they are faster in one thread.
    threads = THREADS if all(affects_hourly_flows(scenario, key) for key in found.keys) else 1
    points = chain.from_iterable(run_all(run_batch, _batches(x, by), progress, threads))
    by_place = {(point.x, point.by): point for point in points}
    found.points.extend(by_place[place, line] for line, place in product(by.values if by else [None], x.values))
    problems = [point.problem for point in found.points if point.problem]
    if len(problems) == len(found.points):
        raise InputError(problems[0])
    return found


def _batches(x: Axis, by: Axis | None) -> list[list[_Coordinates]]:
    """Split the points into batches along the setting that is cheapest to change, as its runs reuse the most.

    The first point is a batch of its own, because it is run before the threads start.
    """
    rows = [[(place, line) for place in x.values] for line in (by.values if by else [None])]
    if by and rerun_cost(by.key) < rerun_cost(x.key):
        rows = [list(column) for column in zip(*rows, strict=True)]
    length = min(sum(map(len, rows)) // 8 + 1, _MAX_BATCH)
    alone = [rows[0].pop(0)]
    return [alone, *(row[start : start + length] for row in rows for start in range(0, len(row), length))]


def _run_point(found: Sweep, place: _Coordinates, figures: list[str], run: Callable[..., Result]) -> Point:
    try:
        result = run(found.scenario_at(*place), is_whole=True)
        values = {name: figure_of(result, name, run) for name in figures}
    except InputError as error:
        return Point(*place, dict.fromkeys(figures), error.message)
    reached = _limited_self_consumption(result) if SELF_CONSUMPTION_KEY in found.keys else None
    return Point(*place, values, reached=reached, has_offer=result.has_offer, price=result.price)


def figure_of(result: Result, name: str, run: Callable[[Scenario], Result] = simulate) -> float | None:
    """Return one of `FIGURES` or `PART_GAINS`."""
    value: float | None = marginal_gain(result, PART_GAINS[name], run) if name in PART_GAINS else getattr(result, name)
    return value


def zero_crossings(curve: Iterable[tuple[float, float | None]]) -> list[float]:
    """Return each x at which a line of (x, y) changes sign, by linear interpolation. A y of None is a gap."""
    return [
        x0 + (x1 - x0) * y0 / (y0 - y1)
        for (x0, y0), (x1, y1) in pairwise(curve)
        if y0 is not None and y1 is not None and (y0 < 0) != (y1 < 0)
    ]


def break_even_points(line: Iterable[tuple[float, Point | None]], figure: str) -> list[float]:
    """Return each x at which a line's gain turns into a loss, or back. Buying nothing is not breaking even."""
    if figure not in GAINS:
        return []
    return zero_crossings((x, point.figures[figure] if point and point.has_offer else None) for x, point in line)


def _limited_self_consumption(result: Result) -> float | None:
    """Return the self-consumption that was reached, if the requested share is above its ceiling or below its floor.

    Otherwise return None, as also where nothing is generated or everything is sold.
    """
    wanted, reached = result.scenario.demand.self_consumption, result.household.habits.reached
    if wanted is None or not result.can_self_consume:
        return None
    return reached if abs(reached - wanted) > 0.001 else None
