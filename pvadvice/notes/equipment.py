"""Notes on the equipment: sizes over the roof or the grid connection, and optimistic wind or battery control."""

from collections.abc import Iterator

from pvadvice.notes.table import Note
from pvcore.basics.messages import Message
from pvcore.billing.tariffs import price_list
from pvcore.energy.wind import hub_speed
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.connection import phase_limit_kw
from pvcore.scenario.offer import after_switch, combined_battery, generation_kw
from pvcore.scenario.roof import overfills_roof, panel_counts


def on_size_limits(result: Result) -> Iterator[Note]:
    """Warn where the new equipment or the peak load exceeds the connection, or the panels overfill the roof."""
    scenario = result.scenario
    yield from _on_generators(result)
    if overfills_roof(scenario):
        counts = {"count": sum(panel_counts(scenario)), "room": scenario.pv.max_panels}
        yield Note("over-roof", Message("Too many panels: {count}, where the roof takes {room}.", **counts), good=False)
    if scenario.heating.heat_pump or scenario.car.km_per_year:
        yield from _on_peak_load(result)


def _on_generators(result: Result) -> Iterator[Note]:
    scenario, size = result.scenario, generation_kw(result.scenario)
    bought, battery = result.cash.parts.keys(), combined_battery(scenario)
    if bought & {"pv", "wind"} and size > scenario.tariff.contracted_kva:
        text = Message(
            "{kw:.3g} kW is more than your contracted power of {kva:g} kVA. Check tariff.contracted_kva: raising "
            "it costs money that is not counted.",
            kw=size,
            kva=scenario.tariff.contracted_kva,
        )
        yield Note("over-connection", text)
    inverters_kw = (size - scenario.wind.kw) / scenario.pv.dc_ac_ratio + scenario.wind.kw
    largest = max(inverters_kw if bought & {"pv", "wind"} else 0, battery.limit_kw if "battery" in bought else 0)
    if round(largest, 6) > phase_limit_kw(scenario):
        text = Message(
            "One phase takes an inverter of {most:g} kW, and this needs {kw:.3g} kW. Three phases cost money that is "
            "not counted.",
            most=phase_limit_kw(scenario),
            kw=largest,
        )
        yield Note("over-connection", text, own_keys=("tariff.three_phase",))


def _on_peak_load(result: Result) -> Iterator[Note]:
    scenario, kva = result.scenario, result.scenario.tariff.contracted_kva
    peak = round(-float(result.household.invested.surplus(0).min()), 6)  # the first year's highest net load, in kW
    if peak > kva:
        text = Message(
            "In its busiest hour the home would draw {kw:.1f} kW, more than your connection's {kva:g} kVA. "
            "Check tariff.contracted_kva: raising it costs money that is not counted.",
            kw=peak,
            kva=kva,
        )
        yield Note("over-connection", text)
    elif peak == kva and scenario.car.km_per_year:
        text = Message("The car's charger must slow down when the home is busy, to stay within {kva:g} kVA.", kva=kva)
        yield Note("slow-charging", text)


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
