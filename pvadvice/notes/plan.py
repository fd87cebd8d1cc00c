"""Notes for the user on a plan, which is the advice on what a home should buy.

They say where the plan departs from the purchase that the user entered (the offer), and where a high quote, a roof
that faces north or heating that was not weighed may lower its NPV.
"""

from collections.abc import Iterator
from math import cos, radians

from pvadvice.notes.table import Note
from pvcore.basics.messages import Message, Money, rounded
from pvcore.energy.pv import unclipped_output
from pvcore.energy.weather import weather_of
from pvcore.scenario import Scenario
from pvcore.scenario.equipment import Plane
from pvcore.scenario.model import preset_for
from pvcore.scenario.offer import has_panels

_CLEARLY_MORE = 0.15  # the share of output from which the roof's other side is worth a note


def on_changed_inputs(given: Scenario, planned: Scenario) -> Iterator[Note]:
    """Say that the plan leaves out the self-consumption setting, or a part of the offer's grant."""
    if given.demand.self_consumption != planned.demand.self_consumption:
        text = Message("Plans are for your habits as they are, without your self-consumption setting.")
        yield Note("ignored", text, own_keys=("demand.self_consumption",))
    offered, left = given.finance.other_grant, planned.finance.other_grant
    if left < offered:
        text = Message(
            "This plan counts {left} of your offer's grant of {offered}, as it does not buy all of that offer.",
            left=Money(left, planned.finance.currency),
            offered=Money(offered, planned.finance.currency),
        )
        yield Note("ignored", text, own_keys=("finance.other_grant",))


def on_north_facing(scenario: Scenario) -> Iterator[Note]:
    """Ask about the roof's other side, where panels would make clearly more."""
    pv = scenario.pv
    if scenario.site.dwelling == "flat" or pv.more_planes or has_panels(scenario) or cos(radians(pv.azimuth)) <= 0:
        return
    sides = (Plane(kwp=1.0, tilt=pv.tilt, azimuth=(pv.azimuth + turn) % 360) for turn in (0, 180))
    here, opposite = (unclipped_output(pv, weather_of(scenario), (side,)).sum() for side in sides)
    if opposite > (1 + _CLEARLY_MORE) * here > 0:
        text = Message(
            "This side of the roof faces away from the sun. If the other side is free, panels there make {share:.0%} "
            "more: change pv.azimuth.",
            share=opposite / here - 1,
        )
        yield Note("faces-north", text)


def on_unweighed_heat(scenario: Scenario) -> Iterator[Note]:
    """Say that no heat pump was weighed, where the user has named the heating but not what it uses."""
    heating, usual = scenario.heating, Scenario.preset(preset_for(scenario.country.code)).heating
    if (
        scenario.site.dwelling == "house"
        and heating.fuel != usual.fuel
        and not (heating.has_heat_pump or heating.heat_pump)
    ):
        yield Note("heat-not-weighed", Message("No heat pump was weighed. For that, give heating.fuel_amount."))


def on_high_quote(gain_at_usual_prices: float, currency: str) -> Note:
    text = Message(
        "Your quote is above the usual prices, and this plan is priced from it. Ask for another: at usual "
        "prices a plan would gain about {amount}.",
        amount=rounded(gain_at_usual_prices, currency),
    )
    return Note("price-high", text, good=False)
