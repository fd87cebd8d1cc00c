"""Picks the best of several judged offers, and words that choice. Every page and report uses it, so that they agree.

An offer is a possible purchase, and its verdict says whether it pays. `pvadvice.verdict.ranking` does the ranking. The
"leader" ranks highest of all offers, and the "best" ranks highest of those with a quoted price and not an estimated
one.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from pvadvice.risk.confidence import Verdict
from pvadvice.verdict.ranking import best_quoted_offer, leading_offer
from pvcore import InputError, Judgement, Scenario
from pvcore.finance import quotes
from pvcore.scenario.roof import overfills_roof
from pvdash.words import verdicts
from pvdash.words.i18n import _

_Judgements = Mapping[str, Judgement]


class Entry(NamedTuple):
    """One candidate in the ranking."""

    offer: str  # its name
    judgement: Judgement
    is_on_card: bool = True  # False for a resized offer as it was quoted, since its card shows the new sizes


def _quote_of(scenario: Scenario) -> tuple[quotes.PvAndBattery, float | None]:
    return quotes.quoted_sizes(scenario), quotes.quote_total(scenario)


def _entries(judgements: _Judgements) -> dict[str, Entry]:
    """Return the candidates, by the label that the verdict gives them.

    An offer that was resized after its quote competes twice: as it is, and as it was quoted. The second is left out if
    another offer has that same quote, such as the offer from which a plan was priced.
    """
    scenarios = {name: each.result.scenario for name, each in judgements.items()}
    counted = {_quote_of(each) for each in scenarios.values() if not quotes.is_resized(each)}
    entries = {}
    for name, judgement in judgements.items():
        label = name
        if (quote := _quote_of(scenarios[name])) not in counted:
            counted.add(quote)
            label = _("{name}, resized", name=name)
            with suppress(InputError):  # the quoted sizes no longer suit the home
                entries[_("{name}, as quoted", name=name)] = Entry(name, judgement.as_quoted, is_on_card=False)
        entries[label] = Entry(name, judgement)
    return entries


def best(judgements: _Judgements) -> Entry | None:
    """Return the offer to take, or None if no offer with a quoted price can be ranked, or all of them lose."""
    entries = _entries(judgements)
    label = best_quoted_offer({label: entry.judgement for label, entry in entries.items()})
    return None if label is None or entries[label].judgement.verdict is Verdict.LOSES else entries[label]


def sentence(offers: _Judgements) -> str:
    """Name the offer to take, with its own verdict. Another that may gain more, but less surely, is named too."""
    judgements = {label: entry.judgement for label, entry in _entries(offers).items()}
    name, leader = best_quoted_offer(judgements), leading_offer(judgements)
    if leader is None:
        # An offer with a verdict is left out of the ranking only if it does not fit the roof.
        is_too_large = any(each.verdict for each in judgements.values())
        return (
            _("None of these offers fits the roof.") if is_too_large else _("None of these offers can be judged yet.")
        )
    if judgements[leader].verdict is Verdict.LOSES:
        return _("None of these offers pays.")
    if name is None:
        return f"{_('At estimated prices, “{name}” leads.', name=leader)} {verdicts.sentence(judgements[leader])}"
    chosen = judgements[name]
    sentences = [_("The best is “{name}”.", name=name), verdicts.sentence(chosen)]
    if chosen.verdict is Verdict.LOSES:
        sentences = [_("No offer with a firm price pays.")]
    higher_gain = {other: each for other, each in judgements.items() if each.gain > chosen.gain}
    too_large = [other for other, each in higher_gain.items() if overfills_roof(each.result.scenario)]
    unsure = [other for other, each in higher_gain.items() if each.verdict is Verdict.CLOSE]
    if leader != name:
        sentences.append(_("“{name}” may do better, but its price is only an estimate.", name=leader))
    elif too_large:
        sentences.append(_("“{name}” does not fit the roof.", name=too_large[0]))
    elif unsure:
        sentences.append(_("“{name}” may gain more, but is too close to call.", name=unsure[0]))
    return " ".join(sentences)
