"""Follow the manual's walk-throughs in Chromium, and take their pictures: `python -m tools.screenshot [NAME...]`.

The names are homeowner, installer, analyst, my-data and drag, which films the README's picture. Without one, all are
followed. The steps here are those of docs/NAME.md, so change both together.
The picture of the proposal needs Poppler's `pdftoppm` on PATH.
"""

import io
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from tools import driver
from tools.driver import choose, click, enter

PICTURES = driver.ROOT / "docs" / "pictures"
_WIDTH, _HEIGHT = 1280, 860  # of the browser's window, in pixels
_FILM_SIZE = (1040, 650)
_TALL = 3000  # a height at which no page has to scroll
_TABLET = driver.TABLET["viewport"]
_PAGE = "#F3F5F8"  # the light theme's background
_GAP = 16  # pixels around a part of a page, and between pictures that stand side by side
_INVERTER_FILE = driver.ROOT / "tests" / "readers" / "kinds" / "27-solaredge-polish.csv"
_PRICE_LIST = {
    "Basic": {"Panels (kWp)": "10 x 450", "Price with VAT (PLN)": "17900"},
    "Plus": {"Panels (kWp)": "14 x 450", "Price with VAT (PLN)": "23500"},
    "Storage": {"Panels (kWp)": "14 x 450", "Battery (kWh)": "10", "Price with VAT (PLN)": "41900"},
}


def with_palette(picture: Image.Image) -> Image.Image:
    """Reduce a picture to 256 colours. Each is the commonest of those that it stands for, so backgrounds stay true."""
    picture = picture.convert("RGB")
    reduced = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    pixels = np.asarray(picture).reshape(-1, 3)
    _colours, places, counts = np.unique(pixels @ (1 << 16, 1 << 8, 1), return_index=True, return_counts=True)
    entries, palette = np.asarray(reduced).ravel(), np.zeros((256, 3), np.uint8)
    for place in places[counts.argsort()]:
        palette[entries[place]] = pixels[place]
    reduced.putpalette(palette.tobytes())
    return reduced


def save(name: str, picture: Image.Image) -> None:
    """Write a picture to docs/pictures as a PNG with a palette, which keeps the file small."""
    path = PICTURES / f"{name}.png"
    with_palette(picture).save(path, optimize=True)
    print(f"{path.relative_to(driver.ROOT)}: {path.stat().st_size // 1000} kB")


def save_film(name: str, pictures: list[Image.Image], milliseconds: list[int]) -> None:
    """Write a looping GIF to docs/pictures. Its frames share one palette, so that each holds only what changed."""
    path = PICTURES / f"{name}.gif"
    width, height = _FILM_SIZE
    strip = Image.new("RGB", (width, height * len(pictures)))
    for index, picture in enumerate(pictures):
        strip.paste(picture.resize(_FILM_SIZE, Image.Resampling.LANCZOS), (0, index * height))
    strip = with_palette(strip)
    first, *rest = (strip.crop((0, top, width, top + height)) for top in range(0, strip.height, height))
    first.save(path, save_all=True, append_images=rest, duration=milliseconds, loop=0, optimize=True)
    print(f"{path.relative_to(driver.ROOT)}: {path.stat().st_size // 1000} kB")


def come_to_rest(page: Page) -> None:
    """Leave no control focused or under the pointer, and scroll to the top."""
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")
    page.evaluate("document.querySelectorAll('div, section').forEach(box => box.scrollTo(0, 0))")
    driver.settle(page)


def window(page: Page, height: int | None = None) -> Image.Image:
    """Photograph the whole window. With a `height` in pixels, the window is that tall for this picture only."""
    size = page.viewport_size
    assert size
    page.set_viewport_size({"width": size["width"], "height": height or size["height"]})
    come_to_rest(page)
    picture = Image.open(io.BytesIO(page.screenshot(animations="disabled")))
    page.set_viewport_size(size)
    return picture


