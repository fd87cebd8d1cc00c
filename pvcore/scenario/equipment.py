"""A scenario's settings for PV panels, a battery and a wind turbine. fields.py explains how they are declared."""

from pvcore.scenario.fields import (
    Home,
    Ingredient,
    Offered,
    Section,
    Setting,
    choice,
    declare,
    money,
    number,
    rate,
    share,
    switch,
    whole,
)

_QUOTE = "The installer's gross price for this part alone."
_AS_OLD = "as the old ones"


class Plane(Section):
    """One roof plane with its panels."""

    ingredient = Ingredient.EQUIPMENT

    kwp: float = number("Panels", "kWp", 0, 100, 0.1, "Peak power. One kWp takes about 5 m² of roof.", shown="apart")
    tilt: Home[float] = number("Tilt", "°", 0, 90, 5, "0 is flat and 90 is a wall.", shown="apart")
    azimuth: Home[float] = number("Direction", "°", 0, 360, 5, "90 is east, 180 south and 270 west.", usual=(90, 270))


class PV(Plane):
    """The PV system. Its own `kwp`, `tilt` and `azimuth` describe the first roof plane."""

    more_planes: tuple[Plane, ...] = declare(
        Setting("planes", "More roof planes", "Each has its own kwp, tilt and azimuth."), max_length=5, shown="apart"
    )
    existing: Home[bool] = switch(
        "I already have solar panels", "They then cost nothing and count in the bill you compare with.", shown="apart"
    )
    installed_year: Home[int | None] = whole(
        "Year installed",
        "",
        2000,
        2100,
        "It decides how many years of net-metering are left.",
        "not known",
        default=None,
        when="old_panels",
        shown="apart",
        usual=(2015, 2025),
    )
    plug_in: Home[bool] = switch(
        "A plug-in kit",
        "One or two panels that plug into a socket, as on a balcony. A kit has its own usual price.",
        default=False,
        when="kits_sold",
        shown="apart",
    )
    added_kwp: Offered[float] = number(
        "More panels",
        "kWp",
        0,
        100,
        0.1,
        "New panels beside those that you have.",
        default=0.0,
        when="may_add_panels",
        shown="apart",
        usual=(0, 10),
    )
    added_tilt: Offered[float | None] = number(
        "Tilt of the new panels", "°", 0, 90, 5, unset=_AS_OLD, default=None, when="pv.added_kwp", shown="first"
    )
    added_azimuth: Offered[float | None] = number(
        "Direction of the new panels",
        "°",
        0,
        360,
        5,
        "90 is east, 180 south and 270 west.",
        _AS_OLD,
        default=None,
        when="pv.added_kwp",
        shown="first",
    )
    quoted_price: Offered[float | None] = money(
        "Quoted price of the panels", help=_QUOTE, unset="estimated from size", when="new_panels"
    )
    cost_fixed: Offered[float] = money("Fixed part of the price", when="new_panels estimated !kit_priced")
    cost_per_kwp: Offered[float] = money("Price per kWp", "kWp", when="new_panels estimated !kit_priced")
    mounting: str = choice("Mounting", {"ventilated": "On rails or a frame", "integrated": "Built into the roof"})
    losses: float = share("System losses", "Inverter, cables and dirt. Shade that you describe comes on top.", high=0.9)
    optimisers: bool = switch(
        "Optimisers or micro-inverters",
        "A shaded panel then holds back no others. Their price belongs in the quote.",
        default=False,
        when="site.obstacles",
        shown="apart",
    )
    degradation: float = rate("Loss of output", 0, 0.05)
    dc_ac_ratio: float = number(
        "Panel power over inverter power", "", 0.5, 3, 0.05, "Output above the inverter's power is lost."
    )
    export_limit_kw: Home[float | None] = number("Export limit", "kW", 0, 1000, 0.5, unset="none")
    upkeep: Offered[float] = rate(
        "Upkeep", 0, 0.2, "Checks, cleaning and insurance, as a share of the price.", when="new_panels"
    )
    inverter_life_years: Offered[int] = whole("Inverter life", "years", 1, 50, when="new_panels")
    inverter_cost_per_kw: Offered[float] = money("Price of a new inverter", "kW", when="new_panels")
    life_years: Offered[int] = whole(
        "Panel life", "years", 1, 50, "Used for the residual value only.", when="new_panels all_value_left"
    )
    flat_roof_extra: Offered[float] = share(
        "Extra cost on a flat roof", "For the frame. Used when comparing regions.", shown="apart"
    )
    max_kwp: Home[float] = number(
        "Room on the roof",
        "kWp",
        0.5,
        100,
        0.5,
        "For all panels, old and new. One kWp takes about 5 m².",
        shown="apart",
    )
    max_panels: Home[int | None] = whole(
        "Room on the roof, in panels",
        "",
        1,
        1000,
        "For new panels, on all planes together.",
        "not known",
        default=None,
        shown="apart",
    )
    panel_w: Offered[float | None] = number(
        "Power of one panel",
        "W",
        50,
        1000,
        5,
        "A plan buys whole panels.",
        "steps of 0.1 kWp",
        default=None,
        shown="apart",
    )

    @property
    def planes(self) -> tuple[Plane, ...]:
        return (self, *self.more_planes)

    @property
    def total_kwp(self) -> float:
        return sum(plane.kwp for plane in self.planes)

    @property
    def inverter_kw(self) -> float:
        return self.total_kwp / self.dc_ac_ratio

    @property
    def added_planes(self) -> tuple[Plane, ...]:
        """The planes of `added_kwp`, which is shared among the roof planes as the other panels are."""
        return tuple(
            Plane(
                kwp=self.added_kwp * share,
                tilt=plane.tilt if self.added_tilt is None else self.added_tilt,
                azimuth=plane.azimuth if self.added_azimuth is None else self.added_azimuth,
            )
            for plane, share in zip(self.planes, self.shares, strict=True)
        )

    @property
    def shares(self) -> list[float]:
        """Each plane's share of the panels. Empty planes share alike."""
        total = self.total_kwp
        return [plane.kwp / total if total else 1 / len(self.planes) for plane in self.planes]


