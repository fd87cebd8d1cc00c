import pytest
from playwright.sync_api import expect

from tests.readers.portals import home, tauron_long
from tests.readers.test_kinds import KINDS
from tools import driver
from tools.driver import choose


def upload(page, *files):
    chosen = [{"name": name, "mimeType": "text/csv", "buffer": content} for name, content in files]
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(chosen)


@pytest.mark.everyday
def test_monthly_files_become_an_answer_that_only_their_owner_sees(visit):
    truth, page = home("2024-05-01", 61), visit("my_data")
    upload(page, ("may.csv", tauron_long(truth.loc["2024-05"])), ("june.csv", tauron_long(truth.loc["2024-06"])))
    expect(page.get_by_text("Tauron eLicznik: 1 May 2024 – 30 Jun 2024")).to_be_visible(timeout=60_000)
    expect(driver.figure(page, "To the grid")).to_have_text(f"{truth['export'].sum():,.0f} kWh")
    expect(page.locator(".answer")).to_contain_text("typical home")
    page.get_by_role("button", name="Use this data").click()
    expect(page.locator(".answer")).to_contain_text("Readings of 61 days cannot tell")
    driver.click(page, "Show a rough guess anyway")
    expect(page.locator(".answer h1")).to_contain_text("You gain about")
    expect(page.get_by_text("Battery: ")).to_be_visible()
    expect(page.locator(".answer")).to_contain_text("83% of the year's hours")

    stranger = visit(page.url.rpartition("/")[2])  # even with the owner's link
    expect(stranger.locator(".answer")).to_contain_text("typical home")


def test_an_unknown_file_is_asked_its_meaning_before_its_unit_and_its_text_stays_text(visit):
    page = visit("my_data")
    upload(page, ("<i>x.csv", b"kiedy;<b>a</b>;*b*\n01/02/2024 00:00;9;2\n01/02/2024 00:30;7;5\n"))
    expect(page.get_by_test_id("stAlert")).to_contain_text("'<i>x.csv': In dates such as", timeout=60_000)
    driver.click(page, "Dates, clock and the file's first rows")
    expect(page.get_by_role("columnheader", name="<b>a</b>")).to_be_visible()
    choose(page, "01/02 means", "1 February")
    expect(page.get_by_test_id("stAlert")).to_contain_text("not clear what these columns hold")
    expect(page.get_by_role("button", name="Use this data")).to_have_count(0)
    choose(page, "*b*", "From the grid")
    choose(page, "<b>a</b>", "Not used")
    choose(page, "Unit of *b*", "kW")
    expect(driver.figure(page, "From the grid")).to_have_text("3.5 kWh", timeout=60_000)
    expect(page.get_by_text("1 Feb 2024 – 1 Feb 2024")).to_be_visible()


def test_the_table_is_filled_in_and_a_changed_role_opens_and_closes_the_balance(visit):
    page = visit("my_data", **driver.PHONE)
    upload(page, ("x.csv", (KINDS / "09-today-and-total.csv").read_bytes()))
    expect(page.locator(".balance")).to_contain_text("The balance closes", timeout=60_000)
    expect(page.get_by_role("img", name="Most at about")).to_have_count(9)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    choose(page, "Total Load Consumption(kWh)", "Electricity use")
    expect(page.locator(".balance")).to_contain_text("do not balance")
    choose(page, "Today Total Load Consumption(kWh)", "Not used")
    expect(page.locator(".balance")).to_contain_text("The balance closes")
    expect(driver.figure(page, "Electricity use")).to_have_text("13.0 kWh")
    driver.click(page, "Undo my changes")
    expect(driver.figure(page, "Electricity use")).to_have_text("12.4 kWh")


def test_swapped_columns_are_shown_turned_round_and_wait_for_a_yes(visit):
    truth, page = home(), visit("my_data")
    swapped = truth[["export", "import"]].set_axis(["Import kWh", "Export kWh"], axis=1)
    upload(page, ("x.csv", swapped.to_csv(index_label="Start").encode()))
    expect(page.get_by_role("combobox", name="Import kWh", exact=True)).to_have_value("export", timeout=60_000)
    expect(page.get_by_role("button", name="Use this data")).to_have_count(0)
    driver.click(page, "Use these roles")
    expect(driver.figure(page, "From the grid")).to_have_text(f"{truth['import'].sum():.1f} kWh")


def test_corrections_and_the_typed_size_outlast_a_file_that_is_added(visit):
    truth, page = home("2023-01-01", 365), visit("my_data")
    days = truth["production"].resample("D").sum()
    upload(page, ("roof.csv", days.rename("Production Wh").to_csv(index_label="Date").encode()))
    expect(page.get_by_text("less than one panel makes")).to_be_visible(timeout=60_000)
    choose(page, "Unit of Production Wh", "kWh")
    size = page.get_by_role("textbox", name="Size of your panels (kWp)")
    suggested = size.input_value()
    upload(page, ("meter.csv", tauron_long(truth)))
    expect(page.get_by_test_id("stAlert")).to_contain_text("Tauron eLicznik, but", timeout=60_000)
    expect(driver.figure(page, "Production")).to_have_text(f"{days.sum():,.0f} kWh")
    expect(size).to_have_value(suggested)

    driver.enter(page, "Size of your panels (kWp)", "6500")
    driver.click(page, "Use this data")
    expect(page.get_by_test_id("stMain").get_by_text("Correct the marked number first")).to_be_visible()
    driver.enter(page, "Size of your panels (kWp)", "6.5")
    choose(page, "Production Wh (roof.csv)", "Not used")
    driver.click(page, "Use this data")
    expect(page.get_by_role("button", name="Remove my readings")).to_be_visible()
    assert driver.linked(page).pv.kwp == 6.5
