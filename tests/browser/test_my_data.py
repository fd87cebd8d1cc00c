from playwright.sync_api import expect

from tests.readers.portals import home, tauron_long
from tools import driver
from tools.driver import choose


def upload(page, *files):
    chosen = [{"name": name, "mimeType": "text/csv", "buffer": content} for name, content in files]
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(chosen)


def test_monthly_files_become_an_answer_that_only_their_owner_sees(visit):
    truth, page = home("2024-05-01", 61), visit("my_data")
    upload(page, ("may.csv", tauron_long(truth.loc["2024-05"])), ("june.csv", tauron_long(truth.loc["2024-06"])))
    expect(page.get_by_text("Tauron eLicznik: 1 May 2024 – 30 Jun 2024")).to_be_visible(timeout=60_000)
    expect(driver.figure(page, "To the grid")).to_have_text(f"{truth['export'].sum():,.0f} kWh")
    expect(page.locator(".answer")).to_contain_text("typical home")
    page.get_by_role("button", name="Use this data").click()
    expect(page.locator(".answer")).to_contain_text("Readings of 61 days cannot tell")
    driver.click(page, "Show a rough guess anyway")
    expect(page.locator(".answer h1")).to_contain_text("battery")
    expect(page.locator(".answer")).to_contain_text("83% of the year's hours")

    stranger = visit(page.url.rpartition("/")[2])  # even with the owner's link
    expect(stranger.locator(".answer")).to_contain_text("typical home")


def test_an_unknown_file_is_mapped_over_a_preview_and_its_text_stays_text(visit):
    page = visit("my_data")
    upload(page, ("<i>x.csv", b"kiedy;<b>a</b>;*b*\n01/02/2024 00:00;9;2\n01/02/2024 00:30;7;5\n"))
    expect(page.get_by_test_id("stAlert")).to_contain_text("'<i>x.csv': In dates such as", timeout=60_000)
    expect(page.get_by_role("columnheader", name="<b>a</b>")).to_be_visible()
    choose(page, "01/02 means", "1 February")
    choose(page, "*b*", "From the grid")
    choose(page, "Unit", "kW")
    expect(driver.figure(page, "From the grid")).to_have_text("3.5 kWh", timeout=60_000)
    expect(page.get_by_text("1 Feb 2024 – 1 Feb 2024")).to_be_visible()


def test_a_column_of_unknown_name_is_asked_about_before_anything_is_used(visit):
    page = visit("my_data")
    upload(page, ("x.csv", b"Time;Import kWh;Ausgang kWh\n2024-05-14 11:00;2;0.5\n2024-05-14 12:00;1;4\n"))
    expect(page.get_by_test_id("stAlert")).to_contain_text("'Ausgang kWh'", timeout=60_000)
    expect(page.get_by_role("button", name="Read the columns as shown")).to_be_visible()
    expect(page.get_by_role("button", name="Use this data")).to_have_count(0)
    choose(page, "Ausgang kWh", "To the grid")
    expect(driver.figure(page, "To the grid")).to_have_text("4.5 kWh", timeout=60_000)
    expect(driver.figure(page, "From the grid")).to_have_text("3.0 kWh")
