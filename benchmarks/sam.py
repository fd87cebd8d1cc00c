"""The nearest NREL SAM chain to one of our runs. Its battery physics is richer, and it uses its own tariff."""

from pathlib import Path

import pvlib
from PySAM import Battery, BatteryTools, Cashloan, Pvwattsv8, Utilityrate5

from pvcore import Scenario, simulate

_CONFIGURATION = "CustomGenerationBatteryResidential"


def run_sam(scenario: Scenario) -> float:
    years = scenario.finance.years
    pv = Pvwattsv8.default("PVWattsResidential")
    pv.SolarResource.solar_resource_file = str(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    pv.SystemDesign.system_capacity = scenario.pv.kwp
    pv.execute()

    battery = Battery.default(_CONFIGURATION)
    bills, cash = (module.from_existing(battery, _CONFIGURATION) for module in (Utilityrate5, Cashloan))
    battery.Lifetime.analysis_period, battery.Lifetime.system_use_lifetime_output = years, 1
    battery.SystemOutput.gen = [
        kw * (1 - scenario.pv.degradation) ** year for year in range(years) for kw in pv.Outputs.gen
    ]
    battery.Load.load = simulate(scenario).hourly["demand_kwh"].tolist()
    battery.BatteryDispatch.batt_dispatch_choice = 5  # self-consumption
    BatteryTools.battery_model_sizing(battery, scenario.battery.limit_kw, scenario.battery.capacity_kwh, 48, tol=0.1)
    for module in (battery, bills, cash):
        module.execute()
    return float(cash.Outputs.npv)
