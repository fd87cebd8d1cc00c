"""Take the README's picture, of a slider being dragged: `python -m tools.screenshot`."""

import io

from PIL import Image
from playwright.sync_api import sync_playwright

from pvcore import Scenario
from pvcore.io import links
from tools import driver

_HOME = {"site.town": "Radom", "demand.bill": 800, "demand.bill_months": 2, "battery.capacity_kwh": 2}
_SHARES = (0.12, 0.2, 0.28, 0.36, 0.44, 0.52, 0.6, 0.68, 0.76)

if __name__ == "__main__":
    with driver.serving() as (address, _process), sync_playwright() as playwright:
        page = driver.launch(playwright).new_page(viewport={"width": 1366, "height": 800}, locale="en-GB")
        driver.open_page(page, f"{address}/?s={links.encode(Scenario.preset().updated(_HOME))}")
        track = driver.slider(page, "Storage size").bounding_box()
        assert track
        driver.drag(page, "Storage size", 0.07, release=False)
        frames = []
        for share in _SHARES:
            page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2)
            page.wait_for_timeout(1200)
            frames.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    palette = frames[-1].quantize(96, Image.Quantize.FASTOCTREE)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    pauses = [1200, *[350] * (len(others) - 1), 2000]
    first.save(driver.ROOT / "docs" / "payback.gif", save_all=True, append_images=others, duration=pauses, loop=0)
