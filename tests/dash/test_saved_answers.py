"""A saved answer never changes unseen."""

import json
import tomllib

import pytest
import tomli_w

import pvcore
from pvcore import simulate
from pvcore.basics.series import pack
from pvfiles import comparison, links, saved_figures
from pvfiles.stamps import Headline, Stamp
from tests.controls import edit, press
from tools.release_fixtures import FIXTURES

MAY_HAVE = "may have changed"


def released(commit, name):
    cases = map(json.loads, (FIXTURES / commit / "saved.jsonl").read_text(encoding="utf-8").splitlines())
    return next(case for case in cases if case["name"] == name)


def text_of(app):
    return " ".join(element.proto.body for element in app.get("html")).replace("\xa0", " ")


@pytest.fixture
def earlier(poland):
    """The stamp of a version that gave the preset 25,020 PLN and no payback, and an option another verdict."""
    today = saved_figures.headline(simulate(poland()))
    figures = today.model_copy(update={"npv": 25020.0, "payback_years": None})
    option = today.model_copy(update={"verdict": "does-not-pay"})
    return Stamp(version="0.1.9", data="2026-06", figures=figures, options={"<b>A</b>": option})


def test_a_saved_file_records_the_version_the_data_and_the_figures(cli, tmp_path):
    _status, printed, _error = cli("run", "--json", "--set", "pv.kwp=6", "--save", tmp_path / "s.toml")
    stamp = tomllib.loads((tmp_path / "s.toml").read_text())["saved"]
    assert (stamp["version"], stamp["data"]) == (pvcore.__version__, "2026-12") and stamp["version"] != "0.1.0"
    for figure in ("npv", "price", "payback_years"):
        assert stamp["figures"][figure] == pytest.approx(printed[figure], abs=0.005)
    assert cli("run", tmp_path / "s.toml", "--set", "pv.kwp=9")[2] == ""
    assert cli("--version")[1] == f"pvcore {pvcore.__version__}\n"


@pytest.mark.parametrize("command", [["run", "--json"], ["report", "-o", "r.xlsx"]])
def test_a_command_says_was_is_and_where_to_read_why(cli, tmp_path, monkeypatch, poland, earlier, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.toml").write_text(comparison.dumps(poland(), {"<b>A</b>": poland()}, earlier))
    status, _printed, error = cli(*command, "s.toml")
    result, error = simulate(poland()), error.replace("\xa0", " ")
    assert status == 0 and error.count("version 0.1.9") == 1 and "upgrading.md" in error
    assert f"Gain in today's money: was 25,020 PLN, is {result.npv:,.0f} PLN." in error
    assert f"Payback: was never, is {result.payback_years:.1f} years." in error
    assert "<b>A</b> – Verdict: was it does not pay, is it pays." in error and "You pay" not in error


@pytest.mark.parametrize("commit", ["4002bdd", "ab3494d"])
def test_an_older_file_or_link_may_have_changed(cli, page, tmp_path, commit):
    case = released(commit, "Poland")
    (tmp_path / "old.toml").write_text(case["file"])
    assert MAY_HAVE in cli("run", tmp_path / "old.toml", "--save", tmp_path / "new.toml")[2]
    assert cli("run", tmp_path / "new.toml")[2] == ""
    assert MAY_HAVE in text_of(page(s=case["link"]))


def test_a_file_written_by_hand_has_no_answer_to_change(cli, tmp_path):
    (tmp_path / "mine.toml").write_text("[pv]\nkwp = 6")
    assert cli("run", tmp_path / "mine.toml")[2] == ""


@pytest.mark.parametrize(
    "stamp", [3, {"version": "<b>", "data": "x"}, {"version": "1", "data": "2", "figures": {"npv": "x"}}]
)
def test_a_damaged_stamp_costs_no_setting(cli, tmp_path, poland, stamp):
    document = tomllib.loads(comparison.dumps(poland(pv__kwp=7), {})) | {"saved": stamp}
    (tmp_path / "s.toml").write_text(tomli_w.dumps(document))
    _status, printed, error = cli("run", "--json", tmp_path / "s.toml")
    assert printed["npv"] == simulate(poland(pv__kwp=7)).npv and MAY_HAVE in error


def test_the_page_says_it_once_and_shows_the_corrections(page, poland, earlier):
    link = links.encode(poland(), {"<b>A</b>": poland()}, earlier)
    app = edit(page(s=link), "open.corrections", True)
    assert "was 25,020 PLN" in text_of(app) and "&lt;b&gt;A&lt;/b&gt; – Verdict" in text_of(app)
    assert "**Battery losses.**" in app.markdown[0].value and "run_years" not in app.markdown[0].value
    assert "saved" not in text_of(page(s=app.query_params["s"]))  # a reload
    assert "was 25,020" not in text_of(press(app, "noted"))
    assert "was 25,020" not in text_of(edit(page(s=link), "pv.kwp", "6"))


def test_the_link_for_sharing_holds_the_figures_unless_they_rest_on_uploads(page, poland):
    def shared(scenario):
        return edit(page(scenario=scenario), "open.share", True).code[0].value.partition("s=")[2]

    link = shared(poland(pv__kwp=7))
    assert isinstance(links.stamp_of(link).figures, Headline)
    assert links.stamp_of(link).figures.npv == round(simulate(poland(pv__kwp=7)).npv, 2)
    assert "saved" not in text_of(page(s=link))
    assert links.stamp_of(shared(poland(measured__demand_kwh=pack([0.4] * 8760)))).figures is None
