"""What the app leaves in a browser, and what a visitor downloads from it. The steps name the release's controls."""

from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Locator, Page, sync_playwright

from pvdash import clients, homes
from pvdash.project.saving import parts_of
from pvfiles import comparison, links
from tools import driver
from tools.driver import click, enter
from tools.release_fixtures import Record, write_records
from tools.release_fixtures.scenarios import built, file_record, link_record, picture_record, records, small_logo

_A_DAY_KWH = [0.2] * 6 + [0.5] * 11 + [0.9] * 7
_PRICE_LIST = {
    "Basic": {"Panels (kWp)": "10 x 450", "Price with VAT (PLN)": "17900"},
    "Z magazynem": {"Panels (kWp)": "14 x 450", "Battery (kWh)": "10", "Price with VAT (PLN)": "41900"},
}


def saved_in_a_browser(folder: Path) -> list[Record]:
    """Make each visit in a new browser profile, and record all that it saved. The storage goes into browser.json."""
    visits = {"homeowner": _homeowner, "readings": _with_readings, "installer": _installer}
    saved, storages = [], {}
    with driver.serving() as (address, _process), sync_playwright() as playwright:
        browser = driver.launch(playwright)
        for name, visit in visits.items():
            page = browser.new_context(**driver.DESKTOP).new_page()
            saved += visit(page, address, folder)
            storages[name] = page.evaluate("({ ...localStorage })")
            saved += _stored_records(name, storages[name])
    write_records(folder / "browser.json", storages)
    return saved


def _stored_records(visit: str, storage: dict[str, str]) -> Iterator[Record]:
    for key, text in sorted(storage.items()):
        if key == "pvcore.home" and (project := homes.loads(text).project):
            yield {"name": f"remembered home ({visit})", **records(*parts_of(project)[:2]), "home": text}
        elif key.startswith("pvcore.client."):
            client = clients.loads(text)
            yield {"name": client.name, **records(*parts_of(client.opened())[:2]), "client": text}


def _download(button: Locator, path: Path | None = None) -> Path:
    with button.page.expect_download() as download:
        button.click()
    if path:
        download.value.save_as(path)
    driver.settle(button.page)
    return path or download.value.path()


def _picture(page: Page, path: Path) -> Record:
    """Save the page's first chart, in the format that the path ends in."""
    driver.save_chart(page.locator(".chart").first, path.suffix[1:].upper()).save_as(path)
    driver.settle(page)
    return picture_record(path)


def _upload(page: Page, selector: str, name: str, content: bytes) -> None:
    page.locator(f"{selector} input[type=file]").set_input_files({"name": name, "mimeType": "", "buffer": content})
    page.get_by_text(name).first.wait_for()
    driver.settle(page)


def _open_readings(page: Page) -> None:
    scenario, _options = built({"set": {"site.town": "Opole"}, "every_day": {"demand_kwh": _A_DAY_KWH}})
    click(page, "Save and share")
    _upload(page, ".st-key-opened", "own.toml", comparison.dumps(scenario, {}).encode())


def _homeowner(page: Page, address: str, folder: Path) -> list[Record]:
    """Go through the guide with two offers, drag a slider, and save in every way."""
    driver.open_page(page, address)
    for label in ("Make it my home", "Is this offer good?"):
        click(page, label)
    enter(page, "Town", "Gdańsk")
    for label in ("Next", "Next"):
        click(page, label)
    enter(page, "A usual bill (PLN)", "520")
    for label in ("Next", "south-west", "Next"):
        click(page, label)
    enter(page, "Panels (kWp)", "6.3")
    enter(page, "Panels' price (PLN)", "24000")
    for label in ("Show my answer", "Add another offer", "One sum"):
        click(page, label)
    for label, text in {"Price of it all (PLN)": "58000", "Panels (kWp)": "9.9", "Battery (kWh)": "15"}.items():
        enter(page, label, text)
    click(page, "Show my answer")
    saved = [_picture(page, folder / "browser-compare.svg")]
    driver.go_to(page, "Payback")
    driver.drag(page, "Self-consumption", 0.4)
    driver.settle(page)
    saved.append(_picture(page, folder / "browser-payback.png"))
    click(page, "Save and share")
    link = page.get_by_test_id("stCode").inner_text().partition("&s=")[2]
    saved.append({"name": "shared link", **link_record(link)})
    file = _download(page.get_by_role("button", name="Save to a file"))
    saved.append({"name": "downloaded file", **file_record(file.read_text(encoding="utf-8"))})
    return saved


def _with_readings(page: Page, address: str, folder: Path) -> list[Record]:
    """Save a chart on Explore, then load readings and leave a step out of the plan."""
    scenario, _options = built({"preset": "portugal-2026", "set": {"site.town": "Évora"}})
    driver.open_page(page, f"{address}/explore?s={links.encode(scenario)}")
    click(page, "Gain by self-consumption and battery")
    picture = _picture(page, folder / "browser-explore.svg")
    _open_readings(page)
    driver.go_to(page, "Plan")
    click(page, "Leave out")
    return [picture]


def _installer(page: Page, address: str, folder: Path) -> list[Record]:
    """Set up a company with a price list, serve two clients, and save them all to a file."""
    driver.open_page(page, f"{address}/compare")
    for name, boxes in _PRICE_LIST.items():
        click(page, "Add an offer")
        for label, text in {"Name": name, **boxes}.items():
            enter(page.get_by_test_id("stMain"), label, text)
        click(page, "Done")
    click(page, "For installers: your company")
    enter(page, "Company", "Słońce & Syn")
    enter(page, "VAT in your prices (%)", "8")
    _upload(page, ".st-key-company-logo", "logo.png", small_logo())
    click(page, "Keep the offers above as my price list")

    click(page, "Next client")
    _open_readings(page)
    form = page.locator(".st-key-client")
    enter(form, "Client's name", "Dom z licznikiem")

    click(page, "Next client")
    typed = {"Client's name": "Dom przy <Polnej>", "Town": "Kielce", "A usual bill (PLN)": "380"}
    for label, text in (typed | {"Client's address": "ul. Polna 7", "Private note": "Call in May"}).items():
        form.get_by_label(label, exact=True).fill(text)
        page.keyboard.press("Control+Enter")
        driver.settle(page)
    page.locator(".st-key-do-propose-1 button").click()
    click(page.locator(".st-key-card-0"), "Edit")
    enter(page, "Price with VAT (PLN)", "6000")  # so low that it is asked about
    click(page, "Done")
    click(page, "It is right. Show the answer")
    page.locator(".clients .toggle").click()
    _download(page.get_by_text("Save all to a file").first, folder / "clients.json")
    return []
