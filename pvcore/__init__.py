"""Whether and when solar pays for a household.

`simulate` says what happens, `judge` what that is worth, and `plan` what to do. The last two load when first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pvcore.messages import InputError
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.simulate import simulate
from pvcore.version import VERSION

if TYPE_CHECKING:
    from pvcore.advice.judgement import Judgement, judge
    from pvcore.advice.planning import HomePlan, plan

__version__ = VERSION
__all__ = ["HomePlan", "InputError", "Judgement", "Result", "Scenario", "judge", "plan", "simulate"]

_LATER = {"Judgement": "judgement", "judge": "judgement", "HomePlan": "planning", "plan": "planning"}


def __getattr__(name: str) -> Any:
    if name not in _LATER:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"pvcore.advice.{_LATER[name]}"), name)
