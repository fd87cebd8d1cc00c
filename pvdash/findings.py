"""What stands beside the verdict, because it may change the decision."""

from collections.abc import Callable
from typing import NamedTuple

from pvcore import Result, Scenario, simulate
from pvcore.analysis.bad_cases import bad_cases
from pvcore.analysis.confidence import Answer, Gain, gains_by_part
from pvcore.analysis.staying import staying
from pvcore.caveats import decisive
from pvcore.finance.support import battery_grant_open
from pvdash import formats, verdicts, wording
from pvdash.i18n import _

Run = Callable[[Scenario], Result]


class Finding(NamedTuple):
    text: str
    good: bool | None = None


class PageAnswer(NamedTuple):
    sentence: str
    good: bool | None
    detail: str
    beside: list[Finding]


def headline(result: Result, run: Run = simulate) -> tuple[str, bool | None, str]:
    """The sentence, whether it is good news, and what was calculated."""
    if not result.has_offer and (choice := staying(result.scenario, run)):
        return verdicts.stay_or_switch(choice, result), None, wording.household(result)
    return verdicts.verdict(result), verdicts.good(result), wording.household(result)


def answer(result: Result, run: Run = simulate) -> PageAnswer:
    beside = [Finding(verdicts.sureness(result)), *findings(result, run)] if result.has_offer else warned(result)
    return PageAnswer(*headline(result, run), beside)


def findings(result: Result, run: Run = simulate) -> list[Finding]:
    found, added = [], gains_by_part(result.scenario, run)
    if choice := staying(result.scenario, run):
        found.append(Finding(verdicts.stay_or_switch(choice, result)))
    found += [Finding(*each) for each in wording.part_verdicts(added, result.currency)]
    if "battery" in added:
        found += _grant(result, added["battery"], run)
    if verdicts.good(result) and (losing := [case for case in bad_cases(result) if case.npv < 0]):
        amount = formats.about(-losing[0].npv, result.currency)
        found.append(
            Finding(_("If {case}, it loses about {amount} instead.", case=losing[0].name, amount=amount), False)
        )
    if result.instalment > (saving := result.cash.lines["savings"][1] / 12) and result.instalment:
        amount = formats.about(result.instalment - saving, result.currency)
        found.append(
            Finding(_("At first the instalment is about {amount} a month more than you save.", amount=amount), False)
        )
    return found + warned(result)


def _grant(result: Result, battery: Gain, run: Run) -> list[Finding]:
    """A grant that is not counted, where it would change the battery's answer."""
    scenario = result.scenario
    if battery.answer is Answer.PAYS or scenario.finance.battery_grant or not (grant := battery_grant_open(scenario)):
        return []
    if gains_by_part(scenario.updated({"finance.battery_grant": True}), run)["battery"].answer is battery.answer:
        return []
    amount = formats.money(grant, result.currency)
    return [
        Finding(_("A battery grant of {amount} would change that. Turn it on under Grants and loan.", amount=amount))
    ]


def warned(result: Result) -> list[Finding]:
    return [Finding(wording.with_labels(_(warning))) for warning in decisive(result)]


def notes(result: Result) -> list[str]:
    """The warnings that do not stand beside the verdict."""
    beside = decisive(result)
    return [wording.with_labels(_(warning)) for warning in result.warnings if warning not in beside]
