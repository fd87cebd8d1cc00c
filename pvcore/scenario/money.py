"""A scenario's settings for money: the tariff and any change of it, the quote, exports, financing, society and risk."""

from pydantic import field_validator

from pvcore.basics import datasets, markets
from pvcore.scenario.fields import (
    Home,
    Ingredient,
    Offered,
    Outlook,
    Section,
    choice,
    money,
    number,
    price,
    rate,
    share,
    switch,
    text,
    whole,
)
from pvcore.scenario.home import CHARGING

OWN_TARIFF = "own"
SCHEMES = {name: scheme.label for name, scheme in markets.schemes().items()}
_LISTED = "as in the price list"


def _tariffs() -> dict[str, str]:
    return {name: terms.label for name, terms in markets.price_lists().items()} | {OWN_TARIFF: "My own prices"}


class Tariff(Section):
    ingredient = Ingredient.HOME

    name: str = choice("Tariff", _tariffs, "The one that you have now. It is on your bill.", shown="first")
    three_phase: bool = switch(
        "Three-phase connection", "On one phase, only a small inverter may be connected.", when="phases_matter"
    )
    meter_follows_clock: bool = switch(
        "Meter follows summer time",
        "Most Polish meters keep their zones on winter time all year.",
        when="zones_on_winter_time",
    )
    contracted_kva: float = number(
        "Contracted power",
        "kVA",
        1,
        50,
        1.15,
        "From your grid contract. No larger system is recommended, and a battery or a car charges within it.",
        shown="first",
    )
    energy_price: float = price(
        "Energy price", "With all taxes. A net-billing deposit pays this part only.", when="own_prices", shown="first"
    )
    network_price: float = price(
        "Network price", "All other charges per kWh, with taxes.", when="own_prices", shown="first"
    )
    offpeak_hours: str | None = text(
        "Off-peak hours",
        markets.HOURS_PATTERN,
        "By the local clock, for example 22-06 13-15.",
        unset="none",
        when="own_prices",
        shown="first",
    )
    offpeak_energy_price: float = price("Off-peak energy price", when="own_prices tariff.offpeak_hours", shown="first")
    offpeak_network_price: float = price(
        "Off-peak network price", when="own_prices tariff.offpeak_hours", shown="first"
    )
    monthly_fee: float = money("Fixed fees", "month", when="own_prices", shown="first")
    seller_energy_price: float | None = price(
        "Your seller's energy price",
        "From your contract, with excise and VAT, without network charges.",
        _LISTED,
        default=None,
        when="listed_prices",
        shown="first",
    )
    seller_offpeak_price: float | None = price(
        "Your seller's off-peak price",
        "In the tariff's cheapest zone.",
        "as in the other hours",
        default=None,
        when="listed_prices zones",
        shown="first",
    )
    seller_monthly_fee: float | None = money(
        "Your seller's monthly fee",
        "month",
        "The trade fee on your bill, with VAT.",
        _LISTED,
        default=None,
        when="listed_prices",
        shown="first",
    )


class Switch(Section):
    """The changes of contract or of car charging that are weighed along with any purchase. None is no change."""

    ingredient = Ingredient.OFFER

    tariff: str | None = choice(
        "Switch tariff to",
        _tariffs,
        "At its list prices, judged against your present tariff.",
        "stay",
        default=None,
        shown="first",
    )
    scheme: str | None = choice(
        "Switch settlement to",
        SCHEMES,
        "Judged against staying on your present one.",
        "stay",
        default=None,
        when="may_change_scheme",
        shown="first",
    )
    charging: str | None = choice(
        "Switch the car's charging to",
        CHARGING,
        "Judged against charging it as you do now.",
        "stay",
        default=None,
        when="car.km_per_year",
        shown="first",
    )


_LINES, _FREE_TEXT = r"^[^\x00-\x09\x0b-\x1f]+$", "Up to 200 characters, for the proposal."


class Quote(Section):
    """An installer's price, and the sizes that it was given for. Those sizes apply to the parts' own prices too."""

    ingredient = Ingredient.OFFER

    price: float | None = money(
        "Quoted price",
        "",
        "The installer's gross price for the new panels and battery together.",
        "estimated from size",
        default=None,
        when="quoted_in_one",
    )
    with_heat_pump: bool = switch(
        "The price holds the heat pump too",
        "It is then shared out as the parts' usual prices are.",
        default=False,
        when="quoted_in_one new_pump",
    )
    kwp: float | None = number(
        "Panels in the quote", "kWp", 0, 700, 0.1, unset="the present size", default=None, when="off_quote"
    )
    battery_kwh: float | None = number(
        "Battery in the quote", "kWh", 0, 200, 0.5, unset="the present size", default=None, when="off_quote"
    )
    equipment: str | None = text(
        "Makes and models", _LINES, _FREE_TEXT, "not given", 200, default=None, when="quote.equipment"
    )
    warranties: str | None = text(
        "Warranties", _LINES, _FREE_TEXT, "not given", 200, default=None, when="quote.warranties"
    )


