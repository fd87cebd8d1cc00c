"""A table of the NPV of a few typical systems ("kits") on one home, under each settlement scheme and tariff.

The table is that of Camilo and Santos (doi:10.3390/en16041805). Panels are sized as by Trela and Dubel
(doi:10.3390/en15010227): to cover the use in the first year or in the last, with a heat pump and without one.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from pvadvice.offers.resizing import kwp_to_cover_demand
from pvadvice.offers.switches import open_tariffs
from pvadvice.parallel import Progress, run_all
from pvadvice.sweeps.break_even import PART_PRICE_KEYS
from pvcore.basics.messages import InputError
from pvcore.finance.quotes import QUOTE_KEYS, with_heat_pump_itemised
from pvcore.scenario import Scenario
from pvcore.scenario.connection import max_connected_kwp
from pvcore.scenario.offer import has_panels, with_switch
from pvcore.scenario.parts import EQUIPMENT, NO_COST_PARTS, size_changes, size_of
from pvcore.scenario.roof import max_roof_kwp
from pvcore.simulate import simulate

_BATTERY_KWH, _TURBINE_KW = 5, 3  # assumptions


@dataclass(frozen=True)
class Cell:
    """One kit under one scheme and tariff. `npv` and `price` are None if that combination cannot run.

    The NPV is measured against the home's present bill, so it includes the gain from changing tariff or scheme.
    """

    kit: Scenario
    scheme: str
    tariff: str
    npv: float | None = None
    price: float | None = None


def typical_systems(scenario: Scenario) -> list[Scenario]:
    """Return the home with no purchase, and with each typical kit that it has room for, at estimated prices."""
    _label, switch_keys = NO_COST_PARTS["switch"]
    # Clear every quote, and any change of tariff or scheme.
    unset = dict.fromkeys([*QUOTE_KEYS, *PART_PRICE_KEYS, *switch_keys])
    home = with_heat_pump_itemised(scenario).updated(unset | {"finance.other_grant": 0})
    if not has_panels(home):  # the same self-consumption at every size would favour large systems
        home = home.updated({"demand.self_consumption": None})

    def kit(**sizes: float) -> Scenario:
        """Return the home with just these purchases: `pv` in kWp, `battery` in kWh, `wind` in kW, `heat_pump` as 1."""
        changes = [size_changes(home, name, sizes.get(name, 0)) for name in EQUIPMENT]
        return home.updated({key: value for each in changes for key, value in each.items()})

    def panels(share: float = 1, last_year: bool = False, heat_pump: float = 0) -> float:
        """Return the new kWp that cover `share` of the use, within the roof and the contracted power."""
        owned = home.pv.total_kwp if has_panels(home) else 0
        wanted = share * kwp_to_cover_demand(simulate(kit(pv=1, heat_pump=heat_pump)), last_year)
        return max(round(min(wanted, max_roof_kwp(home), max_connected_kwp(home)) - owned, 1), 0)

    half, whole = panels(0.5), panels()
    found = [kit(), kit(pv=half), kit(pv=whole), kit(pv=panels(last_year=True)), kit(pv=whole, battery=_BATTERY_KWH)]
    if home.site.dwelling == "house":
        found += [kit(wind=_TURBINE_KW), kit(pv=half, wind=_TURBINE_KW)]
        if not home.heating.has_heat_pump and home.finance.currency == home.country.currency:
            found += [kit(pv=panels(1, last_year, heat_pump=1), heat_pump=1) for last_year in (False, True)]
    by_sizes = {tuple(size_of(each, name) for name in EQUIPMENT): each for each in found}  # drops duplicates
    return list(by_sizes.values())


def typical_systems_table(scenario: Scenario, schemes: Iterable[str], progress: Progress | None = None) -> list[Cell]:
    """Run each typical kit under each of these schemes, on each tariff that is open to the home."""

    def cell(case: tuple[str, str, Scenario]) -> Cell:
        scheme, tariff, kit = case
        try:
            result = simulate(with_switch(kit, tariff, scheme), with_hours=False)
        except InputError:  # such as a battery under a scheme that sells all output
            return Cell(kit, scheme, tariff)
        return Cell(kit, scheme, tariff, result.npv, result.price)

    return run_all(cell, list(product(schemes, open_tariffs(scenario), typical_systems(scenario))), progress)
