"""The page follows a slider before it is released, and never shows a wrong or an older answer."""

import re
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

from pvcore import simulate
from pvcore.basics.series import pack
from pvdash.words import formats
from pvfiles import comparison, links
from tools import driver

SLIDERS = {
    "Self-consumption": "demand.self_consumption",
    "Storage size": "battery.capacity_kwh",
    "Price growth": "finance.price_growth",
    "Discount rate": "finance.discount_rate",
}
SKETCHED = "document.querySelector('.chart').frame.figure.data.map(trace => trace.y)"
PLOTTED = "document.querySelector('.js-plotly-plot').data.map(trace => trace.y)"


def value_of(page, label):
    return float(driver.slider(page, label).input_value())


def expect_gain(page, scenario):
    gain = formats.rounded_money(simulate(scenario).npv, "PLN")
    expect(driver.figure(page, "Gain in today's money")).to_have_text(gain)


def hold(page, label, share):
    """Returns the slider's value once the frame for it is on the screen."""
    page.evaluate("document.addEventListener('pvcore-frame', event => window.shown = event.detail)")
    driver.drag(page, label, share, release=False)
    value = value_of(page, label)
    page.wait_for_function("([key, value]) => window.shown?.[key] === value", arg=[SLIDERS[label], value])
    return value


def release(page):
    page.mouse.up()
    expect(page.locator(".sketched")).to_have_count(0)
    driver.settle(page)


@pytest.mark.everyday
def test_the_last_frame_is_the_page_after_release_and_the_models_answer(visit, poland):
    scenario = poland(battery__capacity_kwh=5)
    page = visit(f"?s={links.encode(scenario)}")
    for label, key in SLIDERS.items():
        address, before = page.url, page.evaluate(PLOTTED)
        scenario = scenario.updated({key: hold(page, label, 0.45)})
        expect_gain(page, scenario)
        expect(page.locator(".answer .waiting")).to_have_count(0)  # the findings follow once the finger rests
        curves, texts = (
            page.evaluate(SKETCHED),
            page.locator(".answer, [data-live=figures-key], .shares").all_inner_texts(),
        )
        assert page.url == address and curves != before
        assert curves[1] == pytest.approx(np.cumsum(simulate(scenario).cash_flows), abs=0.001)
        release(page)
        assert (
            page.evaluate(PLOTTED),
            page.locator(".answer, [data-live=figures-key], .shares").all_inner_texts(),
        ) == (curves, texts)
        assert page.url != address


def test_no_older_answer_lands_after_a_newer_one_even_across_page_runs(visit, poland):
    """A price-aware battery is slow, so requests and page runs overlap. The price rises with each step."""
    scenario = poland(battery__capacity_kwh=1, battery__strategy="price-aware")
    page = visit(f"?s={links.encode(scenario)}")
    page.evaluate("""() => {
        window.prices = [];
        const look = () => {
            prices.push(Number(document.querySelector('.figure dd').textContent.replace(/\\D/g, '')));
            requestAnimationFrame(look);
        };
        look();
    }""")
    for share in np.arange(0.1, 0.95, 0.1):
        driver.drag(page, "Storage size", share)
        page.wait_for_timeout(150)
    expect_gain(page, scenario.updated({"battery.capacity_kwh": value_of(page, "Storage size")}))
    driver.settle(page)
    prices = page.evaluate("window.prices")
    assert prices == sorted(prices) and len(set(prices)) > 2


def test_hourly_flows_and_the_offers_curves_follow_too(visit, poland):
    options = {"small": poland(pv__kwp=3), "large": poland(pv__kwp=8)}
    page = visit(f"energy?s={links.encode(poland(), options)}")
    result = simulate(poland(battery__capacity_kwh=hold(page, "Storage size", 0.5)))
    expect(driver.figure(page, "From the grid")).to_have_text(formats.kwh(result.years[0]["import_kwh"]))
    flows = page.evaluate(SKETCHED)
    release(page)
    assert page.evaluate(PLOTTED) == flows

    driver.go_to(page, "Compare")
    growth = hold(page, "Price growth", 0.8)
    gains = [simulate(option.updated({"finance.price_growth": growth})).npv for option in options.values()]
    assert [curve[-1] for curve in page.evaluate(SKETCHED)[:2]] == pytest.approx(gains, abs=0.001)