class Battery(Section):
    ingredient = Ingredient.EQUIPMENT
    sized_by = ("capacity_kwh", "existing_kwh")

    capacity_kwh: Offered[float] = number(
        "Storage size",
        "kWh",
        0,
        200,
        0.5,
        "The battery's capacity on its label. Zero means no battery.",
        shown="apart",
        usual=(0, 20),
    )
    existing_kwh: Home[float] = number(
        "Battery that I already have",
        "kWh",
        0,
        200,
        0.5,
        "New storage is added to it, and works as it does.",
        default=0.0,
        shown="first",
        usual=(0, 20),
    )
    strategy: str = choice(
        "Control",
        {"self-consumption": "Store surplus, use it soon", "price-aware": "Follow prices"},
        "Following prices means charging when electricity is cheap and using or selling it when it is dear.",
        shown="first",
    )
    grid_charging: bool = switch("May charge from the grid", when="price_aware", shown="first")
    grid_resale: bool = switch(
        "May resell grid energy",
        "Check that your contract allows it.",
        when="price_aware battery.grid_charging",
        shown="first",
    )
    foresight: float = share(
        "Days on which its forecast holds",
        "On the others it only stores surplus. About nine days in ten earn what a real controller does.",
        default=1.0,
        when="price_aware",
    )
    control_fee: Offered[float] = money(
        "Controller's fee",
        "month",
        "A controller that follows prices is usually a subscription. The fee rises with inflation.",
        default=0.0,
        when="price_aware !battery.existing_kwh",
        shown="first",
    )
    quoted_price: Offered[float | None] = money(
        "Quoted price of the battery", help=_QUOTE, unset="estimated from size", when="battery.capacity_kwh"
    )
    cost_fixed: Offered[float] = money("Fixed part of the price", when="battery.capacity_kwh estimated")
    cost_per_kwh: float = money("Price per kWh", "kWh", when="battery.capacity_kwh estimated")
    inverter_cost: Offered[float] = money(
        "Inverter for old panels",
        help="Beside panels that you already have, a battery needs one.",
        default=0.0,
        when="battery.capacity_kwh estimated needs_inverter",
    )
    inverter_renewal: Offered[float] = money(
        "Extra for renewing a hybrid inverter",
        help="A battery needs a hybrid inverter. Each new one costs this much more than a plain one.",
        default=0.0,
        when="battery.capacity_kwh !battery.existing_kwh",
    )
    min_soc: float = share("Lowest charge")
    max_soc: float = share("Highest charge")
    power_kw: float | None = number("Power limit", "kW", 0, 200, 0.5, unset="half the capacity per hour")
    round_trip: float = share("Round-trip efficiency", "What comes out of each kWh put in.", low=0.3)
    standby_w: float = number("Standby loss", "W", 0, 500, 1, "Taken from the stored energy.")
    small_load_loss_w: float | None = number(
        "Loss at small loads",
        "W",
        0,
        1500,
        1,
        "The converter's extra loss while it supplies very little. It fades to nothing at 1 kW.",
        "three times the standby",
        default=None,
    )
    cycle_life: float = number("Life in full cycles", "", 100, 1e9, 500, "Wear from cycling and wear from age add up.")
    calendar_life_years: float = number("Life if never used", "years", 1, 1000, 1)
    end_of_life: float = share("Capacity when worn out", "The battery is then replaced.", low=0.3)
    replacement_share: float = share("Price of a replacement", "As a share of today's price.", high=2)

    @property
    def usable_kwh(self) -> float:
        return self.capacity_kwh * (self.max_soc - self.min_soc)

    @property
    def small_load_w(self) -> float:
        return 3 * self.standby_w if self.small_load_loss_w is None else self.small_load_loss_w

    @property
    def limit_kw(self) -> float:
        return self.capacity_kwh / 2 if self.power_kw is None else self.power_kw