class Billing(Section):
    ingredient = Ingredient.HOME

    scheme: str = choice("Settlement", SCHEMES, "How you are rewarded for what you send to the grid.", shown="first")
    price_year: Outlook[str] = choice(
        "Market prices of",
        lambda: (
            {"latest": "The latest 12 months"}
            | {str(year): str(year) for year in sorted(set(datasets.table("market_monthly")["year"]))[:-1]}
        ),
        "The starting point for export prices and dynamic tariffs.",
        when="on_the_market !measured.market_price",
        shown="first",
    )
    export_price_scale: Outlook[float] = share(
        "Export price level", "To try exports that earn less or more than that.", high=10
    )
    deposit_factor: float = number(
        "Deposit multiplier", "", 0, 3, 0.01, "Exports are credited at this multiple.", when="scheme_reads_it"
    )
    refund_share_hourly: float = share("Refund cap, hourly prices", when="scheme_reads_it")
    refund_share_monthly: float = share("Refund cap, monthly prices", when="scheme_reads_it")
    refund_after_factor: bool = switch(
        "Refund cap includes the multiplier",
        "The law can be read both ways. Off is the cautious reading.",
        when="scheme_reads_it",
    )
    net_metering_years_left: int = whole("Net-metering left", "years", 0, 40, when="scheme_reads_it", shown="first")
    net_metering_ratio: float | None = share(
        "Energy returned",
        "What you may take back of each kWh exported.",
        unset="80 %, or 70 % above 10 kW",
        when="scheme_reads_it",
    )
    net_metering_network_share: float = share(
        "Network charge on returned energy",
        "Zero today. A scheme proposed in 2021 returned 100 % and charged 85 %.",
        when="scheme_reads_it",
    )
    feed_in_price: float | None = price(
        "Fixed export price", unset="a share of the market price", when="scheme_reads_it", shown="first"
    )
    feed_in_share: float = share("Share of the market price", high=2, when="scheme_reads_it", shown="first")
    feed_in_hourly: bool = switch(
        "Paid at each hour's price",
        "When off, the month's mean price is paid, which is higher for solar.",
        when="scheme_reads_it",
        shown="first",
    )
    feed_in_frozen: bool = switch(
        "The fixed price never rises", "When off, it rises as electricity does.", default=False, when="scheme_reads_it"
    )
    quarter_hour_netting: bool = switch(
        "Netted by the quarter-hour",
        "As in Portugal. A little less of your production then counts as used at once.",
        default=False,
        when="quarter_hours",
    )

    @field_validator("price_year", mode="before")
    @classmethod
    def _year_as_text(cls, value: object) -> object:
        return str(value) if type(value) is int else value