def part(page: Page, *keys: str) -> Image.Image:
    """Photograph the containers with these keys, with a margin. The window is made tall, so that nothing is covered."""
    size = page.viewport_size
    assert size
    page.set_viewport_size({"width": size["width"], "height": _TALL})
    whole = window(page)
    boxes = [page.locator(f".st-key-{key}").evaluate("box => box.getBoundingClientRect().toJSON()") for key in keys]
    page.set_viewport_size(size)
    left, top = (min(box[edge] for box in boxes) for edge in ("left", "top"))
    right, bottom = (max(box[edge] for box in boxes) for edge in ("right", "bottom"))
    return side_by_side([whole.crop((left, top, right, bottom))], _PAGE)


def side_by_side(pictures: list[Image.Image], background: str) -> Image.Image:
    """Put pictures in a row, with a gap around each."""
    width = sum(picture.width + _GAP for picture in pictures) + _GAP
    height = max(picture.height for picture in pictures) + 2 * _GAP
    row = Image.new("RGB", (width, height), background)
    left = _GAP
    for picture in pictures:
        row.paste(picture, (left, _GAP))
        left += picture.width + _GAP
    return row


def pdf_page(pdf: Path, number: int) -> Image.Image:
    """Draw one page of a PDF. The first has the number 1."""
    command = ["pdftoppm", "-png", "-r", "80", "-f", str(number), "-l", str(number), str(pdf)]
    return Image.open(io.BytesIO(subprocess.run(command, check=True, capture_output=True).stdout))


def download(page: Page, button: str) -> Path:
    """Press a button that saves a file, and return where the browser has put that."""
    with page.expect_download() as saved:
        page.get_by_role("button", name=button).click()
    return saved.value.path()


def homeowner(page: Page) -> None:
    """Go from a town and a bill to the plan, and then check a quote."""
    click(page, "Make it my home")
    click(page, "What should I do?")
    enter(page, "Town", "Lublin")
    click(page, "A house")
    click(page, "Next")
    click(page, "Next")
    enter(page, "A usual bill (PLN)", "300")
    click(page, "1 month")
    choose(page, "Tariff, as your bill names it", "PGE G11")
    save("homeowner-bill", part(page, "step"))
    for label in ("Next", "south", "usual", "Next", "Show my answer"):
        click(page, label)
    save("homeowner-plan", window(page, 1000))

    for label in ("More", "Change my answers", "Is this offer good?", "Next", "Next", "Next", "Next"):
        click(page, label)
    enter(page, "Panels (kWp)", "12 x 450")
    enter(page, "Panels' price (PLN)", "21500")
    enter(page, "Battery (kWh)", "10")
    enter(page, "Battery's price (PLN)", "18000")
    click(page, "Show my answer")
    save("homeowner-verdict", window(page))
    save("homeowner-lines", part(page, "lines"))


def installer(page: Page) -> None:
    """Set up a price list and a company, describe a client, present the offers and make the proposal."""
    driver.go_to(page, "Compare")
    for name, boxes in _PRICE_LIST.items():
        click(page, "Add an offer")
        enter(page.locator(".st-key-cards"), "Name", name)
        for label, text in boxes.items():
            enter(page.locator(".st-key-cards"), label, text)
        click(page, "Done")
    click(page, "For installers: your company")
    enter(page, "Company", "Example Solar")
    click(page, "Keep the offers above as my price list")
    save("installer-company", part(page, "group-company"))

    click(page, "Next client")
    client = page.locator(".st-key-client")
    enter(client, "Client's name", "Kielce, ul. Przykładowa")
    enter(client, "Town", "Kielce")
    enter(client, "A usual bill (PLN)", "380")
    choose(client, "The roof faces", "south-east")
    click(client, "Add a roof plane")
    enter(page.locator(".st-key-room-0"), "Room for panels", "8")
    enter(page.locator(".st-key-room-1"), "Room for panels", "6")
    click(page.locator(".st-key-card-1"), "Propose")
    save("installer-client", part(page, "client", "cards"))

    page.set_viewport_size(_TABLET)
    click(page, "Present")
    save("installer-present", window(page))
    click(page, "Present")

    proposal = download(page, "Proposal (PDF)")
    save("installer-proposal", side_by_side([pdf_page(proposal, 1), pdf_page(proposal, 4)], "lightgrey"))


