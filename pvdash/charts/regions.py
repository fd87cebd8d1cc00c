"""Charts of how NPV or payback varies with place and roof: a map of regions, and a heat map of roof tilt by direction.

They draw the variants from `pvadvice.sweeps.regions`. A variant is the same home and equipment, simulated in one region
with one roof.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pvadvice.offers.editing import equivalent_tariff
from pvadvice.sweeps.regions import AZIMUTHS, ROOFS, Variant, changes_to_home
from pvcore import Result, Scenario, simulate
from pvcore.basics import datasets
from pvcore.finance.society import social_rate
from pvcore.scenario.offer import after_switch, operator_of
from pvdash.charts import outlines, scales
from pvdash.charts.base import (
    GREY,
    INK,
    Chart,
    ChartInputs,
    Trace,
    axis,
    bars,
    colour_bar,
    escaped,
    line,
    value_axis,
)
from pvdash.charts.payback import gain_title
from pvdash.words import formats, wording
from pvdash.words.i18n import _


@dataclass(frozen=True)
class Measure:
    """The quantity that a chart shows: NPV or payback time, for the owner or for society."""

    society: bool
    payback: bool
    currency: str

    @property
    def name(self) -> str:
        """The attribute of `Variant` and of `Result` that holds this quantity."""
        figure = "payback_years" if self.payback else "npv"
        return f"social_{figure}" if self.society else figure

    def of(self, variant: Variant | Result) -> float | None:
        value: float | None = getattr(variant, self.name)
        return value

    def sort_key(self, variant: Variant) -> float:
        """Return a sort key that is higher for a better variant, and lowest for one that never pays back."""
        value = self.of(variant)
        if value is None:
            return float("-inf")
        return -value if self.payback else value

    def text(self, variant: Variant | Result) -> str:
        value = self.of(variant)
        return formats.years(value) if self.payback or value is None else formats.rounded_money(value, self.currency)

    def short_text(self, variant: Variant) -> str:
        """Format the value without its unit, for a cell or a bar."""
        value = self.of(variant)
        if value is None:
            return _("never")
        return formats.number(value, 1) if self.payback else formats.number(formats.rounded(value))

    @property
    def title(self) -> str:
        who = _("Society") if self.society else _("Owner")
        what = _("Payback (years)") if self.payback else gain_title(self.currency)
        return f"{who}: {what}"


def roof_name(roof: str) -> str:
    """Label a roof, which is "flat" or a tilt in degrees."""
    return _("Flat, with a frame") if roof == "flat" else f"{roof}°"


def place_name(variant: Variant) -> str:
    return datasets.locations()[variant.location].label


def headline(variants: Sequence[Variant]) -> str:
    """Say how many of the variants pay, for the owner and for society."""
    count = len(variants)
    owner = sum(variant.npv > 0 for variant in variants)
    society = sum(variant.social_npv > 0 for variant in variants)
    if owner == society == count:
        return _("All {count} combinations of region and roof pay, for the owner and for society.", count=count)
    if owner == society == 0:
        return _("None of the {count} combinations of region and roof pays, for the owner or for society.", count=count)
    words = {0: _("in none"), count: _("in all")}
    return _(
        "Of {count} combinations of region and roof, the owner gains {owner} and society {society}.",
        count=count,
        owner=words.get(owner, _("in {count}", count=owner)),
        society=words.get(society, _("in {count}", count=society)),
    )


def variants_table(variants: Sequence[Variant]) -> pd.DataFrame:
    return pd.DataFrame(variants)


def _colours(variants: Sequence[Variant], measure: Measure) -> tuple[list[float], scales.Scale]:
    """Return each variant's value on the colour scale, and the scale. One that never pays back is the palest."""
    values = list(map(measure.of, variants))
    known = [value for value in values if value is not None] or [0]
    low, high = min(known), max(known)
    if None in values:
        high += (high - low or 1) * 0.2
    return [high if value is None else value for value in values], scales.scale(low, high, measure.payback)


def _home_notes(scenario: Scenario, variants: Sequence[Variant], measure: Measure) -> list[str]:
    """Give the home's own figure, as on Payback, and say why the chart lacks it. Empty if one of `variants` has it."""
    roof = scenario.pv if scenario.pv.total_kwp else scenario.solar_heat
    reasons = []
    if not any((variant.roof, variant.azimuth) == (f"{roof.tilt:g}", roof.azimuth) for variant in variants):
        facing = wording.direction(roof.azimuth)
        if roof.azimuth not in AZIMUTHS:
            facing = f"{facing} ({formats.short_number(roof.azimuth)}°)"
        reasons.append(_("Its roof faces {direction} at {tilt:g}°.", direction=facing, tilt=roof.tilt))
    if any(abs(variant.kwp - scenario.pv.total_kwp - scenario.pv.added_kwp) > 0.001 for variant in variants):
        reasons.append(_("Here its panels are resized."))
    reasons += map(_, changes_to_home(scenario))
    if not reasons:
        return []
    return [_("The home as it is: {value}.", value=measure.text(simulate(scenario))), *reasons]


