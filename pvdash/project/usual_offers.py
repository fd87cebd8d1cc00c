"""The usual offers for a home: its panels alone, with a battery, with a larger one, and more panels.

Compare draws them beside a single offer as its alternatives, and an installer can start from three of them.
"""

from contextlib import suppress

from pvadvice.offers.catalogue import NO_CATALOGUE, Catalogue
from pvadvice.offers.requoting import without_empty_quote
from pvadvice.offers.resizing import kwp_to_cover_demand
from pvcore import InputError, Result, Scenario, plan
from pvcore.finance.quotes import offer_sizes
from pvcore.scenario.offer import after_switch, has_panels
from pvcore.scenario.roof import overfills_roof
from pvcore.simulate import Simulator
from pvdash.words.i18n import _

_MAX_BATTERY_KWH = 200  # the upper limit of the setting `battery.capacity_kwh`
_MORE_PANELS = 1.4  # times the offer's own
_MOST_ALTERNATIVES = 3


def _usual_battery_kwh(result: Result) -> float:
    """Return 1 kWh for each MWh used in a year, from 2 to 100 kWh."""
    return min(max(round(result.years[0]["demand_kwh"] / 1000), 2), 100)


def _usual_offers(result: Result, catalogue: Catalogue, kwp: float, kwh: float) -> dict[str, Scenario]:
    """Return the usual offers around these sizes, by name. A catalogue's nearest sizes take their place."""
    scenario = without_empty_quote(result.scenario)

    def listed(part: str, size: float) -> float:
        return min(catalogue.sizes(part), key=lambda each: abs(each - size), default=size)

    kwp, kwh = kwp if has_panels(scenario) else listed("pv", kwp), listed("battery", kwh)
    sizes = {_("No battery") if has_panels(scenario) else _("Panels only"): (kwp, 0.0)}
    if after_switch(scenario).scheme.sells_all:  # a battery would have nothing to store
        sizes[_("Half as many panels")] = (kwp / 2, 0.0)
    else:
        sizes[_("With a battery")] = (kwp, kwh)
        sizes[_("With a larger battery")] = (kwp, min(2 * kwh, _MAX_BATTERY_KWH))
    return {name: catalogue.resized(scenario, *size) for name, size in sizes.items()}


def suggested_offers(result: Result, catalogue: Catalogue = NO_CATALOGUE) -> dict[str, Scenario]:
    """Return three offers to start from: the panels alone, with a battery, and the plan or else a larger battery."""
    scenario = without_empty_quote(result.scenario)
    recommended = plan(scenario, catalogue=catalogue)
    # The offer's own size, else the recommended one, else half of the most that the roof holds.
    kwp = scenario.pv.total_kwp or recommended.scenario.pv.total_kwp or scenario.pv.max_kwp / 2
    usual = _usual_offers(result, catalogue, kwp, scenario.battery.capacity_kwh or _usual_battery_kwh(result))
    first_two = dict(list(usual.items())[:2])
    if recommended.steps and recommended.scenario not in first_two.values():
        return first_two | {_("Recommended"): recommended.scenario}
    return usual


def alternatives(result: Result, taken: str, catalogue: Catalogue, run: Simulator) -> dict[str, Result]:
    """Return the results of the usual offers that differ from this one, whose name is `taken`, and suit the home."""
    scenario = result.scenario
    kwp = scenario.pv.total_kwp or min(kwp_to_cover_demand(result), scenario.pv.max_kwp)
    usual = {}
    for name, each in _usual_offers(result, catalogue, kwp, _usual_battery_kwh(result)).items():
        kwh = each.battery.capacity_kwh  # "larger" would mislead beside an offer whose own is larger still
        usual[_("Battery of {kwh:g} kWh", kwh=kwh) if kwh else name] = each
    more = round(_MORE_PANELS * scenario.pv.total_kwp, 1)
    if 0 < more <= scenario.pv.max_kwp and not has_panels(scenario):
        usual[_("With more panels")] = catalogue.resized(scenario, more, scenario.battery.capacity_kwh)
    found = {}
    for name, each in usual.items():
        if name != taken and offer_sizes(each) != offer_sizes(scenario) and not overfills_roof(each):
            with suppress(InputError):  # such as a plug-in kit that would be too large
                found[name] = run(each)
    return dict(list(found.items())[:_MOST_ALTERNATIVES])
