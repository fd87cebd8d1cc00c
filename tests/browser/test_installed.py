"""The package as others get it: installed outside the checkout. Its dependencies are this environment's."""

import json
import shutil
import subprocess
import sys

import pypdf
import pytest
from playwright.sync_api import expect

from pvcore import simulate
from tools import driver

PIP = [sys.executable, "-m", "pip", "-q"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture(params=["wheel", "git"])
def source(request, tmp_path):
    if request.param == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "-w", tmp_path, driver.ROOT], check=True)
        return next(tmp_path.glob("*.whl"))
    if not (driver.ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("not a git checkout")
    return f"git+{driver.ROOT.as_uri()}"


def test_it_runs_reports_and_serves_in_polish(source, tmp_path, monkeypatch, visit, poland):
    target = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", target, source], check=True)
    monkeypatch.setenv("PYTHONPATH", str(target))
    command = [sys.executable, str(target / "bin" / "pvcore")]

    printed = subprocess.run([*command, "run", "--json"], cwd=tmp_path, check=True, capture_output=True).stdout
    assert json.loads(printed)["npv"] == pytest.approx(simulate(poland()).npv)
    (tmp_path / "c.toml").write_text('format = "company-1"\nname = "Firm"\npublic_address = "https://a.example"')
    report = ["report", "--company-file", "c.toml", "--set", "site.town=Radom", "--language", "pl", "-o", "r.pdf"]
    subprocess.run([*command, *report], cwd=tmp_path, check=True)
    text = " ".join(each.extract_text() for each in pypdf.PdfReader(tmp_path / "r.pdf").pages)
    assert "Autokonsumpcja" in text and "https://a.example/" in text
    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "solar/pv")
    with driver.serving(command, tmp_path) as (address, _process):
        old_link = (driver.ROOT / "tests" / "fixtures" / "format-1.link").read_text().strip()
        page = visit(f"solar/pv/energy?s={old_link}", address, locale="pl-PL")  # which fails if telemetry was left on
        driver.click(page, "Dlaczego? Zobacz poprawki (po angielsku)")
        expect(page.locator(".st-key-changed")).to_contain_text("Battery losses")
        driver.drag(page, "Magazyn", 0.5, release=False)
        expect(page.locator(".sketched")).to_be_visible()
        page.mouse.up()
        driver.settle(page)
        assert driver.linked(page).battery.capacity_kwh == 15
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)
    assert not list(target.rglob("*.nbi")), "compiled loops belong in the user's cache"
