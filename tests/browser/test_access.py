"""WCAG 2.2 AA, as far as axe-core can tell."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pvadvice.risk.unknowns import mark_unknown
from pvdash.session.route import STEPS
from pvdash.views.shell import PAGES
from pvfiles import links
from tools import driver

LEVEL_AA = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}


def tall(device):
    """In a short window, axe takes a button that has yet to scroll out from behind the sliders for a crowded one."""
    return device | {"viewport": device["viewport"] | {"height": 3000}}


def faults(page):
    violations = Axe().run(page, options=LEVEL_AA).response["violations"]
    return {
        (each["id"], node["html"][:150], node["failureSummary"][-250:]) for each in violations for node in each["nodes"]
    }


@pytest.mark.parametrize(
    ("theme", "device"), [("light", driver.PHONE), ("dark", driver.DESKTOP)], ids=["light", "dark"]
)
def test_the_guide_payback_and_plan_have_no_fault(visit, server, poland, theme, device):
    home = poland(
        pv__existing=True, pv__added_kwp=3, battery__capacity_kwh=20, quote__price=52000, car__km_per_year=9000
    )
    home = mark_unknown(home.updated({"heating.system": "heat-pump", "finance.loan_share": 1}), "direction")
    page = visit(color_scheme=theme, **tall(device))
    found = faults(page)
    driver.open_page(page, f"{server}/?s={links.encode(home)}&goal=offer&guide=goal")
    for label in ("Is this offer good?", *["Next"] * (len(STEPS) - 3), "Show my answer", "Plan"):
        found |= faults(page)
        driver.click(page, label)
    assert "/size" in page.url
    found |= faults(page)
    driver.open_page(page, f"{server}/?s={links.encode(poland())}&goal=plan&guide=money")
    assert found | faults(page) == set()


@pytest.mark.parametrize("device", [driver.DESKTOP, driver.PHONE], ids=["desktop", "phone"])
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_no_page_has_a_fault(visit, server, theme, device):
    page = visit(color_scheme=theme, **tall(device))
    page.get_by_role("slider", name="Storage size").fill("10")  # so that there are changes, and a warning
    expect(page.locator(".change").first).to_be_visible()
    driver.settle(page)
    for tool in ("Why?", "Assumptions", "Save"):
        driver.click(page, tool)
    found = {}
    for name in PAGES.values():
        driver.go_to(page, str(name))
        found |= dict.fromkeys(faults(page), str(name))
    assert found == {}
