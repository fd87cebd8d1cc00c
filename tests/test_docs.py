import re
import shlex
from pathlib import Path

import pytest

from pvcore import judge, simulate
from pvcore.io import comparison
from tools import settings_page, studies_table, validation_page

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, kind):
    return re.findall(f"```{kind}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_settings_page_is_current():
    assert settings_page.PAGE.read_text(encoding="utf-8") == settings_page.page(), "run python -m tools.settings_page"


def test_the_validation_page_is_current():
    files = ROOT.parent / "shared" / "samples"
    written = validation_page.PAGE.read_text(encoding="utf-8").splitlines()
    if not files.exists():
        files, written = None, [line for line in written if not (line.startswith("|") and "†" in line)]
    assert validation_page.page(files).splitlines() == written, "run python -m tools.validation_page"


def test_the_count_of_the_papers_figures_is_current():
    assert studies_table.table() in studies_table.PAGE.read_text(encoding="utf-8"), "run python -m tools.studies_table"


def test_the_analysts_example_goes_from_a_scenario_to_a_table_and_a_chart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made = {}
    exec(examples("docs/charts.md", "python")[0], made)
    direct = judge(simulate(made["home"].updated({"battery.cost_per_kwh": 1600, "battery.capacity_kwh": 10})))
    assert made["table"].shape == (12, 3)
    assert made["chart"].data[1].y[-1] == pytest.approx(direct.parts[-1].gain)
    assert (tmp_path / "battery.html").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_examples_run(cli, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(examples("README.md", "python")[0])
    assert len([float(word) for word in capsys.readouterr().out.split()]) == 2
    exec(examples("docs/usage.md", "python")[0])
    assert capsys.readouterr().out.endswith("pays\n")
    lines = [
        line for page in ("README.md", "docs/usage.md") for block in examples(page, "sh") for line in block.splitlines()
    ]
    commands = [
        shlex.split(line)[1:] for line in lines if line.startswith(("pvcore run", "pvcore plan", "pvcore report"))
    ]
    assert [cli(*command)[0] for command in commands] == [0, 0, 0, 0]
    assert comparison.loads(examples("docs/formats.md", "toml")[0].encode(), "example")[0].pv.kwp == 6.5
