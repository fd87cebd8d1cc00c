"""The Plan page in a browser: what is in view, and what a drag does before and after it is let go."""

import pytest
from playwright.sync_api import expect

from pvcore import plan, simulate
from pvdash.words import formats
from pvfiles import links
from tests.browser.test_live import hold, release
from tools import driver


def gain(result):
    return formats.rounded_money(result.npv, "PLN")


@pytest.mark.parametrize("language", ["en", "pl"])
def test_the_figures_the_chart_the_ladder_and_three_steps_are_in_view_together(visit, poland, language):
    page = visit(f"size?lang={language}&s={links.encode(poland(demand__annual_kwh=9000))}")
    sliders_top = page.locator(".st-key-sliders").bounding_box()["y"]
    for part in ("[data-live=figures-key]", ".st-key-chart-cash-flow", "[data-live=step-2]", ".st-key-ladder"):
        box = page.locator(part).bounding_box()
        assert 0 < box["y"] < box["y"] + box["height"] <= sliders_top, part


@pytest.mark.everyday
def test_a_drag_moves_the_held_steps_and_letting_go_plans_again(visit, poland):
    page, held = visit("size"), plan(poland())
    changes = {"finance.discount_rate": hold(page, "Discount rate", 0.8)}
    whole, free = (simulate(rung.result.scenario.updated(changes)) for rung in held.ladder[::-1])
    expect(page.locator(".answer h1")).to_contain_text("Provisional")
    for part in (".answer h1", "[data-live=figures-key]", "[data-live=rung-1]"):
        expect(page.locator(part)).to_contain_text(gain(whole))
    expect(page.locator("[data-live=step-1]")).to_contain_text(formats.rounded_money(whole.npv - free.npv, "PLN"))
    traces = page.evaluate("document.querySelector('.st-key-chart-cash-flow .chart').frame.figure.data")
    assert pytest.approx(whole.npv, abs=0.01) in [trace["y"][-1] for trace in traces]

    release(page)
    driver.settle(page)
    again = plan(poland().updated(changes))
    assert again.price < held.price
    expect(page.locator(".answer h1")).to_contain_text(gain(again))
    expect(page.locator(".answer h1")).not_to_contain_text("Provisional")


def test_the_storage_slider_adds_a_card_while_it_is_held(visit):
    page = visit("size")
    kwh = hold(page, "Storage size", 1 / 3)
    expect(page.locator("[data-live=step-2]")).to_contain_text(f"3. Buy a {kwh:g} kWh battery")
    release(page)
    driver.settle(page)
    expect(page.locator(".st-key-card-2")).to_contain_text("You chose this step")
