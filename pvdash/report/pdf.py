"""Builds the PDF on an offer (a proposed purchase): an installer's proposal, or else a homeowner's report.

It is a proposal if the letterhead names a company. Each section becomes a dictionary of finished texts and SVG
charts, which the typst template `report.typ` lays out. All text reaches the template as JSON data, so none of it is
ever read as markup.
"""

import json
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from itertools import groupby
from typing import Any

import typst
from font_source_sans_pro import font_directory

from pvadvice.notes.plausibility import plausibility_questions
from pvadvice.offers.catalogue import NO_CATALOGUE, Catalogue
from pvadvice.risk.stress_tests import stress_tests
from pvcore import HomePlan, Judgement, Result, Scenario, judge, simulate
from pvdash.charts import bills, energy, labels, painter, payback, risk, svg
from pvdash.charts.base import BLUE, COLOURS, RED, Chart
from pvdash.paths import PACKAGE
from pvdash.report import proposal
from pvdash.report.assumptions import assumptions, main_assumptions
from pvdash.report.letterhead import Letterhead
from pvdash.words import comparing, findings, formats, plans, verdicts, wording
from pvdash.words.i18n import _, language
from pvdash.words.lines import lines
from pvdash.words.remarks import Remarks, plan_remarks, remarks

_CHART_WIDTH, _CHART_FONT_SIZE = 493, 8  # points; the width is that of the page's text
_PLOT_HEIGHTS = (130, 160, 195, labels.LEAST_HEIGHT, 265, 300, 340)  # in a web page's pixels


def build(
    result: Result,
    options: Mapping[str, Result],
    letterhead: Letterhead,
    confirmed: Collection[str] = (),
    unlisted: Mapping[str, Scenario] | None = None,
    catalogue: Catalogue = NO_CATALOGUE,
    plan: HomePlan | None = None,
) -> bytes:
    """Return the PDF for the offer in `result`, with the offers in `options` compared side by side.

    `confirmed` holds the plausibility questions (on unusual inputs) that the user has confirmed, as for `judge`. The
    `unlisted` offers and the `catalogue` (an installer's price list) are not shown: they only serve to price parts, as
    on the page. If the offer is a `plan`, the report has its words, figures and steps in place of each part's gain.
    """
    options, is_proposal = comparing.offers_to_compare(result, options), bool(letterhead.company)
    simulated = {each.scenario: each for each in (*options.values(), result)}
    run = lru_cache(lambda scenario: simulated.get(scenario) or simulate(scenario))
    taken_as_confirmed = [*confirmed, *(_all_confirmations(simulated.values()) if is_proposal else ())]
    offers = comparing.judge_offers(options, taken_as_confirmed, run, catalogue)
    others = {name: option.scenario for name, option in options.items()} | dict(unlisted or {})
    reference_offers = catalogue.beside(result.scenario, others)
    judgement = judge(result, taken_as_confirmed, reference_offers, run)
    report_remarks = plan_remarks(plan) if plan else remarks(judgement, is_proposal)
    if is_proposal:
        report_remarks = report_remarks._replace(
            findings=[*_open_questions(result, confirmed), *report_remarks.findings]
        )
    sections = {
        "colours": {"blue": BLUE, "red": RED, "without": COLOURS["without"]},
        "head": _letterhead_section(letterhead) | ({"title": _("Your plan")} if plan else {}),
        "answer": _answer_section(judgement, report_remarks, letterhead) | (_plan_figures(plan) if plan else {}),
        "plan": _plan_section(plan) if plan and (plan.steps or plan.rivals) else None,
        "bills": _bills_section(result),
        "parts": None if plan else _parts_section(judgement, is_proposal),
        "range": _risk_section(judgement),
        "basis": {"title": _("What this assumes"), "main": main_assumptions(result)},
        "offers": _offers_section(result, offers, letterhead),
        "order": proposal.order_section(judgement, report_remarks, letterhead),
        "terms": proposal.terms_section(letterhead),
        "link": proposal.link_section(result, options, letterhead, confirmed),
        "annex": _annex_section(judgement, letterhead) if letterhead.annex or not is_proposal else None,
    }
    content = json.dumps(sections, ensure_ascii=False).encode(errors="replace").decode()
    template = (PACKAGE / "report" / "report.typ").read_bytes()
    # The bundled fonts cover Europe's alphabets, below U+2500. Only a name in another script needs the system's fonts.
    return typst.compile(
        template,
        font_paths=[font_directory],
        sys_inputs={"content": content},
        ignore_system_fonts=max(content) < "\u2500",
    )


