import datetime as dt
import io

import formulas
import openpyxl
import pandas as pd
import pypdf
import pytest
from PIL import Image

from pvcore import InputError, judge, simulate
from pvdash.project import saving
from pvdash.report import pdf, workbook
from pvdash.report.assumptions import assumptions
from pvdash.report.letterhead import Letterhead, logo_png
from pvdash.words import formats, verdicts
from pvdash.words.i18n import LANGUAGES, using_language
from tests.cases import figures_of
from tests.dash.test_pages import text_of

NAMES = ["=1+1", "<b>x</b>", '#read("x")', "$a$", "[x](y)"]
POLISH = "Zażółć gęślą jaźń"


def read_pdf(content):
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    return pages, " ".join(" ".join(page.extract_text() for page in pages).split())


def picture(size=(300, 100), kind="JPEG"):
    content = io.BytesIO()
    Image.new("RGB", size, "orange").save(content, kind)
    return content.getvalue()


def test_the_reports_figures_are_the_pages(page, poland):
    scenario = poland(battery__capacity_kwh=5)
    pages, text = read_pdf(pdf.build(simulate(scenario), {}, Letterhead()))
    shown = [*figures_of(page(scenario=scenario)), *figures_of(page("pages/risk.py", scenario))]
    assert len(shown) == 29 and 2 <= len(pages) <= 5
    assert shown.pop(1) == ("Bill a month", "454 → 152\xa0PLN") and "Monthly now 454 PLN Afterwards 152 PLN" in text
    for label, value in shown:
        assert " ".join(f"{label} {value}".split()) in text


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_the_fullest_proposal_keeps_to_its_pages_and_shows_names_literally(everything, language):
    names = " ".join(NAMES)
    result = simulate(everything.updated({"quote.equipment": names + "\nx" * 80, "quote.warranties": names}))
    head = Letterhead(POLISH, names, logo_png(picture(), "logo.jpg"), contact=names, address=names, offer=NAMES[2])
    with using_language(language):
        pages, text = read_pdf(pdf.build(result, dict.fromkeys(NAMES, result), head))
        assert len(read_pdf(pdf.build(result, {NAMES[2]: result}, head))[0]) == 3
    assert len(pages) == 4 and len(pages[0].images) == 1
    assert POLISH in text and all(text.count(name) >= 8 for name in NAMES)


@pytest.fixture(scope="module")
def dear(poland):
    """Eight and six panels with a battery that loses, at a high price, and with a switch of tariff."""
    roof = {"pv.kwp": 3.6, "pv.azimuth": 135, "pv.more_planes": [{"kwp": 2.7, "tilt": 35, "azimuth": 225}]}
    offer = {"pv.quoted_price": 38_000, "battery.capacity_kwh": 10, "battery.quoted_price": 24_000}
    words = {"quote.equipment": "Black panels\nHybrid inverter", "switch.tariff": "pge-g12w"}
    return simulate(poland(demand__bill=380).updated(roof | offer | words))


def test_a_proposal_is_honest_but_has_no_opinion_of_the_price(dear):
    judgement = judge(dear)
    proposal, report = (read_pdf(pdf.build(dear, {}, Letterhead(name)))[1] for name in ("Firm", ""))
    for words in (
        verdicts.sentence(judgement),
        verdicts.gain_range(judgement).value,
        "Battery: this part does not pay",
    ):
        assert " ".join(words.split()) in proposal and " ".join(words.split()) in report
    for words in ("The price is", "is usual", "Usual price", "would pay at", "Worth paying", "every setting"):
        assert words in report and words not in proposal
    assert "every setting" in read_pdf(pdf.build(dear, {}, Letterhead("Firm", annex=True)))[1]


def test_a_proposal_has_its_verdict_even_where_the_price_is_in_question(poland):
    result = simulate(poland(quote__price=60_000))
    assert judge(result).questions[0].code == "odd-quote"
    text = read_pdf(pdf.build(result, {}, Letterhead("Firm")))[1]
    assert "It does not pay" in text and "the usual" not in text
    assert "Is 63 kWp right?" in read_pdf(pdf.build(simulate(poland(pv__kwp=63)), {}, Letterhead("Firm")))[1]


def test_the_page_to_sign_has_the_price_the_panels_by_plane_and_the_conditions(dear):
    mail = "customer-service.department@photovoltaics-and-heat-pumps.example.com"
    head = Letterhead("Firm", "Client", contact=f"One\nTwo\nThree\nFour\n{mail}", address="Plot 7\nKielce")
    pages, text = read_pdf(pdf.build(dear, {}, head))
    first, last = (page.extract_text().replace("\xa0", " ") for page in (pages[0], pages[-1]))
    assert f"One\nTwo\nThree\nFour\n{mail}\n" in first and "Plot 7\nKielce" in first and "\u200b" not in text
    assert "Monthly now 380 PLN" in text
    for words in (
        "14 × 450 W",
        "8 panels facing south-east at 35°\n6 panels facing south-west at 35°",
        "Black panels\nHybrid inverter",
        "It needs a switch to the tariff “PGE G12w”",
        "62,000.00 PLN",
        "Date and signature",
    ):
        assert words in last


