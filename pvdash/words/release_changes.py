"""The notice shown when a saved scenario (a file of inputs) no longer gives the results that it was saved with.

A saved file has a stamp with its main figures (numbers such as the NPV) and the versions of the program and its data.
The notice lists the changed figures and the likely cause: an upgrade, or an edit to the file.
"""

from collections.abc import Sequence

from pvadvice.risk.confidence import Verdict
from pvcore.basics.messages import Message
from pvdash.paths import APP
from pvdash.words import formats, verdicts
from pvdash.words.i18n import _
from pvfiles.saved_figures import Change
from pvfiles.stamps import Stamp, version_stamp

PAGE = APP / "docs" / "upgrading.md"
_FIGURES = {
    "verdict": Message("Verdict"),
    "npv": Message("Gain in today's money"),
    "payback_years": Message("Payback"),
    "price": Message("You pay"),
    "first_year_saving": Message("First-year saving"),
    "instalment": Message("Monthly instalment"),
}


def notice(stamp: Stamp | None, changes: Sequence[Change] | None) -> list[str]:
    """Return a sentence on the cause, and then a line for each changed figure. The list is empty if none has changed.

    `changes` is None if the file has no figures to compare.
    """
    if stamp is None or changes is None:
        return [_("This was saved by an earlier version, without its figures. Its result may have changed since.")]
    if not changes:
        return []
    today = version_stamp()
    if (stamp.version, stamp.data) == (today.version, today.data):
        cause = _("The answer is not the one that was saved. This version saved it, so the file was probably edited.")
    else:
        cause = _(
            "The answer has changed since version {version} saved it, with data of {date}.",
            version=stamp.version,
            date=stamp.data,
        )
    return [cause, *map(_change_line, changes)]


def _change_line(change: Change) -> str:
    was, now = (_value_text(change, value) for value in (change.was, change.now))
    text = _("{figure}: was {was}, is {now}.", figure=_FIGURES[change.figure], was=was, now=now)
    return f"{change.option} – {text}" if change.option else text  # `option` names a compared offer


def _value_text(change: Change, value: float | str | None) -> str:
    if isinstance(value, str):  # the verdict, which says whether the purchase pays
        return _(verdicts.NAMES[Verdict(value)])
    return formats.years(value) if change.figure == "payback_years" else formats.money(value, change.currency)


def corrections() -> str:
    """Return the manual's list of corrected results, as Markdown."""
    after_heading = PAGE.read_text(encoding="utf-8").partition("\n## Corrected results\n")[2]
    return after_heading.partition("\n## ")[0].replace("### ", "##### ")
