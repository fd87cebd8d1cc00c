"""Whether and when solar pays for a household."""

from pvcore.messages import InputError
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.simulate import simulate

__all__ = ["InputError", "Result", "Scenario", "simulate"]
