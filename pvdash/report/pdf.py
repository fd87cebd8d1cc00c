"""The client report. All text reaches the template as JSON data, so none of it is ever read as markup."""

import json
from collections.abc import Mapping
from itertools import groupby
from typing import Any

import typst
from babel.dates import format_date

from pvcore import Result
from pvcore.analysis.monte_carlo import monte_carlo
from pvcore.analysis.parts import npv_by_part
from pvdash import comparing, verdicts, wording
from pvdash.charts import energy, payback, risk
from pvdash.findings import findings, notes
from pvdash.i18n import _, language, locale
from pvdash.paths import PACKAGE
from pvdash.report.assumptions import assumptions
from pvdash.report.letterhead import Letterhead
from pvdash.report.plots import shapes


def build(result: Result, options: Mapping[str, Result], letterhead: Letterhead) -> bytes:
    content = json.dumps(_content(result, options, letterhead), ensure_ascii=False).encode(errors="replace").decode()
    template = (PACKAGE / "report" / "report.typ").read_bytes()
    # typst's own fonts cover Europe's alphabets. Only a name in another script needs the system's.
    return typst.compile(template, sys_inputs={"content": content}, ignore_system_fonts=max(content) < "\u2500")


def _content(result: Result, options: Mapping[str, Result], letterhead: Letterhead) -> dict[str, Any]:
    scenario, futures, added = result.scenario, monte_carlo(result.scenario), npv_by_part(result.scenario)
    listed = [row for row in assumptions(scenario, letterhead.date, result) if not row.key.startswith("society.")]
    content = {
        "language": language.get(),
        "title": _("Does it pay?"),
        "company": letterhead.company,
        "client": _("Prepared for {client}", client=letterhead.client) if letterhead.client else "",
        "date": format_date(letterhead.date, "long", locale()),
        "logo": letterhead.logo and list(letterhead.logo),
        "footer": _("An estimate from an hourly model (pvcore), not a guarantee."),
        "pays": verdicts.good(result) is not False,
        "verdict": wording.verdict(result),
        "basis": wording.assumptions(result),
        "figures": [figure[:2] for figure in (*wording.key_figures(result), *wording.more_figures(result))],
        "account": f"{wording.outlay(result)} · {wording.first_bills(result)}",
        "cash_note": wording.replacements(result),
        "months_note": energy.stack_note(),
        "part_verdicts": " ".join([verdicts.sureness(result), *(finding.text for finding in findings(result))]),
        "parts_title": _("What each part adds to the gain"),
        "parts": [figure[:2] for figure in wording.part_figures(added, result.currency)],
        "cash": shapes(payback.cash_flow_chart(result, {}, False)),
        "months": shapes(energy.months_chart(result)),
        "risk_title": _("How sure is this?"),
        "chances": f"{risk.chances(result, futures)} {risk.futures_note(futures)}",
        "risk_figures": [figure[:2] for figure in risk.range_figures(result, futures)],
        "fan": shapes(risk.fan_chart(result, futures, True)),
        "notes_title": _("Worth knowing"),
        "notes": notes(result),
        "assumptions_title": _("Assumptions"),
        "assumptions": [
            (section, [row[2:] for row in rows]) for section, rows in groupby(listed, lambda row: row.section)
        ],
        "options": None,
    }
    if options := comparing.beside(result, options):
        pinned = {name: option.scenario for name, option in options.items()}
        table = comparing.figures_table(options)
        content["options"] = {
            "title": _("Options"),
            "verdict": " ".join([comparing.verdict(options), *comparing.strangers(scenario, pinned)]),
            "header": list(table.columns),
            "rows": table.to_numpy().tolist(),
            "chart": shapes(chart := comparing.options_chart(options, False)),
            "note": chart.note,
        }
    return content
