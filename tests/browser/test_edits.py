"""No edit is lost, however fast it is made and whatever the connection does."""

import random

import pytest
from playwright.sync_api import expect

from pvcore import simulate
from pvdash.words import formats
from pvfiles import comparison, links
from tools import driver
from tools.proxy import Proxy

BOXES = {  # each with its setting, and the values that are tried
    "Battery (kWh)": ("battery.capacity_kwh", [half / 2 for half in range(1, 40)]),
    "Panels (kWp)": ("pv.kwp", [tenth / 10 for tenth in range(30, 99)]),
    "Electricity use (kWh/year)": ("demand.annual_kwh", range(3000, 9000, 50)),
    "Tilt (°)": ("pv.tilt", range(10, 60)),
}
SLIDERS = {
    "Storage size": "battery.capacity_kwh",
    "Price growth": "finance.price_growth",
    "Discount rate": "finance.discount_rate",
}
SIDES = {"south": 180, "south-west": 225, "west": 270, "east": 90}


@pytest.fixture
def line(server):
    with Proxy(server) as proxy:
        yield proxy


def box(page, label):
    return page.get_by_label(label, exact=True)


def type_in(page, label, text, key="Enter"):
    box(page, label).click()
    page.keyboard.press("Control+a")
    page.keyboard.type(text)
    page.keyboard.press(key)


def edit_at_random(page, chance):
    """Returns the change that the user then expects."""
    kind = chance.choice(["box", "box", "box", "drag", "drag", "keys", "list"])
    if kind == "box":
        label = chance.choice(list(BOXES))
        key, values = BOXES[label]
        type_in(page, label, f"{(value := chance.choice(values)):g}", chance.choice(["Enter", "Tab"]))
        return {key: value}
    if kind == "list":
        box(page, "The roof faces").select_option(label=(side := chance.choice(list(SIDES))))
        return {"pv.azimuth": SIDES[side]}
    label = chance.choice(list(SLIDERS))
    driver.slider(page, label).evaluate("input => input.addEventListener('input', () => window.set = input.value)")
    page.evaluate("window.set = null")
    if kind == "drag":
        driver.drag(page, label, chance.uniform(0.1, 0.7))
    else:
        driver.slider(page, label).press(chance.choice(["ArrowLeft", "ArrowRight"]))
    value = page.evaluate("window.set")
    return {} if value is None else {SLIDERS[label]: float(value)}


def expect_page_of(page, scenario):
    driver.settle(page)
    result = simulate(scenario)
    assert driver.linked(page) == scenario
    for label, (key, _values) in BOXES.items():
        expect(box(page, label)).to_have_value(formats.short_number(scenario.value(key)))
    for label, key in SLIDERS.items():
        assert float(driver.slider(page, label).input_value()) == pytest.approx(scenario.value(key))
    assert float(box(page, "The roof faces").input_value()) == scenario.pv.azimuth
    expect(driver.figure(page, "You pay")).to_have_text(formats.money(result.price, "PLN"))
    expect(driver.figure(page, "Gain in today's money")).to_have_text(formats.rounded_money(result.npv, "PLN"))
    drawn = page.evaluate("document.querySelector('.js-plotly-plot').data[1].y.at(-1)")
    assert drawn == pytest.approx(sum(result.cash_flows), abs=0.001)
    expect(page.locator(".sketched, .waiting, [data-testid=stAlert]")).to_have_count(0)
    expect(page.locator(".answer")).to_have_css("opacity", "1")


@pytest.mark.parametrize(("seed", "round_trip"), [(1, 0.3), (2, 0.3), (3, 0.05)])
def test_random_edits_over_a_slow_line_that_drops(visit, line, poland, seed, round_trip):
    chance, wanted = random.Random(seed), poland()
    page = visit(f"?s={links.encode(wanted)}", line.address)
    driver.click(page, "More about the home")
    line.round_trip = round_trip
    for _ in range(3):  # a later edit of the same setting would hide a lost one, so look often
        drop = chance.randrange(8)
        for count in range(8):
            wanted = wanted.updated(edit_at_random(page, chance))
            if count == drop:
                line.drop()
            elif count == drop + 2:
                line.restore()
            page.wait_for_timeout(chance.uniform(0, 600))
        line.restore()
        expect_page_of(page, wanted)


def test_typing_with_no_pause_across_boxes(visit, line, poland):
    page = visit(f"?s={links.encode(poland())}", line.address)
    driver.click(page, "More about the home")
    line.round_trip = 0.3
    for turn in range(4):
        wanted = {key: values[5 * turn + 3] for key, values in BOXES.values()}
        for label, (key, _values) in BOXES.items():
            type_in(page, label, f"{wanted[key]:g}", "Tab")
        expect_page_of(page, poland().updated(wanted))


@pytest.mark.parametrize(("silently", "words"), [(False, "No connection"), (True, "Waiting for the server")])
def test_without_a_connection_the_old_answer_fades_and_the_edit_waits(visit, line, silently, words):
    page = visit(address=line.address)
    line.loses_data = True
    type_in(page, "Battery (kWh)", "7")
    if not silently:
        line.drop()
    expect(page.locator(".connection")).to_contain_text(words)
    expect(page.locator(".answer")).to_have_css("opacity", "0.3")
    line.drop()
    line.restore()
    expect(page.locator(".answer")).to_contain_text("7 kWh battery")
    expect(page.locator(".answer")).to_have_css("opacity", "1")
    expect(page.locator(".connection")).to_be_empty()


def test_after_a_restart_the_link_brings_the_settings_back_and_no_edit_counts_twice(visit, server, poland):
    with driver.serving() as (first, process), Proxy(first) as line:
        page = visit(address=line.address)
        driver.enter(page, "Panels (kWp)", "7")
        driver.click(page, "More about the home")
        driver.click(page, "A tree")
        with_tree = driver.linked(page)
        process.kill()
        expect(page.locator(".connection")).to_contain_text("No connection")
        type_in(page, "Tilt (°)", "20")
        line.lead_to(server)  # another process, which has never seen this visitor
        expect(page.locator(".answer")).to_contain_text("at 20°")
        assert with_tree.pv.kwp == 7 and len(with_tree.site.obstacles) == 1
        expect_page_of(page, with_tree.updated({"pv.tilt": 20}))


@pytest.mark.everyday
def test_buttons_and_downloads_take_their_turn(visit, line, poland):
    page = visit(f"?s={links.encode(poland(quote__price=20000))}", line.address)
    driver.click(page, "Save and share")
    driver.drag(page, "Storage size", 0.5)
    driver.settle(page)
    line.round_trip = 1.5
    page.get_by_role("button", name="Back to the quote").click()
    driver.drag(page, "Storage size", 0.2)
    box(page, "Electricity use (kWh/year)").fill("6000")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save to a file").click()
    saved = comparison.loads(download.value.path().read_bytes(), "saved")[0]
    assert (saved.battery.capacity_kwh, saved.demand.annual_kwh) == (6, 6000)


def test_a_box_keeps_the_focus_and_its_text_while_the_page_changes_around_it(visit, line):
    page = visit(address=line.address)
    line.round_trip = 1
    driver.slider(page, "Storage size").press("ArrowRight")
    page.get_by_text("My bill").click()  # which adds controls above the box
    box(page, "Panels (kWp)").click()
    page.keyboard.type("6.")
    driver.settle(page)
    page.keyboard.type("3")
    page.keyboard.press("Enter")
    expect(page.locator(".answer")).to_contain_text("6.3 kWp facing south at 35° · 0.5 kWh battery")
