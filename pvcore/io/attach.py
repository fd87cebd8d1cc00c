"""Turn the files that a scenario names into the series that it stores. The readers load only once there is one."""

from dataclasses import replace
from typing import TYPE_CHECKING

from pvcore.scenario import Scenario

if TYPE_CHECKING:
    from pvcore.io.readers import Options


def with_files_read(scenario: Scenario) -> Scenario:
    """Return the scenario with `measured` filled from the files that it names, and no file named. Raises InputError."""
    if not (scenario.demand.file or scenario.site.weather_file):
        return scenario
    from pvcore.io.named_files import with_named_files

    return with_named_files(scenario)


def options_for(scenario: Scenario, options: "Options | None" = None) -> "Options":
    """Return the reader's options with the scenario's clock and place, for files that name none."""
    from pvcore.io.readers import Options

    place = scenario.location
    return replace(options or Options(), home_timezone=scenario.timezone, home_place=(place.latitude, place.longitude))
