"""What the home's connection to the grid allows: the size of its generators, and the power that it may feed in."""

from math import inf

from pvcore.scenario.model import Scenario


def phase_limit_kw(scenario: Scenario) -> float:
    """Return the most that inverters may give on the home's phases. Only a one-phase connection has such a limit."""
    return inf if scenario.tariff.three_phase else scenario.country.one_phase_kw or inf


def feed_in_limit_kw(scenario: Scenario) -> float:
    return min(scenario.tariff.contracted_kva, phase_limit_kw(scenario))


def max_connected_kwp(scenario: Scenario, wind_kw: float = 0.0) -> float:
    """Return the most panels, old and new, that may be connected beside this turbine. Below zero, it is too large.

    The contracted power limits the panels' peak power, and one phase limits their inverter.
    """
    by_contract = scenario.tariff.contracted_kva - wind_kw
    by_phase = (phase_limit_kw(scenario) - wind_kw) * scenario.pv.dc_ac_ratio
    return round(min(by_contract, by_phase), 6)
