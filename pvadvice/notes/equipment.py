"""Notes on the equipment: sizes over the roof or the grid connection, and optimistic wind or battery control."""

from collections.abc import Iterator

from pvadvice.notes.table import Note
from pvcore.basics.messages import Message
from pvcore.billing.tariffs import price_list
from pvcore.energy.wind import hub_speed
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.offer import after_switch, generation_kw
from pvcore.scenario.roof import overfills_roof, panel_counts


def on_size_limits(result: Result) -> Iterator[Note]:
    """Warn where the new equipment or the peak load exceeds the contracted power, or the panels overfill the roof."""
    scenario, size = result.scenario, generation_kw(result.scenario)
    if result.cash.parts.keys() & {"pv", "wind"} and size > scenario.tariff.contracted_kva:
        yield Note(
            "over-connection",
            Message(
                "{kw:.3g} kW is more than your contracted power of {kva:g} kVA. Check tariff.contracted_kva: raising "
                "it costs money that is not counted.",
                kw=size,
                kva=scenario.tariff.contracted_kva,
            ),
        )
    if overfills_roof(scenario):
        counts = {"count": sum(panel_counts(scenario)), "room": scenario.pv.max_panels}
        yield Note("over-roof", Message("Too many panels: {count}, where the roof takes {room}.", **counts), good=False)
    if scenario.heating.heat_pump or scenario.car.km_per_year:
        peak = -float(result.household.invested.surplus(0).min())  # the first year's highest net load, in kW
        if peak > scenario.tariff.contracted_kva:
            yield Note(
                "over-connection",
                Message(
                    "In its busiest hour the home would draw {kw:.1f} kW, more than your connection's {kva:g} kVA. "
                    "Check tariff.contracted_kva: raising it costs money that is not counted.",
                    kw=peak,
                    kva=scenario.tariff.contracted_kva,
                ),
            )


def on_station_wind(result: Result) -> Iterator[Note]:
    scenario = result.scenario
    if scenario.wind.kw and scenario.wind.mean_speed_ms is None:
        yield Note(
            "station-wind",
            Message(
                "The wind ({speed:.1f} m/s at the hub) comes from an open weather station, which flatters a garden. "
                "Measure before you buy.",
                speed=float(hub_speed(scenario.wind, result.household.weather).mean()),
            ),
        )


def on_price_aware_battery(scenario: Scenario) -> Iterator[Note]:
    """Warn where the model may overstate what a price-aware battery earns."""
    if scenario.battery.capacity_kwh and scenario.battery.strategy == "price-aware":
        if scenario.battery.foresight == 1:
            yield Note(
                "perfect-foresight",
                Message(
                    "The battery is taken to know tomorrow's sun, use and prices exactly. A real controller earns less."
                ),
            )
        # Export prices may move apart from the market price at which a dynamic tariff buys.
        prices_diverge = (
            scenario.finance.export_growth != scenario.finance.price_growth or scenario.billing.export_price_scale != 1
        )
        if prices_diverge and scenario.battery.grid_charging and price_list(after_switch(scenario).tariff).dynamic:
            yield Note(
                "trades-the-drift",
                Message(
                    "Your export prices drift away from the market price that you buy at, and the battery trades that "
                    "gap."
                ),
            )
