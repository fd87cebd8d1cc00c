import datetime as dt
import io

import formulas
import openpyxl
import pandas as pd
import pypdf
import pytest
from PIL import Image

from pvcore import InputError, judge, simulate
from pvcore.io import links
from pvdash.report import pdf, workbook
from pvdash.report.assumptions import assumptions
from pvdash.report.letterhead import Letterhead, logo_png
from pvdash.words import formats, verdicts
from pvdash.words.i18n import LANGUAGES, speaking
from tests.cases import figures_of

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
    assert len(shown) == 31 and 2 <= len(pages) <= 5
    for label, value in shown:
        assert " ".join(f"{label} {value}".split()) in text


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_the_fullest_report_fits_seven_pages_and_shows_names_literally(everything, language):
    names = " ".join(NAMES)
    result = simulate(everything.updated({"quote.equipment": names, "quote.warranties": names}))
    head = Letterhead(POLISH, names, logo_png(picture(), "logo.jpg"), contact=names, address=names, offer=NAMES[2])
    with speaking(language):
        pages, text = read_pdf(pdf.build(result, dict.fromkeys(NAMES, result), head))
    assert len(pages) <= 7 and len(pages[0].images) == 1
    assert POLISH in text and all(text.count(name) >= 8 for name in NAMES)


def test_a_proposal_has_the_typed_price_with_its_vat_honest_parts_and_a_link_to_the_same_case(poland):
    scenario = poland(pv__kwp=6.3, battery__capacity_kwh=10, demand__annual_kwh=2930, quote__price=41900)
    options = {"Storage": simulate(scenario), "Basic": simulate(poland(demand__annual_kwh=2930, quote__price=24900))}
    head = Letterhead("Firm", "A/B ..", None, dt.date(2027, 3, 1), offer="Storage", public_address="https://a.example")
    pages, text = read_pdf(pdf.build(options["Storage"], options, head))
    for words in (
        "Net 38,796.30 PLN VAT 8% 3,103.70 PLN Gross 41,900.00 PLN", "Valid until 15 March 2027", "24,900 PLN",
        "Battery: this part does not pay", "Date and signature",
    ):  # fmt: skip
        assert words in text
    url = next(note.get_object()["/A"]["/URI"] for page in pages for note in page.get("/Annots", []))
    assert url.startswith("https://a.example/?lang=en&s=") and head.file_stem == "proposal-A-B"
    assert links.decode(url.split("s=")[1])[:2] == (scenario, {name: each.scenario for name, each in options.items()})


def test_without_a_company_it_is_the_homeowners_own_report(poland):
    text = read_pdf(pdf.build(simulate(poland()), {}, Letterhead()))[1]
    assert "Does it pay?" in text and "Estimated, not quoted: Panels" in text and "signature" not in text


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