def _tariff_notes(scenario: Scenario, variants: Sequence[Variant]) -> list[str]:
    """Say where a region's tariff is not the one that a reader would expect."""
    after, notes = after_switch(scenario), []
    tariff = formats.setting_value(after, "tariff.name")
    if operator_of(after) != scenario.location.operator:
        text = _(
            "{region} is on the home's own tariff, {tariff}. Other regions have their main grid operator.",
            region=scenario.location.label,
            tariff=tariff,
        )
        notes.append(text)
    operators = {datasets.locations()[variant.location].operator for variant in variants}
    if not all(equivalent_tariff(after.tariff.name, operator) for operator in operators):
        notes.append(_("Some regions have no tariff like {tariff}. The CSV names each one's.", tariff=tariff))
    return notes


def _basis(scenario: Scenario, variants: Sequence[Variant], measure: Measure) -> str:
    # The other equipment. The panels are described apart, as their size and roof vary.
    parts = wording.equipment(scenario.updated({"pv.kwp": 0, "pv.more_planes": ()}))
    least, most = min(variant.kwp for variant in variants), max(variant.kwp for variant in variants)
    size = _("{kwp:.3g} kWp on each region's own weather and grid operator", kwp=most)
    if least != most:
        size = _("{least:.3g} to {most:.3g} kWp to cover the use, on each region's own weather", least=least, most=most)
    scheme = wording.scheme_name(scenario, after_switch(scenario).billing.scheme)
    of_society = [_("society's discount rate {rate:.1%}", rate=social_rate(scenario))] if measure.society else []
    return " · ".join([*([size] if most else []), *parts, scheme, wording.outlook_summary(scenario), *of_society])


def _caption_inputs(scenario: Scenario, variants: Sequence[Variant]) -> ChartInputs:
    """Return the scenario, the varied settings and the prices, for the caption of an exported image."""
    places = ("site.location", "site.town") if len({variant.location for variant in variants}) > 1 else ()
    sizes = ("pv.kwp",) if any(variant.kwp != scenario.pv.kwp for variant in variants) else ()
    varied = {key: scenario.value(key) for key in (*places, *sizes, "pv.tilt", "pv.azimuth", "site.obstacles")}
    return ChartInputs({"": scenario}, varied, [variant.price for variant in variants])


def _ranking_bars(variants: Sequence[Variant], colours: list[str], measure: Measure) -> Trace:
    """Return the ranked bars beside the map. They name the regions, and take the place of a colour bar."""
    values, names = [measure.of(variant) or 0 for variant in variants], [escaped(place_name(v)) for v in variants]
    style: dict[str, Any] = {
        "text": list(map(measure.short_text, variants)),
        "textposition": "outside",
        "cliponaxis": False,
    }
    trace = bars("", values, names, colours, orientation="h", xaxis="x2", yaxis="y2", hoverinfo="skip", **style)
    trace["marker"]["line"] = {"color": GREY, "width": 0.5}
    return trace


