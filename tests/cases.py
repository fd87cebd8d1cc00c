"""Small inputs for worked cases: a few hours of flows in an otherwise empty year."""

import html
import re

import numpy as np

from pvcore import Scenario
from pvcore.basics.series import HOURS, pack
from pvcore.energy.flows import Rates, SiteProfiles

CLOCK = Scenario.preset().clock
IDEAL_BATTERY = {
    "battery.min_soc": 0, "battery.max_soc": 1, "battery.round_trip": 1, "battery.standby_w": 0,
    "battery.end_of_life": 1, "battery.replacement_share": 0, "battery.small_load_loss_w": None,
}  # fmt: skip


def hours(values=None, rest=0.0):
    """A year of `rest`, with `values` by hour."""
    year = np.full(HOURS, float(rest))
    for hour, value in (values or {}).items():
        year[hour] = value
    return year


def site(production, demand, **more):
    return SiteProfiles(production, hours(), demand, np.ones(1), **more)


def flat_rates(energy=1.0):
    return Rates(np.zeros(HOURS, dtype=np.int64), hours(rest=energy), hours(), hours())


def battery(capacity_kwh, **changes):
    changes = {
        f"battery.{name}": value for name, value in {"capacity_kwh": capacity_kwh, "power_kw": 100, **changes}.items()
    }
    return Scenario.preset().updated(IDEAL_BATTERY | changes).battery


def measured(scenario, production, demand, price=None):
    """The scenario with these hours in place of the modelled ones, and no ageing or price growth."""
    series = {"measured.production_kwh": pack(production), "measured.demand_kwh": pack(demand)}
    if price is not None:
        series["measured.market_price"] = pack(price)
    return scenario.updated({**series, "pv.degradation": 0, "finance.price_growth": 0})


def figures_of(app):
    """The label and value of each figure on a page."""
    shown = re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", "".join(element.proto.body for element in app.get("html")))
    return [(plain(label), plain(value)) for label, value in shown]


def plain(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup))


def headline(app):
    """A page's first heading, with any verdict before it."""
    return plain(re.search("<h1>(.*?)</h1>", " ".join(each.proto.body for each in app.get("html")))[1])