def test_a_refused_value_is_explained_at_once_and_leaves_the_answer_as_it_was(visit, portugal):
    page = visit(f"?s={links.encode(portugal(billing__scheme='sell-all'))}")
    before = page.locator(".answer").inner_text()
    hold(page, "Storage size", 0.5)
    expect(page.locator(".answer")).to_contain_text("nothing to store")
    page.mouse.up()
    expect(page.locator(".answer")).to_have_text(before, use_inner_text=True)


def test_frames_use_uploaded_data(visit, poland, tmp_path):
    own = poland(measured__demand_kwh=pack(np.full(8760, 0.8)))
    (tmp_path / "own.toml").write_text(comparison.dumps(own, {}))
    page = visit()
    driver.click(page, "Save and share")
    page.locator("input[type=file]").set_input_files(tmp_path / "own.toml")
    expect_gain(page, own)
    driver.settle(page)
    expect_gain(page, own.updated({"battery.capacity_kwh": hold(page, "Storage size", 0.5)}))


def test_keys_and_a_finger_move_the_answer(visit, poland):
    page = visit(**driver.PHONE, color_scheme="dark")
    for part in (".answer h1", ".st-key-chart-cash-flow .plot"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= page.locator(".st-key-sliders").bounding_box()["y"]
    thumb = driver.slider(page, "Storage size")
    box, screen = thumb.bounding_box(), page.context.new_cdp_session(page)
    for kind, moved in (("touchStart", 9), ("touchMove", 30), ("touchMove", 60)):
        finger = {"x": box["x"] + moved, "y": box["y"] + box["height"] / 2}
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    expect(page.locator(".sketched").first).to_be_visible()
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    driver.settle(page)
    kwh = value_of(page, "Storage size")
    expect(thumb).to_have_accessible_name(re.compile("Storage size"))
    thumb.press("ArrowRight")
    expect_gain(page, poland(battery__capacity_kwh=kwh + 0.5))


def test_the_first_four_tab_presses_reach_the_sliders_and_each_says_its_value(visit, poland):
    page = visit(f"?s={links.encode(poland(battery__capacity_kwh=7.3))}")
    for label, spoken in zip(SLIDERS, ("32%", "7.3 kWh", "2.5%", "6%"), strict=True):
        page.keyboard.press("Tab")
        expect(driver.slider(page, label)).to_be_focused()
        expect(driver.slider(page, label)).to_have_attribute("aria-valuetext", spoken)
    expect(driver.slider(page, "Self-consumption")).to_have_accessible_description(re.compile("habits: up to 45%"))
    for _ in range(4):
        page.keyboard.press("ArrowLeft")
    expect_gain(page, poland(battery__capacity_kwh=7.3, finance__discount_rate=0.04))


def test_a_laptop_shows_verdict_chart_and_all_sliders_at_once(visit):
    page = visit(viewport={"width": 1366, "height": 768})
    chart = page.locator(".st-key-chart-cash-flow .plot").bounding_box()
    assert chart["y"] + chart["height"] <= page.locator(".st-key-sliders").bounding_box()["y"]
    for label in SLIDERS:
        expect(driver.slider(page, label)).to_be_in_viewport(ratio=1)


def test_without_the_channel_sliders_work_on_release_and_then_it_reconnects(visit, poland):
    page, cut = visit(), [True]
    page.route_web_socket("**/live", lambda socket: socket.close() if cut else socket.connect_to_server())
    driver.open_page(page, page.url)
    page.evaluate("document.addEventListener('pvcore-frame', () => window.hadFrame = true)")
    driver.drag(page, "Storage size", 0.5)
    expect_gain(page, poland(battery__capacity_kwh=15))
    assert not page.evaluate("window.hadFrame")
    driver.settle(page)
    cut.clear()
    expect_gain(page, poland(battery__capacity_kwh=hold(page, "Storage size", 0.2)))


def test_it_is_live_under_streamlit_run_and_a_base_path(visit, poland):
    flags = ["run", "app.py", "--server.headless=true", "--server.baseUrlPath=solar/pv", "--server.port"]
    with driver.serving([sys.executable, "-m", "streamlit"], flags=flags) as (address, _process):
        page = visit("solar/pv/", address)
        expect_gain(page, poland(battery__capacity_kwh=hold(page, "Storage size", 0.5)))