def analyst(page: Page) -> None:
    """Set a scenario, sweep the battery's price, save the chart, and open the saved picture again."""
    sidebar = page.get_by_test_id("stSidebar")
    enter(sidebar, "Town", "Lublin")
    enter(sidebar, "Panels (kWp)", "6")
    enter(sidebar, "Battery (kWh)", "10")

    driver.go_to(page, "Explore")
    choose(page, "Figure", "Gain from the battery")
    choose(page, "Draw as", "One line")
    choose(page, "Against", "battery price")
    enter(page, "From (PLN/kWh)", "200")
    enter(page, "To (PLN/kWh)", "1600")
    save("analyst-explore", window(page, 1040))

    slide = driver.save_chart(page.locator(".chart"), "PNG").path()
    save("analyst-slide", Image.open(slide).reduce(2))

    title = page.locator(".chart-title").inner_text()
    driver.go_to(page, "Payback")
    click(sidebar, "Save and share")
    page.locator(".st-key-opened input").set_input_files(
        {"name": "battery.png", "mimeType": "image/png", "buffer": slide.read_bytes()}
    )
    page.locator(".chart-title", has_text=title).wait_for()


def my_data(page: Page) -> None:
    """Upload an inverter's file, and show what its columns were taken for."""
    driver.go_to(page, "My data")
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(_INVERTER_FILE)
    page.locator(".balance").wait_for()
    save("my-data-columns", part(page, "columns"))


def drag(page: Page) -> None:
    """Film the storage slider being dragged up to 10 kWh, and then the price growth, as a GIF."""
    page.set_viewport_size(driver.DESKTOP["viewport"])
    page.evaluate("document.addEventListener('pvcore-frame', event => window.shown = Object.values(event.detail))")
    pictures, milliseconds = [window(page)], [1400]
    for label, steps, moves in (("Storage size", 60, range(2, 21, 2)), ("Price growth", 24, range(10, 15))):
        left, length, y, start = driver.thumb_travel(page, label)
        page.mouse.move(left + start * length, y)
        page.mouse.down()
        for step in moves:
            page.mouse.move(left + length * step / steps, y)
            value = float(driver.slider(page, label).input_value())
            page.wait_for_function("value => window.shown?.[0] === value", arg=value)
            page.wait_for_timeout(400)  # for the findings
            pictures.append(Image.open(io.BytesIO(page.screenshot())))
            milliseconds.append(160)
        page.mouse.up()
        driver.settle(page)
        pictures.append(window(page))
        milliseconds.append(2600)
    save_film("drag", pictures, milliseconds)


WALKS: dict[str, Callable[[Page], None]] = {
    "homeowner": homeowner,
    "installer": installer,
    "analyst": analyst,
    "my-data": my_data,
    "drag": drag,
}


def main(names: list[str]) -> None:
    """Follow each named walk-through in a new browser profile, from the app's first page."""
    if not set(names) <= WALKS.keys():
        sys.exit(f"Name any of these walk-throughs: {', '.join(WALKS)}.")
    if "installer" in names and not shutil.which("pdftoppm"):
        sys.exit("The picture of the proposal needs pdftoppm. Install Poppler (poppler-utils on Debian).")
    PICTURES.mkdir(exist_ok=True)
    with driver.serving() as (address, _process), sync_playwright() as playwright:
        browser = driver.launch(playwright)
        for name in names:
            with browser.new_context(
                viewport={"width": _WIDTH, "height": _HEIGHT}, locale="en-GB", timezone_id="Europe/Warsaw"
            ) as profile:
                WALKS[name](driver.open_page(profile.new_page(), address))


if __name__ == "__main__":
    main(sys.argv[1:] or list(WALKS))
