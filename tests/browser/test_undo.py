"""Undo by keys, and what tabs and the browser's storage may not cost."""

import json

import pytest
from playwright.sync_api import expect

from pvdash import homes
from tests.browser.test_clients import FILE, REFUSING, names, open_file
from tools import driver
from tools.driver import click, enter

STORAGE = "({ ...localStorage })"


def box(page, label):
    return page.get_by_label(label, exact=True).first


def press(page, keys):
    page.keyboard.press(keys)
    driver.settle(page)


@pytest.mark.everyday
def test_the_usual_keys_undo_a_whole_drag_and_in_a_box_only_the_typing(visit):
    page = visit()
    enter(page, "Panels (kWp)", "7")
    driver.drag(page, "Storage size", 0.2, release=False)
    left, length, y, _at = driver.thumb_travel(page, "Storage size")
    page.mouse.move(left + length / 3, y, steps=5)
    page.mouse.up()
    expect(box(page, "Battery (kWh)")).to_have_value("10")
    driver.settle(page)

    press(page, "Control+z")
    expect(box(page, "Battery (kWh)")).to_have_value("0")
    expect(page.get_by_test_id("stToast")).to_contain_text("Undone: Battery: Storage size")
    press(page, "Control+Shift+z")
    expect(box(page, "Battery (kWh)")).to_have_value("10")

    box(page, "Town").press_sequentially("Rad")
    press(page, "Control+z")
    assert box(page, "Town").input_value() != "Rad" and driver.linked(page).battery.capacity_kwh == 10


def test_a_stale_tab_overwrites_no_new_offer_and_catches_up(visit, server):
    first = visit("compare")
    enter(first, "Town", "Radom")
    enter(first, "Quoted price (PLN)", "19000")
    second = driver.open_page(first.context.new_page(), f"{server}/compare")
    expect(box(second, "Town")).to_have_value("Radom")
    click(second, "Add an offer")

    driver.go_to(first, "Payback")
    expect(first.get_by_role("radio", name="Offer 2")).to_be_checked()
    expect(first.locator(".st-key-done")).to_contain_text("caught up with another tab")
    assert len(homes.loads(first.evaluate(STORAGE)["pvcore.home"]).project.offers) == 2


def test_records_of_a_newer_format_are_left_as_they_are_and_new_ones_are_kept_beside_them(visit, server):
    page = visit()
    newer = {"pvcore.home": '{"format": "home-9"}', "pvcore.company": 'format = "company-9"'}
    page.evaluate("items => Object.assign(localStorage, items)", newer)
    driver.open_page(page, f"{server}/compare")
    expect(page.locator(".st-key-notices")).to_contain_text("cannot be")
    enter(page, "Quoted price (PLN)", "19000")
    click(page, "For installers: your company")
    enter(page, "Company", "Firm")

    driver.open_page(page, f"{server}/compare")
    expect(box(page, "Quoted price (PLN)")).to_have_value("19,000")
    expect(page.get_by_role("button", name="Proposal (PDF)")).to_be_visible()
    assert newer.items() <= page.evaluate(STORAGE).items()


def test_a_client_whose_name_is_no_text_costs_only_itself(visit):
    page, saved = visit("compare"), json.loads(FILE.read_bytes())
    odd = next(iter(saved["clients"].values())) | {"name": {"toString": None}}
    open_file(page, json.dumps(saved | {"clients": saved["clients"] | {"odd": odd, "cut": "{"}}).encode())
    expect(page.locator(".clients .said")).to_contain_text("Clients added: 3")
    expect(page.locator(".clients .said")).to_contain_text("left out: 1")
    assert sorted(names(page).all_inner_texts()) == ["Dom przy Polnej", "Dom z licznikiem", "No name"]


def test_the_warning_of_full_storage_stays_through_further_edits(visit):
    page = visit()
    enter(page, "Town", "Radom")
    before = page.evaluate(STORAGE)
    page.evaluate(REFUSING)
    for kwp in ("6", "7"):
        enter(page, "Panels (kWp)", kwp)
        expect(page.locator(".shelf")).to_contain_text("will not remember your home")
    assert page.evaluate(STORAGE) == before


@pytest.mark.parametrize("width", [390, 1100, 1440])
def test_undo_redo_and_a_sliders_way_back_can_be_clicked(visit, width):
    page = visit(viewport={"width": width, "height": 900})
    driver.drag(page, "Self-consumption", 0.9)  # which adds a note above the sliders
    for name, share in (("Undo", "32%"), ("Redo", "52%"), ("Back to 32%", "32%")):
        driver.settle(page)
        page.get_by_role("button", name=name).click()
        expect(driver.slider(page, "Self-consumption")).to_have_attribute("aria-valuetext", share)


def test_a_note_is_kept_at_a_pause_in_the_typing(visit):
    page = visit("compare")
    click(page, "Next client")
    box(page, "Private note").press_sequentially("Call in ")
    page.wait_for_function(f"JSON.stringify({STORAGE}).includes('Call in')")
    driver.settle(page)
    page.keyboard.type("May")
    expect(box(page, "Private note")).to_have_value("Call in May")