class Finance(Section):
    ingredient = Ingredient.OUTLOOK

    years: int = whole("Period", "years", 1, 40, shown="first", usual=(10, 30))
    start_year: int = whole(
        "First year",
        "",
        2000,
        2100,
        "It dates the end of net-metering, the carbon price and new tariff hours. Prices still start from today's.",
        default=2026,
        shown="first",
    )
    discount_rate: float = rate(
        "Discount rate",
        -0.05,
        0.3,
        "What your money could earn elsewhere, or what a loan costs, inflation included.",
        shown="apart",
        usual=(0, 0.2),
    )
    price_growth: float = rate(
        "Price growth",
        -0.1,
        0.2,
        "How fast electricity prices rise each year, inflation included.",
        shown="apart",
        usual=(-0.02, 0.1),
    )
    export_price_growth: float | None = rate(
        "Export price growth",
        -0.2,
        0.2,
        "It replaces the drift of sunny hours' prices.",
        "as electricity, with the drift",
        shown="first",
        usual=(-0.1, 0.1),
    )
    solar_price_drift: float = rate(
        "Drift of sunny hours' prices",
        -0.2,
        0.05,
        "An assumption. As more solar is built, market prices in full sun fall behind the others by this much a year.",
        default=0.0,
        when="may_drift",
        shown="first",
    )
    carbon_price: float = number(
        "Carbon price from 2028 (ETS2)",
        "EUR/t",
        0,
        1000,
        5,
        "An assumption, in today's money: the EU will charge for the CO₂ of coal, gas and oil. Common scenarios are "
        "45 and 60, and one has 122. Zero turns it off.",
        default=0.0,
        when="carbon_priced",
        shown="first",
    )
    inflation: float = rate("Inflation", -0.05, 0.2, "Raises the cost of upkeep and replacements.")
    currency: Home[str] = text(
        "Currency",
        r"^[A-Z]{3}$",
        "A code such as PLN or EUR. Amounts are not converted.",
        when="own_prices",
        shown="apart",
    )
    battery_grant: Offered[bool] = switch(
        "Battery grant",
        "Przydomowe Magazyny Energii 2, until October 2027 or while its funds last.",
        when="battery.capacity_kwh grant_for_batteries",
        shown="first",
    )
    other_grant: Offered[float] = money("Other grant", shown="first")
    tax_rate: Home[float] = share(
        "Tax relief",
        "Your income tax rate (12, 19 or 32 % in Poland), or zero for no relief.",
        high=0.6,
        when="house",
        shown="first",
    )
    tax_relief_cap: Home[float] = money(
        "Largest deduction", help="Double it for two taxpayers.", when="house finance.tax_rate", shown="first"
    )
    residual_value: str = choice(
        "Value left at the end",
        {"replacements": "Of replaced parts only", "all": "Of all equipment", "none": "None"},
        "Unused life is credited in the last year, in a straight line.",
    )
    loan_share: Offered[float] = share("Paid with a loan", shown="first")
    loan_rate: Offered[float] = rate("Loan interest", 0, 0.4, when="finance.loan_share", shown="first")
    loan_years: Offered[int] = whole("Loan term", "years", 1, 40, when="finance.loan_share", shown="first")
    budget: Home[float | None] = money(
        "Budget", help="The most that a plan may spend, after grants.", unset="none", shown="apart"
    )

    @property
    def export_growth(self) -> float:
        return self.price_growth if self.export_price_growth is None else self.export_price_growth

    @property
    def drift(self) -> float:
        """The yearly change of market prices in sunny hours against the others. An export price growth replaces it."""
        return self.solar_price_drift if self.export_price_growth is None else 0.0


class Society(Section):
    ingredient = Ingredient.OUTLOOK

    discount_rate: float = rate("Social discount rate", 0, 0.2, "On top of inflation.")
    vat: float = share("VAT on equipment", "Society's account leaves taxes out.", high=0.5)
    energy_vat: float = share("VAT on energy", high=0.5)
    damage_per_kwh: float = price("Damage from grid electricity", "Harm to health and climate that is avoided.")
    coal_aid_per_kwh: float = price("State aid to coal")
    fuel_damage_per_kwh: float = price("Damage from heating fuel")
    disposal_per_kwp: float = money("Disposal of panels", "kWp")


class Risk(Section):
    """Standard deviations for the Monte Carlo draws."""

    ingredient = Ingredient.OUTLOOK

    sunshine: float = share("Sunshine, year to year", high=0.3)
    price_growth: float = rate("Electricity price growth", 0, 0.1)
    export_price_growth: float = rate("Export price growth", 0, 0.1)
    demand: float = share("Electricity use", high=0.5)
    degradation: float = rate("Loss of output", 0, 0.02)
    replacement_cost: float = share("Cost of replacements", high=0.5)
    lasting_yield: float = share("Yield of this roof", "Narrower with measured production.", high=0.3, default=0.0)
    daytime: float = share("Share of use by day", "Narrower with meter readings.", high=0.5, default=0.0)
    export_price: float = share("Export price level", high=0.5, default=0.0)
    price: float = share("Price without a quote", high=0.3, default=0.0)
    scop: float = share("Heat pump's efficiency (SCOP)", high=0.25, default=0.0, when="new_pump")
    heat_need: float = share("Heat needed", "Narrower with last year's fuel.", high=0.3, default=0.0, when="buys_heat")
    fuel_price_growth: float = rate(
        "Fuel price growth", 0, 0.1, "On top of electricity's.", default=0.0, when="saves_fuel"
    )
    carbon_price: float = share("Carbon price (ETS2)", default=0.0, when="carbon_priced finance.carbon_price")
    wind: float = share("Wind speed", "Narrower with your own measurement.", high=0.3, default=0.0, when="wind.kw")
    narrowing: float = share(
        "Narrowing of the evening's price spread",
        "Grid batteries may flatten it. It never widens.",
        default=0.0,
        when="hourly_prices",
    )
    standby: float = share(
        "Rise in the battery's standby", "It is never drawn lower.", high=5, default=0.0, when="any_battery"
    )
    control_fee: float = share(
        "Controller's fee", "It is drawn between nothing and twice the fee.", default=0.0, when="pays_control_fee"
    )
