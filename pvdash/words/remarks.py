"""Collects the PDF report's remarks for and against a purchase: whether it pays, the chance of a gain, and notes.

The app shows an installer the same remarks before it makes the PDF.
"""

from typing import NamedTuple

from pvadvice.notes.table import DECISIVE_WEIGHT
from pvcore import HomePlan, Judgement
from pvdash.words import findings, plans, verdicts
from pvdash.words.findings import Finding, to_findings
from pvdash.words.i18n import _


class Remarks(NamedTuple):
    verdict: str
    odds: str  # the range of the gain, and the chance of a gain
    findings: list[Finding]  # the main notes, shown beside the verdict
    conditions: list[str]  # what must be done, or must hold, for the gain to come about
    lesser: list[str]  # the minor notes


def remarks(judgement: Judgement, is_proposal: bool) -> Remarks:
    """Return the remarks on a judged offer.

    `is_proposal` is for a proposal from an installer's company. It leaves out the opinion of the price, and the notes'
    advice on what to ask for or to set.
    """
    notes = judgement.plain_notes if is_proposal else judgement.notes
    beside = (
        [note for note in notes if note.weight >= DECISIVE_WEIGHT] if is_proposal else findings.side_notes(judgement)
    )
    # `needs` is what the buyer must also arrange, such as a change of tariff or a loan.
    beside += [note.in_brief() for note in judgement.needs]
    conditions = judgement.conditions
    lesser = [
        note for note in notes if note.weight < DECISIVE_WEIGHT and note.code not in {each.code for each in conditions}
    ]
    return Remarks(
        verdict=verdicts.sentence(judgement),
        odds=_odds(judgement),
        findings=[*_provisional_warnings(judgement, is_proposal), *to_findings(beside)],
        conditions=[finding.text for finding in to_findings(conditions)],
        lesser=[finding.text for finding in to_findings(lesser)],
    )


def plan_remarks(plan: HomePlan) -> Remarks:
    """Return the remarks on a plan. They give no gain by part, as each of its steps has its own."""
    judgement = plan.judgement
    as_offer, ahead = remarks(judgement, False), [Finding(_(end.text)) for end in plan.ahead]
    found = [*_provisional_warnings(judgement, False), *plans.caveats(plan), *ahead]
    said = {finding.text for finding in found}
    conditions = [finding.text for finding in to_findings(note.in_brief() for note in judgement.conditions)]
    return Remarks(
        verdict=plans.sentence(plan),
        odds=" ".join(filter(None, [plans.in_all(plan), verdicts.chance(judgement)])),
        findings=found,
        conditions=[text for text in conditions if text not in said],
        lesser=[text for text in as_offer.lesser if text not in said],
    )


def _odds(judgement: Judgement) -> str:
    if not judgement.verdict:
        return ""
    likely = verdicts.gain_range(judgement)
    return f"{likely.label}: {likely.value}. {verdicts.odds(judgement)}"


def _provisional_warnings(judgement: Judgement, is_proposal: bool) -> list[Finding]:
    """Warn if the electricity use is only the country's default, or if an installer's price is only an estimate."""
    texts = [_("An example, for a typical home's use.")] if findings.is_example(judgement.result.scenario) else []
    if is_proposal and judgement.is_estimate:
        texts.append(_("The price is an estimate, not a firm price."))
    return [Finding(text, False) for text in texts]
