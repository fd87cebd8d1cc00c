"""Ways in which life may differ from a scenario that no setting covers."""

from dataclasses import dataclass

from pvcore.series import Array


@dataclass(frozen=True, eq=False)
class Luck:
    """Factors, but for `daytime` and `breakdown_year`. An array has one for each year."""

    sunshine: Array | float = 1.0  # on PV output
    demand: float = 1.0  # on the household's use, apart from heat and car
    replacement_cost: float = 1.0
    daytime: float = 0.0  # see `demand.by_day`
    export_price: Array | float = 1.0
    price: float = 1.0  # on the parts that have no quote
    breakdown_year: int = 0  # in which the dearest part that wears must be bought again; zero for never


AS_PLANNED = Luck()
