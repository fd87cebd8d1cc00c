import pytest

from pvcore import InputError, simulate
from pvdash import company
from pvdash.company import Company
from tests.dash.test_report import NAMES, picture, read_pdf


@pytest.fixture(scope="module")
def own(poland):
    home = poland(site__town="Radom", demand__bill=300, pv__azimuth=90)
    offers = {name: home.updated({"quote.price": 20000 + i, "quote.equipment": name}) for i, name in enumerate(NAMES)}
    logo = company.encoded_logo(picture(), "logo.jpg")
    return Company(name="Żółw & syn", contact='a "b"\nc', logo=logo, public_address="https://a.example/pv").with_offers(
        offers
    )


def test_a_file_brings_back_all_of_the_company_and_nothing_of_a_client(own, poland, portugal):
    text = company.dumps(own)
    assert company.loads(text.encode(), "company.toml") == own
    assert not any(word in text for word in ("Radom", "bill", "azimuth"))
    offers = own.offers_for(poland(demand__annual_kwh=7000))
    assert [simulate(offer).price for offer in offers.values()] == [20000, 20001, 20002, 20003, 20004]
    assert own.offers_for(portugal()) == {}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("company-1", "company-9"), ("[offers", "offers"), ('logo = "', 'logo = "x'),
        ("valid_days = 14", "valid_days = 0"),
        ('"quote.price" = 20000.0', '"quote.price" = -1'), ('"pv.kwp" = 5.0', '"demand.file" = "readings.csv"'),
        ('"PL"', '"XX"'), ("https://a.example", "javascript:a"), ("name =", "nmae ="),
    ],
)  # fmt: skip
def test_a_damaged_file_is_explained(own, old, new):
    with pytest.raises(InputError, match=r"company details in 'c\.toml' cannot be used"):
        company.loads(company.dumps(own).replace(old, new).encode(), "c.toml")


def test_the_command_takes_the_file(own, cli, tmp_path):
    (tmp_path / "c.toml").write_text(company.dumps(own), encoding="utf-8")
    assert cli("report", "--company-file", tmp_path / "c.toml", "--address", "Plot 7", "-o", tmp_path / "p.pdf")[0] == 0
    text = read_pdf((tmp_path / "p.pdf").read_bytes())[1]
    assert all(words in text for words in ("Żółw & syn", "Plot 7", "Valid until", "https://a.example/pv/"))
