"""Edits of a scenario that must change several settings together.

The first group changes one thing about the home, and keeps its settlement scheme (the rules that pay for exports) or
tariff consistent with it. The second moves an offer (what would be bought, and any change of tariff) to another home,
so that offers are compared on equal terms. The outlook is the assumptions about the future, such as price growth.
"""

from collections.abc import Mapping
from typing import Any

from pvcore.basics import datasets, markets
from pvcore.finance.quotes import QUOTE_KEYS
from pvcore.scenario.model import Scenario, preset_for, settings
from pvcore.scenario.offer import has_panels, new_kwp, offer_keys, operator_of
from pvcore.scenario.parts import EQUIPMENT
from pvcore.scenario.roof import with_new_kwp


def with_installed_year(scenario: Scenario, year: int | None) -> Scenario:
    """Set the year in which the existing panels were installed.

    If the home is on the settlement scheme that the previous value implied, it moves to the one that `year` implies.
    """
    changes: dict[str, Any] = {"pv.installed_year": year}
    if scenario.billing.scheme == _scheme_for_year(scenario, scenario.pv.installed_year):
        changes["billing.scheme"] = _scheme_for_year(scenario, year)
    return scenario.updated(changes)


def _scheme_for_year(scenario: Scenario, year: int | None) -> str:
    """Return the first scheme to close after this year, or the country's default if there is none."""
    open_then = [
        (terms.closed_in, name)
        for name, terms in scenario.country.schemes.items()
        if year and terms.closed_in and year < terms.closed_in
    ]
    return min(open_then)[1] if open_then else _default_scheme(scenario)


def _default_scheme(scenario: Scenario) -> str:
    return Scenario.preset(preset_for(scenario.country.code)).billing.scheme


def with_plug_in_kit(scenario: Scenario, is_kit: bool) -> Scenario:
    """Make the panels a plug-in kit, or a roof system.

    If the home is on the default settlement scheme for its present kind of panels, it moves to that for the new kind.
    """
    terms, default = scenario.country.plug_in, _default_scheme(scenario)
    scheme_if_kit = {False: default, True: (terms and terms.scheme) or default}
    changes: dict[str, Any] = {"pv.plug_in": is_kit}
    if scenario.billing.scheme == scheme_if_kit[scenario.pv.plug_in]:
        changes["billing.scheme"] = scheme_if_kit[is_kit]
    return scenario.updated(changes)


def with_operator(scenario: Scenario, operator: str) -> Scenario:
    """Move the home to a grid operator. It keeps its kind of tariff if it can, or gets the operator's first."""
    return scenario.updated(
        {
            "tariff.name": equivalent_tariff(scenario.tariff.name, operator) or datasets.tariffs_of(operator)[0],
            "switch.tariff": scenario.switch.tariff and equivalent_tariff(scenario.switch.tariff, operator),
        }
    )


def equivalent_tariff(name: str, operator: str) -> str | None:
    """Return this grid operator's tariff of the same kind as `name`, or None if it has none.

    A tariff of the user's own prices is valid with any operator.
    """
    if name not in markets.price_lists():
        return name
    same_kind = operator + name.removeprefix(markets.price_lists()[name].operator)
    return same_kind if same_kind in datasets.tariffs_of(operator) else None


def with_offer(home: Scenario, offer: Scenario) -> Scenario:
    """Combine the home and outlook of `home` with the offer of `offer`, whose panels go on this home's roof."""
    keys = set(offer_keys(home)) & set(offer_keys(offer)) - {"pv.kwp", "pv.more_planes", "pv.added_kwp"}
    changes = {key: offer.value(key) for key in keys}
    if offer.switch.tariff and operator_of(home) != operator_of(offer):
        changes["switch.tariff"] = equivalent_tariff(offer.switch.tariff, operator_of(home))
    return with_new_kwp(home.updated(changes), new_kwp(offer))


def is_example_offer(scenario: Scenario) -> bool:
    """Say whether the offer is still the country's example: its sizes, with no quote and no switch."""
    preset = Scenario.preset(preset_for(scenario.country.code))
    keys = {*QUOTE_KEYS, "pv.added_kwp", "pv.more_planes", *(kind.size_key for kind in EQUIPMENT.values())}
    return (
        not has_panels(scenario) and scenario.switch == preset.switch and keys.isdisjoint(scenario.differences(preset))
    )


def home_differences(one: Scenario, other: Scenario) -> list[str]:
    """List the settings of the home and the outlook in which two scenarios differ. Their offers are ignored."""
    ignored = {*offer_keys(one), "measured.production_kwp"}
    keys = [key for key in settings() if key not in ignored and one.value(key) != other.value(key)]
    roofs = [[(plane.tilt, plane.azimuth) for plane in each.pv.more_planes] for each in (one, other)]
    if roofs[0] != roofs[1] and "pv.more_planes" not in keys:  # the planes' orientations belong to the home
        keys.append("pv.more_planes")
    return keys


def rebase_options(options: Mapping[str, Scenario], before: Scenario, after: Scenario) -> dict[str, Scenario]:
    """Move the saved offers in `options` from the home `before` to the edited home `after`.

    An offer that was saved with another home is left as it is. So are all offers if the country changes, because their
    prices mean nothing there.
    """
    if not options or before.country != after.country:
        return dict(options)
    if not (home_differences(before, after) or before.pv.shares != after.pv.shares):
        return dict(options)

    def rebased(option: Scenario) -> Scenario:
        if after.pv.total_kwp or len(after.pv.planes) != len(option.pv.planes) or has_panels(after):
            return with_offer(after, option)
        # `after` has no panels to show how they are divided among the roof planes, so the option's division is kept.
        sizes = zip(after.pv.more_planes, option.pv.more_planes, strict=True)
        planes = [vars(plane) | {"kwp": own.kwp} for plane, own in sizes]
        return with_offer(after.updated({"pv.kwp": option.pv.kwp, "pv.more_planes": planes}), option)

    return {name: option if home_differences(before, option) else rebased(option) for name, option in options.items()}
