import datetime as dt
import json
from functools import cache
from pathlib import Path

import plotly.graph_objects as go
import pytest
import streamlit as st
from hypothesis import HealthCheck, settings
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from pvcore import Scenario, plan
from pvcore.basics import clock
from pvdash.cli import main
from pvdash.forms import wishes
from pvdash.project import saving, usual_offers
from pvdash.project.history import History, Work

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT.parent / "shared" / "samples"
PLANS_KEPT = 30

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the long cross-checks, which are otherwise left out")


def is_slow(item):
    if item.path.parent.name == "browser":
        return not item.get_closest_marker("everyday")
    return bool(item.get_closest_marker("slow"))


def pytest_collection_modifyitems(config, items):
    """The everyday run and the one with --slow share no test, and together have them all."""
    wanted = config.getoption("--slow")
    config.hook.pytest_deselected(items=[item for item in items if is_slow(item) != wanted])
    items[:] = [item for item in items if is_slow(item) == wanted]


@pytest.fixture(scope="session", autouse=True)
def one_search_for_components():
    """Every AppTest would read the metadata of all installed packages again, which takes longer than a page."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(manifest_scanner, "scan_component_manifests", cache(manifest_scanner.scan_component_manifests))
        yield


@pytest.fixture(scope="session", autouse=True)
def shared_plans():
    """Pages plan the same few homes again and again. Tests of `plan` itself call it directly, and share nothing."""
    made = []

    def remembered(*arguments, **named):
        question = (arguments, named, clock.today())
        found = next((answer for asked, answer in made if asked == question), None)
        if found is None:
            found = plan(*arguments, **named)
            made[:] = [(question, found), *made[:PLANS_KEPT]]
        return found

    with pytest.MonkeyPatch.context() as patch:
        for module in (wishes, usual_offers):
            patch.setattr(module, "plan", remembered)
        yield


@pytest.fixture(autouse=True)
def today(monkeypatch):
    """Fixes the date within the price lists' year. Call it for another. A server's own process has the real one."""

    def set_to(text):
        monkeypatch.setattr(clock, "today", lambda: dt.date.fromisoformat(text))

    set_to("2026-06-15")
    return set_to


@pytest.fixture(scope="session")
def poland():
    """Builds the Polish preset with changes; `pv__kwp=3` sets pv.kwp."""
    return lambda **changes: Scenario.preset("poland-2026").updated(dotted(changes))


@pytest.fixture(scope="session")
def portugal():
    return lambda **changes: Scenario.preset("portugal-2026").updated(dotted(changes))


def dotted(changes):
    return {key.replace("__", "."): value for key, value in changes.items()}


@pytest.fixture(scope="session")
def sample():
    """The path of someone else's real file. These are not part of the project, so their tests may skip."""

    def find(name):
        if not (SAMPLES / name).exists():
            pytest.skip(f"the real file {name} is not here")
        return SAMPLES / name

    return find


@pytest.fixture
def cli(capsys):
    """Runs `pvcore ...` and returns its exit status, its output (parsed after --json) and its error text."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and status == 0 else out, err

    return run


@pytest.fixture
def page():
    """Opens a page without a browser, on a scenario or a project if one is given."""

    def open_page(script="app.py", scenario=None, options=None, **query):
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        if scenario is not None:
            project = (
                saving.project_from_scenarios(scenario, options or {}) if isinstance(scenario, Scenario) else scenario
            )
            app.session_state["history"] = History(Work(project))
        app.query_params.update(query)
        if script != "app.py":
            app.switch_page(script)
        app.run()
        assert not app.exception, app.exception
        return app

    return open_page


@pytest.fixture
def downloads(monkeypatch):
    """By its label, the function that builds the file of each download that a page has drawn."""
    builders, draw = {}, st.download_button

    def noted(label, build, *arguments, **named):
        builders[label] = build
        return draw(label, build, *arguments, **named)

    monkeypatch.setattr(st, "download_button", noted)
    return builders


@pytest.fixture(scope="session")
def charts_of():
    """A page's charts as Plotly figures. Building one raises on any property that Plotly does not know."""

    def charts(app):
        mounted = [json.loads(each.proto.json) for each in app.get("bidi_component")]
        return [go.Figure(json.loads(data["figure"])) for data in mounted if "figure" in data]

    return charts
