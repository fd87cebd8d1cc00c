"""An installer's company details and standard offers (its price list), and their TOML file.

A standard offer is a system with its price, such as panels and a battery. PDF proposals to clients take their
letterhead from here. docs/formats.md describes the format.
"""

import base64
from collections.abc import Mapping
from typing import Annotated, Any, Self

import tomli_w
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from pvadvice.offers.editing import with_offer
from pvcore import InputError, Scenario
from pvcore.basics import markets
from pvcore.basics.messages import Message, in_quotes
from pvcore.scenario.model import newer_settings, preset_for
from pvcore.scenario.offer import offer_keys
from pvdash.report.letterhead import LONGEST_NAME, LONGEST_TEXT, Letterhead, logo_png
from pvfiles.comparison import LONGEST_NAME as LONGEST_OFFER_NAME
from pvfiles.comparison import MOST_OPTIONS, checked_options
from pvfiles.scenario_file import from_values, parse_toml, stored_values

_FORMAT = "company-1"
# A standard offer keeps the settings with these prefixes, except those that depend on the client's home.
_EQUIPMENT_PREFIXES = ("pv.", "battery.", "wind.", "solar_heat.", "heating.", "quote.")
_HOME_SPECIFIC_KEYS = ("pv.added_tilt", "pv.added_azimuth", "heating.grant", "heating.flow_temp_c", "solar_heat.grant")
# An offer always states these, so that one from before they existed has them off, and not as in today's preset.
_ALWAYS_STATED = ("pv.panel_w", "battery.control_fee", "battery.inverter_renewal", "battery.small_load_loss_w")
_URL_PATTERN = r"^(https?://[^\s/?#@]+(/[^\s?#]*)?)?$"


class _StrictModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class StandardOffer(_StrictModel):
    """One entry of the price list, which can be put on any client's home."""

    country: str
    settings: dict[str, Any]  # the equipment and its prices, and nothing of any client's home

    @classmethod
    def of(cls, option: Scenario) -> Self:
        typical = Scenario.preset(preset_for(option.location.country))
        plain, values = stored_values(typical), stored_values(with_offer(typical, option))
        keys = [
            key for key in offer_keys(typical) if key.startswith(_EQUIPMENT_PREFIXES) and key not in _HOME_SPECIFIC_KEYS
        ]
        kept = {key: values[key] for key in keys if values[key] != plain[key] or key in ("pv.kwp", *_ALWAYS_STATED)}
        return cls(country=option.location.country, settings=kept)

    def on(self, home: Scenario) -> Scenario:
        """Return the scenario of this offer on a home."""
        typical = Scenario.preset(preset_for(self.country))
        off = {key: newer_settings()[key] for key in _ALWAYS_STATED}
        return with_offer(home, from_values(off | self.settings, typical))


class Company(_StrictModel):
    name: str = Field(default="", max_length=LONGEST_NAME)
    contact: str = Field(default="", max_length=LONGEST_TEXT)
    # The URL at which the company hosts this app.
    public_address: str = Field(default="", max_length=LONGEST_TEXT, pattern=_URL_PATTERN)
    valid_days: int = Field(default=14, ge=1, le=365)  # how long a proposal is valid (an assumption)
    vat: float | None = Field(default=None, ge=0, le=1)  # a fraction, for countries not in `vat_by_country`
    vat_by_country: dict[str, Annotated[float, Field(ge=0, le=1)]] = {}
    logo: str = ""  # a PNG in base64
    offers: dict[str, StandardOffer] = Field(default={}, max_length=10 * MOST_OPTIONS)  # five for each country

    def changed(self, **changes: Any) -> "Company":
        """Return a validated copy with these changes. Raises InputError."""
        try:
            return Company(**vars(self) | changes)
        except ValidationError as error:
            raise InputError(_remedy(error)) from None

    def with_offers(self, options: Mapping[str, Scenario]) -> "Company":
        """Make these offers the price list for their country. Other countries' lists are kept."""
        new = {name: StandardOffer.of(option) for name, option in checked_options(options).items()}
        countries = {offer.country for offer in new.values()}
        others = {
            f"{name[: LONGEST_OFFER_NAME - 5]} ({offer.country})" if name in new else name: offer
            for name, offer in self.offers.items()
            if offer.country not in countries
        }
        return self.changed(offers=others | new)

    def vat_in(self, country: str) -> float | None:
        """Return the company's VAT rate in a country, or None if it has given none.

        The general `vat` does not apply where the company has a price list with no offer for that country.
        """
        is_abroad = self.offers and all(offer.country != country for offer in self.offers.values())
        return self.vat_by_country.get(country, None if is_abroad else self.vat)

    def with_vat(self, country: str, rate: float | None) -> "Company":
        rates = {each: self.vat_in(each) for each in markets.countries()} | {country: rate}
        return self.changed(vat=None, vat_by_country={each: own for each, own in rates.items() if own is not None})

    def offers_for(self, home: Scenario) -> dict[str, Scenario]:
        """Return the scenarios of the standard offers for the home's country, by name."""
        return {name: offer.on(home) for name, offer in self.offers.items() if offer.country == home.location.country}

    def letterhead(self, country: str, client: str = "", address: str = "", offer: str = "") -> Letterhead:
        return Letterhead(
            self.name,
            client,
            base64.b64decode(self.logo) or None,
            contact=self.contact,
            address=address,
            offer=offer,
            valid_days=self.valid_days,
            vat=self.vat_in(country),
            public_address=self.public_address,
        )


def encoded_logo(content: bytes, name: str) -> str:
    return base64.b64encode(logo_png(content, name)).decode()


def dumps(company: Company) -> str:
    values = company.model_dump(exclude_none=True, exclude=None if company.vat_by_country else {"vat_by_country"})
    return tomli_w.dumps({"format": _FORMAT} | values, multiline_strings=True)


def loads(content: bytes, name: str) -> Company:
    """Parse and fully validate a company file, so that a damaged one changes nothing. Raises InputError."""
    try:
        document = parse_toml(content, name)
        if document.pop("format", None) != _FORMAT:
            raise InputError(Message("It does not begin as a company file does."))
        if "\N{REPLACEMENT CHARACTER}" in str(document):
            raise InputError(Message("Some of its letters are damaged. It must be saved as UTF-8."))
        company = Company.model_validate(document)
        if any(offer.country not in markets.countries() for offer in company.offers.values()):
            raise InputError(Message("An offer is for a country that pvcore does not know."))
        for country in markets.countries():
            checked_options(company.offers_for(Scenario.preset(preset_for(country))))
        return company.changed(logo=company.logo and encoded_logo(base64.b64decode(company.logo), "logo"))
    except ValidationError as error:
        reason = _remedy(error)
    except InputError as error:
        reason = error.message
    except ValueError:
        reason = Message("Its logo is damaged.")
    raise InputError(
        Message(
            "The company details in {name} cannot be used. {reason} Nothing was changed: save them again, or open "
            "another copy.",
            name=in_quotes(name),
            reason=reason,
        )
    )


def _remedy(error: ValidationError) -> Message:
    """Turn a validation error into a message for the user."""
    field = ".".join(map(str, error.errors()[0]["loc"]))
    if field == "public_address":
        return Message("The public address must look like https://solar.example.com.")
    return Message("{field} is unknown, too long or of the wrong kind.", field=in_quotes(field))
