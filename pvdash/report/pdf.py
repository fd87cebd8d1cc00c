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

from pvcore import Result, simulate
from pvcore.analysis.bad_cases import bad_cases
from pvcore.analysis.monte_carlo import monte_carlo
from pvcore.analysis.parts import npv_by_part
from pvdash.charts import bills, energy, payback, risk
from pvdash.paths import PACKAGE
from pvdash.report import proposal
from pvdash.report.assumptions import assumptions, main_assumptions
from pvdash.report.letterhead import Letterhead
from pvdash.report.plots import shapes
from pvdash.words import comparing, formats, wording
from pvdash.words.findings import Run, answer, is_example, notes, price_findings
from pvdash.words.i18n import _, language


def build(
    result: Result, options: Mapping[str, Result], letterhead: Letterhead, confirmed: Collection[str] = ()
) -> bytes:
    """`confirmed` is as for `findings.answer`."""
    options, run = comparing.beside(result, options), lru_cache(simulate)
    pages = {
        "head": _head(letterhead),
        "answer": _answer(result, letterhead, run, confirmed),
        "system": _system(result, letterhead, run),
        "offers": _offers(result, options, letterhead, run),
        "range": _range(result),
        "basis": _basis(result, letterhead),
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


def _answer(result: Result, head: Letterhead, run: Run, confirmed: Collection[str]) -> dict[str, Any]:
    said = answer(result, run, confirmed)
    # An installer's letter need not bargain over a price that is not high, unless the offer is in doubt.
    fair = [each for each in price_findings(result, run) if each.good is not False and head.company and said.good]
    example = [(_("An example, for a typical home's use."), False)] if is_example(result.scenario) else []
    return {
        "offer": _("Proposed: {name}", name=head.offer) if head.offer else "",
        "verdict": said.sentence,
        "good": said.good,
        "detail": said.detail,
        "findings": [*example, *(each for each in said.beside if each not in fair)],
        "figures": [figure[:2] for figure in wording.key_figures(result)],
        "chart": shapes(payback.cash_flow_chart(result, {}, False)),
        "note": wording.replacements(result),
    }


def _system(result: Result, head: Letterhead, run: Run) -> dict[str, Any]:
    first, table = result.years[0], bills.bill_table(result, 1)
    largest = max(abs(first["bill_without"]), abs(first["bill_with"]), 1)
    sides = {_("Before"): first["bill_without"], _("After"): first["bill_with"]}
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
        "parts_title": _("What each part adds to the gain"),
        "parts": [each[:2] for each in wording.part_figures(npv_by_part(result.scenario, run), result.currency)],
    }


def _offers(result: Result, options: Mapping[str, Result], head: Letterhead, run: Run) -> dict[str, Any] | None:
    if not any(option.scenario != result.scenario or name != head.offer for name, option in options.items()):
        return None
    pinned = {name: option.scenario for name, option in options.items()}
    cards = [
        {
            "name": name,
            "badge": _("Proposed") if name == head.offer else "",
            "contents": comparing.contents(option.scenario),
            "figures": [each[:2] for each in (*comparing.card_figures(option), comparing.payback_figure(option))],
            "findings": comparing.card_findings(option, run),
        }
        for name, option in options.items()
    ]
    return {
        "title": _("The offers side by side"),
        "verdict": " ".join([comparing.verdict(options), *comparing.strangers(result.scenario, pinned)]),
        "cards": cards,
        "chart": shapes(comparing.options_chart(options, False)),
        "note": comparing.footing_note(options),
    }


def _range(result: Result) -> dict[str, Any]:
    futures, cases = monte_carlo(result.scenario), risk.bad_cases_table(result, bad_cases(result))
    return {
        "title": _("How sure is this?"),
        "chances": f"{risk.chances(result, futures)} {risk.futures_note(futures)}",
        "figures": [figure[:2] for figure in risk.range_figures(result, futures)],
        "chart": shapes(risk.fan_chart(result, futures, True)),
        "cases_title": _("Bad cases"),
        "cases": [list(cases.columns), *cases.to_numpy().tolist()],
    }


def _basis(result: Result, head: Letterhead) -> dict[str, Any]:
    listed = [row for row in assumptions(result.scenario, head.date, result) if not row.key.startswith("society.")]
    return {
        "title": _("What this assumes"),
        "main": main_assumptions(result),
        "notes_title": _("Worth knowing"),
        "notes": notes(result),
        "appendix_title": _("Appendix: more figures, and every setting"),
        "figures": [figure[:2] for figure in wording.more_figures(result)],
        "all": [(section, [row[2:] for row in rows]) for section, rows in groupby(listed, lambda row: row.section)],
    }
