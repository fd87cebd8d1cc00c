"""Whether and when solar pays for a household.

`simulate` says what happens, `judge` what that is worth, `plan` what to do, and `sweep` how a figure follows a
setting. All but the first load when they are first used.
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
    from pvcore.analysis.frames import sweep

__version__ = VERSION
__all__ = ["HomePlan", "InputError", "Judgement", "Result", "Scenario", "judge", "plan", "simulate", "sweep"]

_LATER = {
    "Judgement": "advice.judgement",
    "judge": "advice.judgement",
    "HomePlan": "advice.planning",
    "plan": "advice.planning",
    "sweep": "analysis.frames",
}


def __getattr__(name: str) -> Any:
    if name not in _LATER:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"pvcore.{_LATER[name]}"), name)
