"""Take the README's picture: `python -m tools.screenshot`."""

from playwright.sync_api import sync_playwright

from tools import driver

if __name__ == "__main__":
    with driver.serving() as (address, _process), sync_playwright() as playwright:
        page = driver.open_page(driver.launch(playwright).new_page(**driver.DESKTOP), address)
        page.wait_for_selector(".js-plotly-plot .scatterlayer .trace")
        page.screenshot(path=driver.ROOT / "docs" / "payback.png")
