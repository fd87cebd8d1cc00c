"""The package as others get it: installed outside the checkout. Its dependencies are this environment's."""

import json
import shutil
import subprocess
import sys

import pypdf
import pytest
from playwright.sync_api import expect

from pvcore import simulate
from pvdash.words.i18n import _, using_language
from tools import driver

PIP = [sys.executable, "-m", "pip", "-q"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]
IMPORT_RELEASED_NAMES = """
import re, sys
for module, *entries in map(str.split, sys.stdin):
    for entry in entries:
        exec(f"from {module} import {re.split('[.(]', entry)[0]}", {})
"""


@pytest.fixture(params=["wheel", "git"])
def source(request, tmp_path):
    if request.param == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "-w", tmp_path, driver.ROOT], check=True)
        return next(tmp_path.glob("*.whl"))
    if not (driver.ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("not a git checkout")
    return f"git+{driver.ROOT.as_uri()}"


def follow_the_guide_to_the_plan(page):
    """Give a town and a bill, and leave the rest as it is. Labels are looked up in the language being spoken."""

    def press(label):
        page.get_by_role("button", name=_(label), exact=True).click()

    page.locator(".st-key-pages").get_by_test_id("stPopoverButton").click()
    press("Describe my home step by step")
    press("What should I do?")
    page.locator(".st-key-step-home").get_by_label(_("Town"), exact=True).fill("Lublin")
    press("Next")
    page.locator(".st-key-step-have").get_by_text(_("I don't know"), exact=True).click()  # the heating
    press("Next")
    page.get_by_label(_("A usual bill ({currency})", currency="zł"), exact=True).fill("300")
    press("Next")
    page.locator(".st-key-step-roof").wait_for()
    press("Next")
    press("Show my answer")


def test_it_runs_plans_proposes_and_serves_in_polish(source, tmp_path, monkeypatch, visit, poland):
    target = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", target, source], check=True)
    monkeypatch.setenv("PYTHONPATH", str(target))
    command = [sys.executable, str(target / "bin" / "pvcore")]

    released = (driver.ROOT / "tests" / "fixtures" / "8068fd3" / "names.txt").read_bytes()
    subprocess.run([sys.executable, "-c", IMPORT_RELEASED_NAMES], input=released, cwd=tmp_path, check=True)

    printed = subprocess.run([*command, "run", "--json"], cwd=tmp_path, check=True, capture_output=True).stdout
    assert json.loads(printed)["npv"] == pytest.approx(simulate(poland()).npv)

    asked = ["plan", "--fix", "pv=4.5", "--without", "battery", "--without", "tariff", "--json"]
    printed = subprocess.run([*command, *asked], cwd=tmp_path, check=True, capture_output=True).stdout
    assert json.loads(printed)["npv"] == pytest.approx(simulate(poland(pv__kwp=4.5)).npv)

    (tmp_path / "c.toml").write_text('format = "company-1"\nname = "Firm"\npublic_address = "https://a.example"')
    report = ["report", "--company-file", "c.toml", "--set", "site.town=Radom", "--language", "pl", "-o", "r.pdf"]
    subprocess.run([*command, *report], cwd=tmp_path, check=True)
    text = " ".join(each.extract_text() for each in pypdf.PdfReader(tmp_path / "r.pdf").pages)
    assert "Autokonsumpcja" in text and "https://a.example/" in text
    with using_language("pl"):
        assert _("Your solar proposal") in text and _("Date and signature") in text

    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "solar/pv")
    with driver.serving(command, tmp_path) as (address, _process):
        old_link = (driver.ROOT / "tests" / "fixtures" / "format-1.link").read_text().strip()
        page = visit(f"solar/pv/energy?s={old_link}", address, locale="pl-PL")  # which fails if telemetry was left on
        driver.click(page, "Dlaczego? Zobacz poprawki (po angielsku)")
        expect(page.locator(".st-key-changed")).to_contain_text("Battery losses")
        driver.drag(page, "Magazyn", 0.5, release=False)
        expect(page.locator(".change").first).to_be_visible()
        page.mouse.up()
        driver.settle(page)
        assert driver.linked(page).battery.capacity_kwh == 15
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)

        with using_language("pl"):
            follow_the_guide_to_the_plan(page)
            expect(page.locator(".card.step").last).to_contain_text(_("Worth paying up to"))
        home = driver.linked(page)
        assert "/solar/pv/size?" in page.url and home.site.town.startswith("Lublin") and home.demand.bill == 300
    assert not list(target.rglob("*.nbi")), "compiled loops belong in the user's cache"
