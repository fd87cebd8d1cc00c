"""Whether and when solar pays for a household."""

from pvcore.messages import InputError
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.simulate import simulate
from pvcore.version import VERSION

__version__ = VERSION
__all__ = ["InputError", "Result", "Scenario", "simulate"]
