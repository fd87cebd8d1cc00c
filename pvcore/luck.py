"""Ways in which life may differ from a scenario that no setting covers."""

from dataclasses import dataclass

from pvcore.series import Array


@dataclass(frozen=True, eq=False)
class Luck:
    """Factors on PV output (one, or one for each year), on household demand, and on the price of replacements."""

    sunshine: Array | float = 1.0
    demand: float = 1.0
    replacement_cost: float = 1.0


AS_PLANNED = Luck()
