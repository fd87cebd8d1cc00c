"""Turn the files that a scenario names into the series that it stores."""

from pvcore.messages import InputError, Message
from pvcore.scenario import Scenario


def with_files_read(scenario: Scenario) -> Scenario:
    if scenario.demand.file or scenario.site.weather_file:
        raise InputError(Message("This version cannot read demand.file or site.weather_file. Leave them unset."))
    return scenario