def test_a_proposal_has_the_typed_price_with_its_vat_honest_parts_and_a_link_to_the_same_case(poland):
    scenario = poland(pv__kwp=6.3, battery__capacity_kwh=10, demand__annual_kwh=2930, quote__price=41900)
    options = {"Storage": simulate(scenario), "Basic": simulate(poland(demand__annual_kwh=2930, quote__price=24900))}
    head = Letterhead("Firm", "A/B ..", None, dt.date(2027, 3, 1), offer="Storage", public_address="https://a.example")
    pages, text = read_pdf(pdf.build(options["Storage"], options, head))
    for words in (
        "Gross 41,900.00 PLN Net 38,796.30 PLN VAT 8% 3,103.70 PLN", "Valid until 15 March 2027", "24,900 PLN",
        "Battery: this part does not pay", "Date and signature",
    ):  # fmt: skip
        assert words in text
    url = next(note.get_object()["/A"]["/URI"] for page in pages for note in page.get("/Annots", []))
    assert url.startswith("https://a.example/?lang=en&s=") and head.file_stem == "proposal-A-B"
    linked = saving.from_link(url.split("s=")[1])
    assert linked.scenario() == scenario
    assert linked.scenarios() == {name: each.scenario for name, each in options.items()}


def test_without_a_company_it_is_the_homeowners_own_report(poland):
    text = read_pdf(pdf.build(simulate(poland()), {}, Letterhead()))[1]
    assert "Does it pay?" in text and "Estimated, not quoted: Panels" in text and "signature" not in text


def test_a_homeowner_is_told_no_count_of_panels_that_they_never_gave(page, poland):
    offers = {"Offer 1": poland(pv__kwp=4.5), "Offer 2": poland(pv__kwp=9)}  # each could be of the preset's 450 W
    results = {name: simulate(offer) for name, offer in offers.items()}
    report = read_pdf(pdf.build(results["Offer 1"], results, Letterhead()))[1]
    shown = text_of(page("pages/compare.py", offers["Offer 1"], offers, goal="offers")).replace("\xa0", " ")
    for text in (report, shown):
        assert "4.5 kWp" in text and "× 450" not in text and "panels facing" not in text


def test_a_report_on_nothing_still_builds(poland):
    result = simulate(poland(pv__kwp=0, demand__annual_kwh=0, finance__years=1))
    confirmed = [judge(result).questions[0].confirmation(result.scenario)]
    assert "no offer yet" in read_pdf(pdf.build(result, {}, Letterhead(), confirmed))[1]


def test_each_assumption_says_where_and_when(poland):
    rows = {row.key: row for row in assumptions(poland(pv__kwp=7), dt.date(2027, 3, 1))}
    assert [rows[key].source for key in ("pv.kwp", "pv.tilt", "site.grid_co2_kg_kwh", "billing.price_year")] == [
        "entered (2027-03-01)", "assumption (2026-12)", "KOBiZE (2024)", "PSE (RCE, RCEm), 2025-10 – 2026-09",
    ]  # fmt: skip
    assert all("20" in row.source for row in rows.values())


@pytest.mark.parametrize(
    "content", [b"", b"hello", b"<svg/>", picture()[:300], picture((6000, 5000), "PNG")], ids=range(5)
)
def test_a_logo_that_is_not_a_usable_image_is_refused(content):
    with pytest.raises(InputError, match=r"The logo 'logo\.png' is (not an image|too large)"):
        logo_png(content, "logo.png")


@pytest.mark.filterwarnings("ignore")  # the recalculating library's own
def test_the_workbooks_formulas_give_the_same_npv_and_follow_the_rate(everything, tmp_path):
    result = simulate(everything)
    book = openpyxl.load_workbook(io.BytesIO(workbook.build(result, {}, Letterhead())))  # drops the stored answers
    assert book.sheetnames == ["Cash flows", "Assumptions", "Monthly bills", "Hourly flows"]
    assert (book["Monthly bills"].max_row, book["Hourly flows"].max_row) == (301, 8761)
    for name in book.sheetnames[1:]:
        del book[name]
    book.save(tmp_path / "b.xlsx")
    model = formulas.ExcelModel().loads(str(tmp_path / "b.xlsx")).finish()
    rate, npv, irr, balance = (f"'[b.xlsx]CASH FLOWS'!{cell}" for cell in ("B1", "B2", "B3", "N32"))
    cells = model.calculate()
    assert [cells[cell].value[0, 0] for cell in (npv, balance, irr)] == pytest.approx(
        [result.npv, result.npv, result.irr]
    )
    at_ten = simulate(everything.updated({"finance.discount_rate": 0.1})).npv
    assert model.calculate({rate: 0.1})[npv].value[0, 0] == pytest.approx(at_ten)


def test_names_are_text_in_the_workbook(poland):
    result = simulate(poland(finance__years=1))
    content = workbook.build(result, dict.fromkeys(NAMES, result), Letterhead("{=1+1}", "http://example.org"))
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    cells = [*(row[0] for row in book["Options"]["A2:A6"]), book["Cash flows"]["D3"], book["Cash flows"]["D4"]]
    assert [(cell.value, cell.data_type) for cell in cells] == [
        (name, "s") for name in [*NAMES, "{=1+1}", "http://example.org"]
    ]
    assert book["Cash flows"]["D1"].value == verdicts.sentence(judge(result))


def test_names_are_text_in_csv():
    table = pd.read_csv(io.BytesIO(formats.to_csv(pd.DataFrame({"=A1": NAMES, "n": -1.5}))), encoding="utf-8-sig")
    assert table.to_dict("list") == {"'=A1": ["'=1+1", *NAMES[1:]], "n": [-1.5] * 5}
