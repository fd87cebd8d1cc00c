import io
import xml.etree.ElementTree as ET

import openpyxl
import pandas as pd
import pypdf
import pytest
from PIL import Image
from playwright.sync_api import expect

from pvcore import simulate
from pvcore.basics.series import pack
from pvdash.words import formats
from pvfiles import comparison, links
from tests.cases import hours
from tools import driver

GAIN = "Gain in today's money"
NAMES = ["=1+1", "<b>x</b>", '#read("x")', "$a$", "[x](y)"]


def chart_file(chart, kind):
    return driver.save_chart(chart, kind).path().read_bytes()


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_bytes()


def open_file(page, name, content):
    page.locator(".st-key-opened input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content}
    )


def test_a_link_and_a_file_give_the_same_npv_on_a_restarted_server(visit, poland):
    with_data = poland(measured__demand_kwh=pack(hours(rest=0.4)), pv__kwp=3)
    with driver.serving() as (address, _process):
        page = visit(address=address)
        driver.drag(page, "Storage size", 0.3)
        expect(page.locator(".answer")).to_contain_text("kWh battery")
        driver.settle(page)
        page.get_by_label("Panels (kWp)", exact=True).fill("7.5")
        page.keyboard.press("Enter")
        expect(page.locator(".answer")).to_contain_text("7.5 kWp")
        page.get_by_text("Save and share").click()
        driver.settle(page)
        link, npv = (
            page.get_by_test_id("stCode").inner_text(),
            driver.figure(page, GAIN).inner_text(),
        )
        open_file(page, "mine.toml", comparison.dumps(with_data, {}).encode())
        expect(page.locator(".answer")).to_contain_text("3 kWp")
        driver.settle(page)
        saved = downloaded(page, page.get_by_role("button", name="Save to a file"))
    assert link.startswith(address)
    with driver.serving() as (address, _process):
        page = visit(f"?{link.split('?')[1]}", address)
        expect(driver.figure(page, GAIN)).to_have_text(npv)
        page.get_by_text("Save and share").click()
        open_file(page, "saved.toml", saved)
        expect(driver.figure(page, GAIN)).to_have_text(formats.rounded_money(simulate(with_data).npv, "PLN"))


def test_a_bad_file_is_named_literally_and_the_scenario_stays(visit, poland):
    page = visit(f"?s={links.encode(poland(pv__kwp=7))}")
    page.get_by_text("Save and share").click()
    open_file(page, "$a$ [x](y) **b**.toml", b"[pv")
    expect(page.get_by_test_id("stMain")).to_contain_text("'$a$ [x](y) **b**.toml' is not valid TOML")
    expect(page.locator(".answer")).to_contain_text("7 kWp")


@pytest.mark.everyday
def test_all_downloads_work_and_show_names_literally(visit, poland):
    options = {name: poland(pv__kwp=3 + index) for index, name in enumerate(NAMES)}
    page = visit(f"compare?s={links.encode(options[NAMES[0]], options)}")
    chart = page.locator(".st-key-chart-options")
    assert set(NAMES) <= set(chart.locator(".annotation-text").all_text_contents())
    expect(page.locator(".card h3")).to_have_text(NAMES)

    assert Image.open(io.BytesIO(chart_file(chart, "PNG"))).width == 2400
    texts = list(ET.fromstring(chart_file(chart, "SVG")).itertext())
    assert set(NAMES) <= set(texts) and any("ends highest" in text for text in texts)
    table = pd.read_csv(io.BytesIO(chart_file(chart, "CSV")), encoding="utf-8-sig")
    assert list(table.columns) == ["Year", *(f"{name} (PLN)" for name in ["'=1+1", *NAMES[1:]]), "At the start of"]

    driver.click(page, "For installers: your company")
    driver.enter(page, "Company", "Żółw & syn")
    page.locator(".st-key-company-logo input[type=file]").set_input_files(
        {"name": "logo.png", "mimeType": "image/png", "buffer": b"no"}
    )
    expect(page.get_by_test_id("stMain")).to_contain_text("is not an image")
    driver.settle(page)
    report = pypdf.PdfReader(io.BytesIO(downloaded(page, page.get_by_role("button", name="Proposal (PDF)"))))
    assert "Żółw & syn" in report.pages[0].extract_text()
    book = openpyxl.load_workbook(
        io.BytesIO(downloaded(page, page.get_by_role("button", name="Workbook"))), read_only=True
    )
    assert [row[0].value for row in book["Options"]["A2:A6"]] == NAMES
