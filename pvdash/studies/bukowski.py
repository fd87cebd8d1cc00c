"""Bukowski, Majewski and Sobolewska: society's gain in 320 variants."""

import pandas as pd
import streamlit as st

from pvcore import datasets
from pvcore.messages import Message
from pvcore.studies import bukowski
from pvcore.studies.compare.bukowski import comparisons, mean_npv
from pvcore.studies.compare.records import Ledger
from pvcore.studies.paper import inputs
from pvdash.charts.base import Chart
from pvdash.charts.payback import gain_title
from pvdash.forms.controls import pick
from pvdash.forms.widgets import group
from pvdash.session import state
from pvdash.studies import parts
from pvdash.views import show
from pvdash.words import formats, wording
from pvdash.words.i18n import _
from pvdash.words.wording import Figure

_LINES = {  # label and decimals
    "insolation-lowest": (Message("Least sunshine (kWh/m²)"), 0),
    "insolation-highest": (Message("Most sunshine (kWh/m²)"), 0),
    "panels-fewest": (Message("Fewest panels"), 0),
    "panels-most": (Message("Most panels"), 0),
    "coal-aid-ct-kwh": (Message("Coal aid by equation 2 (cent/kWh)"), 3),
    "owner-payback-shortest": (Message("Owner's shortest payback (years)"), 1),
    "owner-payback-longest": (Message("Owner's longest payback (years)"), 1),
    "regression-insolation": (Message("Regression: EUR per kWh/m² of sunshine"), 2),
    "regression-panels": (Message("Regression: EUR per panel"), 1),
    "regression-well-oriented": (Message("Regression: EUR for a southerly or flat roof"), 1),
    "regression-standard-error": (Message("Regression: standard error (EUR)"), 1),
    "regression-r2": (Message("Regression: R²"), 3),
}


def render() -> None:
    top = st.container()
    aid = {
        False: _("{cents:.2f} cent/kWh, as in the text", cents=inputs(bukowski.STUDY)["coal_aid_per_kwh"] * 100),
        True: _("{cents:.2f}, by equation 2", cents=bukowski.coal_aid_per_kwh() * 100),
    }
    corrected = pick("bukowski", _("State aid to coal"), aid)
    with top:
        table = state.computed("study", corrected, lambda progress: bukowski.variants(corrected, progress))
        rows = comparisons(table)
        show.answer(
            _(
                "As in the paper, rooftop solar pays for society: in {count} of {total} variants, by {low} to {high}.",
                count=(table["npv"] > 0).sum(), total=len(table),
                low=formats.money(table["npv"].min(), "EUR"), high=formats.money(table["npv"].max(), "EUR"),
            ),
            detail=_(
                "The paper asks what panels on a Polish house are worth to society, with avoided pollution and "
                "without taxes or grants. It finds a gain everywhere, largest in the centre and south-east."
            ),
        )  # fmt: skip
        npv = zip(rows.pair("npv-lowest"), rows.pair("npv-highest"), strict=True)
        payback = zip(rows.pair("payback-shortest"), rows.pair("payback-longest"), strict=True)
        values = [f"{formats.number(low)}–{formats.money(high, 'EUR')}" for low, high in npv]
        values += [f"{formats.number(low, 1)}–{formats.years(high)}" for low, high in payback]
        labels = [_("Published NPV"), _("Computed NPV"), _("Published payback"), _("Computed payback")]
        show.figures("study", [Figure(*each) for each in zip(labels, values, strict=True)])
        show.chart(_regions(rows))
    parts.source(bukowski.STUDY, bukowski.household())
    show.chart(_orientations(rows))
    parts.reasons(rows)
    group("study-table", _("Published beside computed"), lambda: _tables(rows))
    group("study-roofs", _("By direction and roof"), lambda: _roofs(rows))
    group("study-more", _("All {count} variants", count=len(table)), lambda: _variants(table))


def _region(name: str) -> str:
    return datasets.locations()[name].label


def _orientation(name: str) -> str:
    return wording.direction(inputs(bukowski.STUDY)["orientations"][name])


def _note(text: str) -> str:
    view = _("Society's view, at the prices of 2020.")
    return parts.footnote(bukowski.STUDY, f"{text} {view}")


def _regions(rows: Ledger) -> Chart:
    pairs = mean_npv(rows, bukowski.regions()).sort_values("published", ascending=False)
    theirs, ours = (formats.money(spread, "EUR") for spread in pairs.max() - pairs.min())
    return parts.published_bars(
        "bukowski-regions",
        _(
            "Regions differ by {computed} in our figures, and by {published} in the paper's",
            computed=ours,
            published=theirs,
        ),
        _note(_("Figure 4 redrawn: the mean of all roofs.")),
        pairs.rename(_region).rename_axis(_("Region")),
        gain_title("EUR"),
    )


def _orientations(rows: Ledger) -> Chart:
    pairs = mean_npv(rows, list(inputs(bukowski.STUDY)["orientations"])).rename(_orientation)
    theirs, ours = pairs.idxmax()
    return parts.published_bars(
        "bukowski-directions",
        _("Best direction in the paper: {published}. Ours: {computed}.", published=theirs, computed=ours),
        _note(_("The mean of all regions and slopes.")),
        pairs.rename_axis(_("Direction")),
        gain_title("EUR"),
    )


def _tables(rows: Ledger) -> None:
    show.table("bukowski", parts.beside(rows, {item: (_(label), digits) for item, (label, digits) in _LINES.items()}))
    st.caption(_("Groups of like regions, from 1 for the lowest gain."))
    groups = [(_region(name), *rows.pair(f"group-{name}")) for name in bukowski.regions()]
    table = pd.DataFrame(sorted(groups, key=lambda row: row[1:]), columns=[_("Region"), _("Published"), _("Computed")])
    show.table("bukowski-groups", table)


def _roof(name: str) -> str:
    return _("flat") if name == bukowski.FLAT else f"{name}°"


def _roofs(rows: Ledger) -> None:
    paybacks = [_("Published payback"), _("Computed payback")]
    table = pd.DataFrame(
        [
            (_orientation(way), _roof(roof), *rows.pair(f"npv-{way}-{roof}"), *rows.pair(f"payback-{way}-{roof}"))
            for way in inputs(bukowski.STUDY)["orientations"]
            for roof in bukowski.roofs()
        ],
        columns=[_("Direction"), _("Roof"), _("Published NPV"), _("Computed NPV"), *paybacks],
    )
    parts.units("EUR")
    show.table("bukowski-roofs", table, dict.fromkeys(paybacks, 1))


def _variants(table: pd.DataFrame) -> None:
    payback = _("Discounted payback (years)")
    shown = {
        _("Region"): table["region"].map(_region),
        _("Direction"): table["orientation"].map(_orientation),
        _("Roof"): table["roof"].map(_roof),
        _("Number of panels"): table["panels"],
        _("Society's NPV (EUR)"): table["npv"],
        payback: table["payback"],
        _("Owner's NPV (EUR)"): table["owner_npv"],
    }
    with st.container(height=420, border=False):
        show.table("bukowski-variants", pd.DataFrame(shown), {payback: 1})
