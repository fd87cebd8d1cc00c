"""Checks that every page, the PDF and the commands say the same of one offer, and that a plan adds up.

Each returns the faults that it finds. The tests run them on a few homes, and benchmarks/advice.py on a hundred.
"""

import html
import io
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stdout
from itertools import pairwise
from math import isclose
from pathlib import Path

from pypdf import PdfReader
from streamlit.testing.v1 import AppTest

from pvadvice.planner.steps import Step
from pvadvice.risk.confidence import Verdict
from pvcore import HomePlan, Result, Scenario, judge, plan, simulate
from pvdash.cli import main
from pvdash.project.history import History, Work
from pvdash.project.offers import project_of
from pvdash.report import pdf
from pvdash.report.letterhead import Letterhead
from pvdash.words import formats, verdicts
from pvfiles import comparison, saved_figures
from tools.driver import ROOT


def _squeezed(text: str) -> str:
    return re.sub(r"[\s\u200b]", "", text)


def _page(script: str, scenario: Scenario) -> str:
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=300)
    app.session_state["history"] = History(Work(project_of(scenario)))
    if script != "app.py":
        app.switch_page(script)
    program = sys.modules["__main__"]
    app.run()
    sys.modules["__main__"] = program  # Streamlit puts the page there, where a process pool would look for its work
    if app.exception:
        return f"{app.exception}"
    return html.unescape(re.sub("<[^>]*>", " ", " ".join(each.proto.body for each in app.main.get("html"))))


def _command(scenario: Scenario, name: str, *flags: str) -> str:
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as printed:
        path = Path(folder, "home.toml")
        path.write_text(comparison.dumps(scenario, {}, saved_figures.stamp_for(scenario, {})), encoding="utf-8")
        main([name, str(path), *flags])
    return printed.getvalue()


def disagreements(scenario: Scenario) -> Iterator[str]:
    """Yield each place that lacks the offer's verdict, gain, payback or range as `judge` has them."""
    judgement = judge(result := simulate(scenario))
    report = PdfReader(io.BytesIO(pdf.build(result, {}, Letterhead())))
    places = {
        "Payback": _page("app.py", scenario),
        "Plan": _page("pages/size.py", scenario),
        "Risk": _page("pages/risk.py", scenario),
        "Compare": _page("pages/compare.py", scenario),
        "PDF": " ".join(page.extract_text() for page in report.pages),
        "run": _command(scenario, "run"),
        "risk": _command(scenario, "risk", "--draws=2"),
    }
    wanted = {place: [verdicts.sentence(judgement)] for place in places}
    if judgement.verdict:
        wanted["Compare"] = [f"Verdict {verdicts.NAMES[judgement.verdict]}"]
        wanted["Payback"] = wanted["Risk"] = [verdicts.badge(judgement), verdicts.headline(judgement)]
        gain = formats.rounded_money(judgement.gain, result.currency)
        payback = f"Payback {formats.years(judgement.payback_years)}"
        for place in places:
            label = "Gain (NPV)" if place in ("run", "risk") else "Gain in today's money"
            wanted[place] = [*wanted[place], f"{label} {gain}", payback, " ".join(verdicts.gain_range(judgement)[:2])]
    for place, text in places.items():
        yield from (f"{place} lacks: {each}" for each in wanted[place] if _squeezed(each) not in _squeezed(text))

    expected = json.loads(json.dumps(judgement.to_dict()))
    ran, risked = (json.loads(_command(scenario, *line, "--json")) for line in (["run"], ["risk", "--draws=2"]))
    if {key: ran[key] for key in expected} != expected or ran["npv"] != expected["gain"]:
        yield "run --json differs from judge"
    if risked["judgement"] != expected or risked["verdict"] != expected["verdict"]:
        yield "risk --json differs from judge"


def plan_faults(scenario: Scenario, found: HomePlan) -> Iterator[str]:
    """Yield each way in which a plan fails to add up, to be sure, or to stand once it is taken."""
    if not isclose(sum(step.gain for step in found.steps), found.npv, abs_tol=0.01):
        yield "the steps do not sum to the gain"
    if not isclose(sum(step.price for step in found.steps), found.price, abs_tol=0.01):
        yield "the steps do not sum to the price"
    flags = [f"--set={key}={json.dumps(value)}" for key, value in found.settings.items()]
    ran = json.loads(_command(scenario, "run", "--json", *flags))
    if not isclose(ran["npv"], found.npv, abs_tol=0.01) or ran["price"] != found.price:
        yield "its settings give another gain in run"
    if any(part["verdict"] != Verdict.PAYS for part in ran["parts"]) or (
        found.steps and ran["verdict"] != Verdict.PAYS
    ):
        yield "run doubts the plan, or a part of it"
    if any(step.odds.answer is not Verdict.PAYS for step in found.steps):
        yield "a step is not sure"
    if any(step.price and (step.fair_price or 0) < 0.995 * step.price for step in found.steps):
        yield "a step costs more than it is worth"
    if [bool(step.price) for step in found.steps] != sorted(bool(step.price) for step in found.steps):
        yield "a free step follows a purchase"
    if plan(found.scenario).scenario != found.scenario:
        yield "planning again gives another plan"
    yield from _advice_faults(scenario, found)


def _advice_faults(scenario: Scenario, found: HomePlan) -> Iterator[str]:
    """Yield each advantage that `plan` does not confirm, and any fault of the ladder or the connection."""
    for step in _purchases(found):
        assert step.advantage
        other = plan(scenario, {step.action: None})
        if not isclose(step.advantage.npv, found.npv - other.npv, abs_tol=0.01):
            yield f"the advantage of {step.action} is not the gap to the plan without it"
        is_simpler = (len(_purchases(other)), other.price) < (len(_purchases(found)), found.price)
        if is_simpler and step.advantage.answer is not Verdict.PAYS:
            yield f"the advantage of {step.action} is not sure"
    rungs = [(rung.result.price, rung.result.npv) for rung in found.ladder]
    if any(lower[0] >= upper[0] or lower[1] >= upper[1] for lower, upper in pairwise(rungs)):
        yield "the ladder does not rise"
    if rungs[0][0] or rungs[-1] != (found.price, found.npv):
        yield "the ladder does not run from nothing to the plan"
    for rung in found.ladder:
        taken = simulate(scenario.updated(rung.settings))
        if not isclose(taken.npv, rung.result.npv, abs_tol=0.01):
            yield "a rung's settings give another gain"
        yield from _over_connection(taken)


def _purchases(found: HomePlan) -> list[Step]:
    return [step for step in found.steps if step.advantage]


def _over_connection(result: Result) -> Iterator[str]:
    """Check the first year's hours and the new generators, apart from the planner's own limits."""
    scenario, hourly = result.scenario, result.hourly
    kva, pv, wind = scenario.tariff.contracted_kva, scenario.pv, scenario.wind.kw
    today = -result.household.baseline.surplus(0).min()
    if hourly["import_kwh"].max() > max(kva, today) + 0.05:  # an empty battery's standby comes on top
        yield f"it draws {hourly['import_kwh'].max():.2f} kW on {kva:g} kVA"
    if not result.cash.parts.keys() & {"pv", "wind"}:
        return
    if pv.total_kwp + pv.added_kwp + wind > kva + 1e-6:
        yield "its generators exceed the contracted power"
    most_made = max(hourly["production_kwh"].max(), hourly["export_kwh"].max())
    if scenario.location.country == "PL" and not scenario.tariff.three_phase and most_made > 3.68 + 1e-6:
        yield f"it gives {most_made:.2f} kW on one phase"