class Wind(Section):
    ingredient = Ingredient.OFFER
    sized_by = ("kw",)

    kw: float = number("Wind turbine", "kW", 0, 50, 0.5, "Rated power. Zero means no turbine.", shown="first")
    hub_height_m: float = number("Hub height", "m", 3, 60, 1, when="!wind_measured", shown="first")
    terrain: Home[str] = choice(
        "Surroundings",
        {
            "open": "Open fields",
            "farmland": "Fields with hedges",
            "suburb": "Village or suburb",
            "town": "Town or forest",
        },
        when="!wind_measured",
        shown="first",
    )
    mean_speed_ms: Home[float | None] = number(
        "Your mean wind speed", "m/s", 0, 15, 0.1, "Measured at hub height.", unset="from the weather", shown="first"
    )
    cut_in_ms: float = number("Starts at", "m/s", 0, 10, 0.5)
    rated_ms: float = number("Full power at", "m/s", 4, 25, 0.5)
    cut_out_ms: float = number("Stops at", "m/s", 10, 60, 1)
    losses: float = share("System losses", high=0.9)
    quoted_price: float | None = money(
        "Price of the turbine", help=_QUOTE, unset="estimated from size", default=None, shown="first"
    )
    cost_fixed: float = money("Fixed part of the price")
    cost_per_kw: float = money("Price per kW", "kW")
    upkeep: float = rate("Upkeep", 0, 0.2)
    life_years: int = whole("Life", "years", 1, 50)

    @property
    def estimate(self) -> float:
        """The price estimated from the rated power."""
        return self.cost_fixed + self.cost_per_kw * self.kw if self.kw else 0.0