def map_chart(scenario: Scenario, variants: Sequence[Variant], measure: Measure) -> Chart:
    """Draw a choropleth map with a ranking beside it, or below it on a phone. `variants` has one for each region."""
    ranked = sorted(variants, key=measure.sort_key, reverse=True)
    values, scale = _colours(ranked, measure)
    colours = [scales.colour_of(value, scale) for value in values]
    shapes = outlines.shapes([variant.location for variant in ranked])
    areas = [
        line(
            place_name(variant),
            shape[:, 0],
            shape[:, 1],
            GREY,
            0.8,
            fill="toself",
            fillcolor=colour,
            hoveron="fills",
            hoverinfo="text",
            text=escaped(f"{place_name(variant)}: {measure.text(variant)}"),
        )
        for variant, shape, colour in zip(ranked, shapes, colours, strict=True)
    ]
    # A label may be wider than its region, so it brings its own background.
    style: dict[str, Any] = {"font": {"color": INK, "size": 11}, "borderpad": 0}
    labels = [
        scales.tag(outlines.label_position(shape).tolist(), measure.short_text(variant), **style)
        for variant, shape in zip(ranked, shapes, strict=True)
    ]
    ranking = _ranking_bars(ranked, colours, measure)
    (west, south), (east, north) = np.vstack(shapes).min(axis=0).tolist(), np.vstack(shapes).max(axis=0).tolist()
    low, high = min(*ranking["x"], 0), max(*ranking["x"], 0)
    padding = 0.35 * (high - low) or 1  # for the numbers beside the bars

    def axes(map_x: list[float], map_y: list[float], bars_x: list[float], bars_y: list[float]) -> dict[str, Any]:
        return {
            "xaxis": {"visible": False, "range": [west, east], "domain": map_x, "constrain": "domain"},
            "yaxis": {
                "visible": False,
                "range": [south, north],
                "domain": map_y,
                "constrain": "domain",
                "scaleanchor": "x",
                "constraintoward": "top",
            },
            "xaxis2": value_axis(
                measure.title,
                domain=bars_x,
                anchor="y2",
                showticklabels=False,
                automargin=False,
                range=[low - padding * (low < 0), high + padding * (high > 0 or low == 0)],
            ),
            "yaxis2": axis(
                domain=bars_y,
                anchor="x2",
                autorange="reversed",
                type="category",
                dtick=1,
                showgrid=False,
                automargin=False,
            ),
        }

    layout = axes([0, 0.5], [0, 1], [0.7, 1], [0.08, 1])
    layout |= {"annotations": labels, "showlegend": False, "margin": {"l": 2, "r": 2, "t": 8, "b": 4}}
    # On a phone, the map is stacked above the bars. Heights are in pixels.
    map_height, bars_height = min(350 * (north - south) / (east - west), 620), 20 * len(ranked) + 40
    height = round(map_height + bars_height)
    split = bars_height / height
    phone = axes([0, 1], [split, 1], [0.4, 1], [30 / height, split - 10 / height]) | {"height": height}

    best, worst = ranked[0], ranked[-1]
    title = _(
        "From {worst} in {worst_place} to {best} in {best_place}",
        worst=measure.text(worst),
        worst_place=place_name(worst),
        best=measure.text(best),
        best_place=place_name(best),
    )
    figure = _("Payback") if measure.payback else _("Gain")
    title = f"{_('Society') if measure.society else figure}: {title[0].lower()}{title[1:]}"
    roof = f"{_('Roof')}: {roof_name(best.roof)}, {wording.direction(best.azimuth)}."
    notes = [roof, *_tariff_notes(scenario, variants), *_home_notes(scenario, variants, measure)]
    return Chart(
        "regions",
        title,
        " ".join(notes),
        [*areas, ranking],
        layout,
        lambda: variants_table(variants),
        520,
        basis=_basis(scenario, variants, measure),
        phone=phone,
        file=f"{measure.name}-by-region",
        subject=_caption_inputs(scenario, variants),
    )


def roofs_chart(scenario: Scenario, variants: Sequence[Variant], measure: Measure) -> Chart:
    """Draw a heat map by roof tilt and direction. `variants` are those of a single region."""
    values, scale = _colours(variants, measure)
    cells = {(v.roof, v.azimuth): (value, measure.short_text(v)) for v, value in zip(variants, values, strict=True)}
    z, text = ([[cells[roof, azimuth][part] for azimuth in AZIMUTHS] for roof in ROOFS] for part in (0, 1))
    trace = {
        "type": "heatmap",
        "x": [wording.direction(azimuth) for azimuth in AZIMUTHS],
        "y": [_("Flat") if roof == "flat" else roof_name(roof) for roof in ROOFS],
        "z": z,
        "text": text,
        "texttemplate": "%{text}",
        "textfont": {"color": INK, "size": 10},
        "hoverinfo": "skip",
        "xgap": 4,
        "ygap": 4,
        "colorbar": colour_bar(measure.title),
        **scale,
    }
    best, worst = max(variants, key=measure.sort_key), min(variants, key=measure.sort_key)
    title = _(
        "{place}: the best roof gives {best} and the worst {worst}",
        place=place_name(best),
        best=measure.text(best),
        worst=measure.text(worst),
    )
    note = _(
        "On a flat roof the panels face south at 30°, on a frame that adds {extra:.0%} to their price.",
        extra=scenario.pv.flat_roof_extra,
    )
    if not scenario.pv.total_kwp:
        note = _("On a flat roof the collectors face south at 30°.")
    layout = {"xaxis": axis(_("Direction"), showgrid=False), "yaxis": axis(_("Roof"), type="category", showgrid=False)}
    return Chart(
        "roofs",
        title,
        " ".join([note, *_home_notes(scenario, variants, measure)]),
        [trace],
        layout,
        lambda: variants_table(variants),
        basis=_basis(scenario, variants, measure),
        file=f"{measure.name}-by-roof",
        subject=_caption_inputs(scenario, variants),
    )
