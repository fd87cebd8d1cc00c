import re
import shlex
import textwrap
from pathlib import Path

import pandas as pd
import pytest

from pvcore import judge, simulate
from pvfiles import comparison, scenario_file
from tools import screenshot, settings_page, studies_table, translations, validation_page

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LARGEST = {".png": 150_000, ".gif": 1_000_000}  # bytes


def examples(page, kind):
    blocks = re.findall(f"```{kind}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    return [textwrap.dedent(block) for block in blocks]


def prose(page):
    """A page's text without its blocks of code."""
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def links(page):
    """The targets of a page's links and pictures, other than those on the web."""
    return re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page))


def anchors(page):
    """The anchors that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_settings_page_is_current():
    assert settings_page.PAGE.read_text(encoding="utf-8") == settings_page.page(), "run python -m tools.settings_page"


@pytest.mark.slow
def test_the_validation_page_is_current():
    files = ROOT.parent / "shared" / "samples"
    written = validation_page.PAGE.read_text(encoding="utf-8").splitlines()
    if not files.exists():
        files, written = None, [line for line in written if not (line.startswith("|") and "†" in line)]
    assert validation_page.page(files).splitlines() == written, "run python -m tools.validation_page"


def test_the_count_of_the_papers_figures_is_current():
    assert studies_table.table() in studies_table.PAGE.read_text(encoding="utf-8"), "run python -m tools.studies_table"


def test_the_analysts_examples_give_the_numbers_of_the_saved_picture(cli, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    by_hand, from_the_picture = examples("docs/analyst.md", "python")
    made = {}
    exec(by_hand, made)
    direct = judge(simulate(made["home"].updated({"battery.cost_per_kwh": 1600})))
    assert made["table"].shape == (21, 2)
    assert made["chart"].data[0].y[-1] == pytest.approx(direct.parts[-1].gain)
    assert (tmp_path / "battery.html").exists()

    (tmp_path / "home.toml").write_text(scenario_file.dumps(made["home"]), encoding="utf-8")
    axes = ("--x", "battery.cost_per_kwh=200:1600:21", "--y", "battery_gain")
    assert cli("sweep", "home.toml", *axes, "-o", "battery.png")[0] == 0
    exec(from_the_picture, made)
    assert made["saved"] == made["home"] and "production_kwh" in capsys.readouterr().out
    rows = cli("sweep", "battery.png", "--json")[1]
    assert [row["y"] for row in rows] == pytest.approx(list(made["table"]["battery_gain"]))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_file_and_to_a_heading_in_it(page):
    broken = []
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_every_picture_is_shown_and_is_small():
    shown = {(page.parent / link).resolve() for page in PAGES for link in links(page) if link.endswith(tuple(LARGEST))}
    assert shown == set(screenshot.PICTURES.resolve().iterdir())
    assert [picture.name for picture in shown if picture.stat().st_size > LARGEST[picture.suffix]] == []


@pytest.mark.parametrize("front", ["README.md", "docs/README.md"])
def test_the_front_pages_link_to_every_page(front):
    page = ROOT / front
    linked = {(page.parent / link).resolve() for link in links(page)}
    assert [other.name for other in PAGES[1:] if other != page and other.resolve() not in linked] == []


def test_the_walk_throughs_and_their_reference_name_controls_as_the_app_does():
    """On these pages, bold type is kept for words that stand on the screen."""
    texts = [message.id for message in translations.template() if isinstance(message.id, str)]
    on_screen = {text.replace("{currency}", "PLN") for text in texts} | {"PNG", "SVG", "CSV"}
    for name in ("homeowner", "installer", "analyst", "guide", "proposals", "charts"):
        words = " ".join(prose(ROOT / "docs" / f"{name}.md").split())
        labels = set(re.findall(r"\*\*(.+?)\*\*", words))
        assert labels and labels - on_screen == set(), name


def test_the_python_pages_examples_run_in_turn(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hours = pd.date_range("2025-01-01", periods=8760, freq="h", tz="Europe/Warsaw")
    pd.DataFrame({"Time": hours, "Consumption kWh": 0.5}).to_csv("meter.csv", index=False)
    made, printed = {}, []
    for example in examples("docs/python.md", "python"):
        exec(example, made)
        printed.append(capsys.readouterr().out.split())
    verdict, use, bought = printed
    assert verdict[-1] == "pays"
    assert float(use[0]) == pytest.approx(8760 * 0.5)
    assert tuple(map(float, bought)) in [(3.6, 14_900), (5.4, 19_900)]


def test_the_examples_run(cli, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(examples("README.md", "python")[0])
    assert len([float(word) for word in capsys.readouterr().out.split()]) == 2
    lines = [
        line for page in ("README.md", "docs/usage.md") for block in examples(page, "sh") for line in block.splitlines()
    ]
    commands = [
        shlex.split(line)[1:] for line in lines if line.startswith(("pvcore run", "pvcore plan", "pvcore report"))
    ]
    assert [cli(*command)[0] for command in commands] == [0, 0, 0, 0]
    assert comparison.loads(examples("docs/formats.md", "toml")[0].encode(), "example")[0].pv.kwp == 6.5
