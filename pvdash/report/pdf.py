"""The proposal, or without a company the homeowner's own report.

All text reaches the template as JSON data, so none of it is ever read as markup.
"""

import json
from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import groupby
from typing import Any

import typst
from font_source_sans_pro import font_directory

from pvcore import Judgement, Result, Scenario, judge, simulate
from pvcore.analysis.bad_cases import bad_cases
from pvdash.charts import bills, energy, payback, risk
from pvdash.paths import PACKAGE
from pvdash.report import proposal
from pvdash.report.assumptions import assumptions, main_assumptions
from pvdash.report.letterhead import Letterhead
from pvdash.report.plots import shapes
from pvdash.words import comparing, findings, formats, verdicts, wording
from pvdash.words.i18n import _, language
from pvdash.words.lines import lines


def build(
    result: Result,
    options: Mapping[str, Result],
    letterhead: Letterhead,
    confirmed: Collection[str] = (),
    unlisted: Mapping[str, Scenario] | None = None,
) -> bytes:
    """Return the PDF for one offer, with `options` side by side.

    `confirmed` is as for `judge`. `unlisted` offers only price this one's parts, as they do on the page.
    """
    options, run = comparing.beside(result, options), lru_cache(simulate)
    others = {name: option.scenario for name, option in options.items()}
    judgement = judge(result, confirmed, others | dict(unlisted or {}), run)
    pages = {
        "head": _head(letterhead),
        "answer": _answer(judgement, letterhead),
        "system": _system(judgement, letterhead),
        "offers": _offers(result, comparing.judged(options, confirmed, run), letterhead),
        "range": _range(judgement),
        "basis": _basis(judgement, letterhead),
        "terms": proposal.terms(letterhead),
        "link": proposal.way_back(result, options, letterhead),
    }
    content = json.dumps(pages, ensure_ascii=False).encode(errors="replace").decode()
    template = (PACKAGE / "report" / "report.typ").read_bytes()
    # The fonts at hand cover Europe's alphabets. Only a name in another script needs the system's.
    return typst.compile(
        template, font_paths=[font_directory], sys_inputs={"content": content},
        ignore_system_fonts=max(content) < "\u2500",
    )  # fmt: skip


def _head(head: Letterhead) -> dict[str, Any]:
    return {
        "language": language.get(),
        "title": _("Your solar proposal") if head.company else _("Does it pay?"),
        "company": head.company,
        "contact": [line for line in head.contact.splitlines() if line.strip()],
        "logo": head.logo and list(head.logo),
        "for": _("Prepared for") if head.client or head.address else "",
        "client": head.client,
        "address": head.address,
        "date": proposal.long_date(head.date),
        "footer": _("An estimate from an hourly model (pvcore), not a guarantee."),
    }


def _answer(judgement: Judgement, head: Letterhead) -> dict[str, Any]:
    result, said, notes = judgement.result, findings.answer(judgement), findings.beside(judgement)
    if head.company and said.good:  # an installer's letter need not bargain over a price that is not high
        notes = [note for note in notes if note.code != "price"]
    odds = [(said.odds, None)] if said.odds else []
    example = [(_("An example, for a typical home's use."), False)] if findings.is_example(result.scenario) else []
    return {
        "offer": _("Proposed: {name}", name=head.offer) if head.offer else "",
        "verdict": said.sentence,
        "good": said.good,
        "detail": said.detail,
        "findings": [*example, *odds, *findings.worded(notes)],
        "cost": [figure[:2] for figure in wording.cost_figures(result)],
        "figures": [figure[:2] for figure in wording.key_figures(result)[1:]],
        "chart": shapes(payback.cash_flow_chart(result, {}, False)),
        "note": wording.replacements(result),
    }


def _system(judgement: Judgement, head: Letterhead) -> dict[str, Any]:
    result = judgement.result
    first, table = result.years[0], bills.bill_table(result, 1)
    largest = max(abs(first["bill_without"]), abs(first["bill_with"]), 1)
    sides = {_("Before"): first["bill_without"], _("After"): first["bill_with"]}
    # A firm's letter has each part's gain, but no price to haggle for.
    gains = wording.part_figures(judgement.parts, result.currency) if head.company else []
    in_full = [] if head.company else lines(judgement)
    return {
        "equipment_title": _("Equipment"),
        "equipment": proposal.equipment(result),
        "price_title": _("Price"),
        "price": proposal.price(result, head.vat),
        "bill_title": _("The first year's bills, before and after"),
        "bars": [(side, formats.money(bill, result.currency), max(bill, 0) / largest) for side, bill in sides.items()],
        "bill": [[table.columns[0], *sides], *([name, *map(formats.number, row)] for name, *row in table.to_numpy())],
        "months": shapes(energy.months_chart(result)),
        "months_note": energy.stack_note(),
        "parts_title": _("What you would lose without each part") if head.company else _("The offer, line by line"),
        "parts": [each[:2] for each in gains],
        "lines": [(line.title, [each[:2] for each in line.figures]) for line in in_full],
        "parts_note": wording.parts_note(),
    }


def _offers(result: Result, judgements: Mapping[str, Judgement], head: Letterhead) -> dict[str, Any] | None:
    options = {name: judgement.result for name, judgement in judgements.items()}
    if not any(option.scenario != result.scenario or name != head.offer for name, option in options.items()):
        return None
    pinned = {name: option.scenario for name, option in options.items()}
    cards = [
        {
            "name": name,
            "badge": _("Proposed") if name == head.offer else "",
            "contents": comparing.contents(option.scenario),
            "figures": [
                each[:2]
                for each in (*comparing.card_figures(judgements[name]), *comparing.card_range(judgements[name]))
            ],
            "findings": comparing.card_findings(judgements[name]),
        }
        for name, option in options.items()
    ]
    return {
        "title": _("The offers side by side"),
        "verdict": " ".join([comparing.verdict(judgements), *comparing.strangers(result.scenario, pinned)]),
        "cards": cards,
        "chart": shapes(comparing.options_chart(judgements, False)),
        "note": comparing.footing_note(options),
    }


def _range(judgement: Judgement) -> dict[str, Any]:
    result, futures = judgement.result, judgement.futures
    cases = risk.bad_cases_table(result, bad_cases(result))
    on_page_one = [figure.label for figure in wording.key_figures(result)]
    return {
        "title": _("How sure is this?"),
        "chances": risk.futures_note(futures),
        "figures": [figure[:2] for figure in verdicts.range_figures(judgement) if figure.label not in on_page_one],
        "chart": shapes(risk.fan_chart(result, futures, True)),
        "cases_title": _("Bad cases"),
        "cases": [list(cases.columns), *cases.to_numpy().tolist()],
    }


def _basis(judgement: Judgement, head: Letterhead) -> dict[str, Any]:
    result = judgement.result
    listed = [row for row in assumptions(result.scenario, head.date, result) if not row.key.startswith("society.")]
    return {
        "title": _("What this assumes"),
        "main": main_assumptions(result),
        "notes_title": _("Worth knowing"),
        "notes": findings.lesser_notes(judgement),
        "appendix_title": _("Appendix: more figures, and every setting"),
        "figures": [figure[:2] for figure in wording.more_figures(result)],
        "all": [(section, [row[2:] for row in rows]) for section, rows in groupby(listed, lambda row: row.section)],
    }