def _all_confirmations(results: Iterable[Result]) -> list[str]:
    """Return a confirmation for every plausibility question, because a proposal must always have a verdict.

    `_open_questions` still lists those that the user has not confirmed.
    """
    return [note.confirmation(result.scenario) for result in results for note in plausibility_questions(result)]


def _open_questions(result: Result, confirmed: Collection[str]) -> list[findings.Finding]:
    """Return the unconfirmed plausibility questions, except the one that doubts the quoted price."""
    return findings.to_findings(note for note in judge(result, confirmed).questions if note.code != "odd-quote")


def _painted(chart: Chart, note: str) -> dict[str, Any]:
    """Return a chart as pictures of rising height, so that the template can take the tallest that fits."""
    margin = painter.margin_height(chart, _CHART_WIDTH, _CHART_FONT_SIZE)
    lowest = labels.LEAST_HEIGHT if chart.layout.get("annotations") else 0  # below that, its labels may collide
    heights = [margin + pixels * _CHART_FONT_SIZE / svg.FONT_SIZE for pixels in _PLOT_HEIGHTS if pixels >= lowest]
    pictures = []
    for height in heights:
        drawn = painter.paint(chart, _CHART_WIDTH, height, _CHART_FONT_SIZE)
        pictures.append({"height": height, "svg": svg.document(_CHART_WIDTH, height, [drawn])})
    return {"title": chart.title, "note": note, "pictures": pictures}


def _letterhead_section(letterhead: Letterhead) -> dict[str, Any]:
    return {
        "language": language.get(),
        "title": _("Your solar proposal") if letterhead.company else _("Does it pay?"),
        "company": letterhead.company,
        "contact": proposal.typed_lines(letterhead.contact),
        "logo": letterhead.logo and list(letterhead.logo),
        "for": _("Prepared for") if letterhead.client or letterhead.address else "",
        "client": letterhead.client,
        "address": proposal.typed_lines(letterhead.address),
        "date": proposal.long_date(letterhead.date),
        "footer": _("An estimate from an hourly model (pvcore), not a guarantee."),
    }


def _answer_section(judgement: Judgement, report_remarks: Remarks, letterhead: Letterhead) -> dict[str, Any]:
    result = judgement.result
    chart_note = payback.cash_flow_note(result)
    return {
        "offer": _("Proposed: {name}", name=letterhead.offer) if letterhead.offer else "",
        "verdict": report_remarks.verdict,
        "good": verdicts.is_good_news(judgement),
        "detail": wording.home_summary(result),
        "findings": [*([(report_remarks.odds, None)] if report_remarks.odds else []), *report_remarks.findings],
        "cost": [figure.label_and_value for figure in wording.cost_figures(result)],
        "figures": [figure.label_and_value for figure in wording.key_figures(result)[1:]],  # the price is in "cost"
        "chart": _painted(payback.cash_flow_chart(result), chart_note),
    }


def _plan_figures(plan: HomePlan) -> dict[str, Any]:
    """Return the Plan page's figures, which replace an offer's on the first page."""
    figures = plans.key_figures(plan.figures)
    return {"cost": [figure.label_and_value for figure in figures], "figures": []}


def _plan_section(plan: HomePlan) -> dict[str, Any]:
    currency = plan.judgement.result.currency
    steps = [
        {
            "title": f"{number}. {_(step.acts[0])}",
            "figures": [figure.label_and_value for figure in plans.step_figures(step, currency)],
            "details": plans.step_details(step),
            "warnings": plans.step_warnings(step),
        }
        for number, step in enumerate(plan.steps, 1)
    ]
    rungs = plans.ladder(plan.figures.ladder) if len(plan.ladder) > 1 else []
    return {
        "title": _("The steps"),
        "steps": steps,
        "advice": plans.price_advice(plan),
        "ladder_title": _("What each level of spending gains"),
        "ladder": [(rung.name, rung.contents, rung.bars) for rung in rungs],
        "rivals_title": _("What else was weighed"),
        "rivals": plans.rival_lines(plan),
    }


