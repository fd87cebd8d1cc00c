"""Builds the answer at the top of a page from a `Judgement`: whether a purchase pays (the verdict), and notes on it.

The model gives each note a weight for its importance, and from `DECISIVE_WEIGHT` up a note may change the decision. A
`Finding` is a note translated for display.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pvadvice.notes.table import DECISIVE_WEIGHT, Note
from pvcore import Judgement, Scenario
from pvcore.billing.use_from_bill import use_comes_from_bill
from pvcore.scenario.model import preset_for
from pvcore.scenario.offer import new_kwp
from pvdash.words import verdicts, wording
from pvdash.words.i18n import _


class Finding(NamedTuple):
    text: str
    good: bool | None = None  # whether it speaks for the offer; None if it is neutral
    urgent: bool = False  # it is a warning that could change the decision, and so stays in view


class PageAnswer(NamedTuple):
    """The texts of the answer at the top of a page."""

    sentence: str
    badge: str = ""  # the verdict in a few words
    good: bool | None = None  # whether that is good news
    detail: str = ""  # one short line under the sentence
    beside: Sequence[Finding] = ()  # the most important first
    reasons: Sequence[str] = ()  # paragraphs that are one tap away


def is_example(scenario: Scenario) -> bool:
    """Return whether the home's electricity use is still the country's default. No other input matters as much."""
    typical, measured = Scenario.preset(preset_for(scenario.location.country)), scenario.measured
    # `site.unknown` lists the inputs that the user has marked as not known, which counts as an answer.
    has_answered = use_comes_from_bill(scenario) or measured.has_use or scenario.site.unknown
    return not has_answered and scenario.demand.annual_kwh == typical.demand.annual_kwh


def to_findings(notes: Iterable[Note]) -> list[Finding]:
    """Translate notes into findings, with the keys of settings replaced by their labels."""
    return [Finding(wording.with_labels(_(note.text)), note.good, _is_urgent(note)) for note in notes]


def _is_urgent(note: Note) -> bool:
    """Return whether a note stays in view. A loan's does not, as the monthly bill below it includes the loan."""
    return note.weight >= DECISIVE_WEIGHT and not note.good and note.code != "loan"


def headline(judgement: Judgement) -> PageAnswer:
    """Return the verdict, what is bought and the chance of a gain. Unlike `answer`, it takes no further run."""
    scenario = judgement.result.scenario
    parts = wording.purchase_list(wording.without_panel_count(scenario))
    if new_kwp(scenario):
        parts[0] = _("{size} solar panels", size=parts[0])
    bought = " + ".join(parts)
    detail = f"{bought}. {verdicts.chance(judgement)}" if bought and judgement.verdict else verdicts.chance(judgement)
    return PageAnswer(verdicts.headline(judgement), verdicts.badge(judgement), verdicts.is_good_news(judgement), detail)


def side_notes(judgement: Judgement) -> list[Note]:
    """Return the notes to show beside the headline, leaving out the one that the headline states.

    These are the remaining questions on unusual inputs if any is open, and else the notes that may change the decision.
    """
    if judgement.questions:
        return judgement.questions[1:]
    # Without a verdict, the headline is `staying`: the note on whether to stay on a closed settlement scheme.
    return [note for note in judgement.decisive if judgement.verdict or note is not judgement.staying]


def answer(judgement: Judgement) -> PageAnswer:
    result = judgement.result
    money = " · ".join(filter(None, [wording.outlay(result), wording.first_bills(result)])) if judgement.verdict else ""
    reasons = [verdicts.odds(judgement), money, wording.home_summary(result)]
    return headline(judgement)._replace(beside=to_findings(side_notes(judgement)), reasons=reasons)


def minor_notes(judgement: Judgement) -> list[str]:
    """Return the texts of the minor notes, which are not shown beside the verdict."""
    return [finding.text for finding in to_findings(note for note in judgement.notes if note.weight < DECISIVE_WEIGHT)]