def _bills_section(result: Result) -> dict[str, Any]:
    first, table = result.years[0], bills.bill_table(result, 1)
    largest = max(abs(first["bill_without"]), abs(first["bill_with"]), 1)
    sides = {_("Before"): first["bill_without"], _("After"): first["bill_with"]}
    return {
        "title": _("The first year's bills, before and after"),
        "bars": [(side, formats.money(bill, result.currency), max(bill, 0) / largest) for side, bill in sides.items()],
        "table": [[table.columns[0], *sides], *([name, *map(formats.number, row)] for name, *row in table.to_numpy())],
        "chart": _painted(energy.months_chart(result), energy.stack_note()),
    }


def _parts_section(judgement: Judgement, is_proposal: bool) -> dict[str, Any]:
    """Return the breakdown by part. A proposal gives only each part's gain, and no fair price to haggle over."""
    several = len(judgement.parts) > 1
    gains = wording.part_figures(judgement.parts, judgement.result.currency) if is_proposal and several else []
    return {
        "title": _("What you would lose without each part") if is_proposal else _("The offer, line by line"),
        "gains": [each.label_and_value for each in gains],
        "lines": []
        if is_proposal
        else [(line.title, [each.label_and_value for each in line.figures]) for line in lines(judgement)],
        "note": wording.parts_note() if several else "",
    }


def _offers_section(
    result: Result, judgements: Mapping[str, Judgement], letterhead: Letterhead
) -> dict[str, Any] | None:
    """Return the comparison of offers, or None if there is no other offer."""
    options = {name: judgement.result for name, judgement in judgements.items()}
    if not any(option.scenario != result.scenario or name != letterhead.offer for name, option in options.items()):
        return None
    cards = [
        {
            "name": name,
            "badge": _("Proposed") if name == letterhead.offer else "",
            "contents": comparing.contents(
                option.scenario if letterhead.company else wording.without_panel_count(option.scenario)
            ),
            "figures": [
                each.label_and_value
                for each in (*comparing.card_figures(judgements[name]), *comparing.card_range(judgements[name]))
            ],
            "findings": comparing.card_findings(judgements[name]),
        }
        for name, option in options.items()
    ]
    chart = comparing.options_chart(judgements, True)
    return {
        "title": _("The offers side by side"),
        "verdict": comparing.verdict(judgements),
        "cards": cards,
        "chart": _painted(chart, f"{chart.note} {comparing.comparability_note(options)}".strip()),
    }


def _risk_section(judgement: Judgement) -> dict[str, Any]:
    result = judgement.result
    cases = risk.stress_tests_table(result, stress_tests(result))
    on_page_one = [figure.label for figure in wording.key_figures(result)]
    return {
        "title": _("How sure is this?"),
        "chances": risk.futures_note(judgement.futures),  # on the Monte Carlo draws
        "figures": [
            figure.label_and_value for figure in verdicts.range_figures(judgement) if figure.label not in on_page_one
        ],
        "cases": [list(cases.columns), *cases.to_numpy().tolist()],
    }


def _annex_section(judgement: Judgement, letterhead: Letterhead) -> dict[str, Any]:
    result = judgement.result
    listed = [
        row for row in assumptions(result.scenario, letterhead.date, result) if not row.key.startswith("society.")
    ]
    by_section = groupby(listed, lambda row: row.section)
    return {
        "title": _("Annex: more figures, and every setting"),
        "figures": [figure.label_and_value for figure in wording.more_figures(result)],
        "chart": _painted(risk.fan_chart(result, judgement.futures, True), ""),
        "all": [(section, [(row.label, row.value, row.source) for row in rows]) for section, rows in by_section],
    }
