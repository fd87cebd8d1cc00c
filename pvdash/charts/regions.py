"""Where it pays: a tile map of regions, and roofs by direction."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pvcore import Scenario, datasets
from pvcore.analysis.regions import AZIMUTHS, ROOFS, Variant
from pvdash import formats, wording
from pvdash.charts.base import PAPER, SKY, Chart, axis, colour_bar
from pvdash.charts.payback import gain_title
from pvdash.i18n import _


@dataclass(frozen=True)
class Measure:
    """Which of a variant's four figures is on view."""

    society: bool
    payback: bool
    currency: str

    def of(self, variant: Variant) -> float | None:
        value: float | None = getattr(variant, "social_" * self.society + ("payback_years" if self.payback else "npv"))
        return value

    def merit(self, variant: Variant) -> float:
        value = self.of(variant)
        return float("-inf") if value is None else -value if self.payback else value

    def text(self, variant: Variant) -> str:
        return formats.years(self.of(variant)) if self.payback else formats.money(self.of(variant), self.currency)

    def short(self, variant: Variant) -> str:
        value = self.of(variant)
        return _("never") if value is None else formats.number(value, int(self.payback))

    @property
    def title(self) -> str:
        who = _("Society") if self.society else _("Owner")
        what = _("Payback (years)") if self.payback else gain_title(self.currency)
        return f"{who}: {what}"


def roof_name(roof: str) -> str:
    return _("Flat, with a frame") if roof == "flat" else f"{roof}°"


def place_name(variant: Variant) -> str:
    return datasets.locations()[variant.location].label


def variants_table(variants: Sequence[Variant]) -> pd.DataFrame:
    return pd.DataFrame(variants)


def _cells(
    cells: dict[tuple[int, int], Variant], labels: dict[tuple[int, int], str], measure: Measure
) -> dict[str, Any]:
    """A heat map by (row, column), in tints light enough for dark labels. Never paying back is the palest."""
    rows, columns = (range(max(place[i] for place in cells) + 1) for i in (0, 1))
    found = {place: measure.of(variant) for place, variant in cells.items()}
    known = [value for value in found.values() if value is not None] or [0]
    shown = {place: max(known) if value is None else value for place, value in found.items()}
    scale: dict[str, Any] = {"colorscale": [[0, PAPER], [1, SKY]], "reversescale": measure.payback}
    if len(cells) < 3 and not measure.payback:  # two tiles would span the whole scale, however alike
        scale |= {"zmin": 0, "zmax": max(known)}
    if min(known) < 0:
        scale = {"colorscale": [[0, "#F08A4B"], [0.5, PAPER], [1, SKY]], "zmid": 0}
    return {
        "type": "heatmap", "z": [[shown.get((r, c)) for c in columns] for r in rows],
        "text": [[labels.get((r, c), "") for c in columns] for r in rows], "texttemplate": "%{text}",
        "textfont": {"color": "#111111", "size": 10}, "hoverinfo": "skip", "xgap": 4, "ygap": 4,
        "colorbar": colour_bar(measure.title), **scale,
    }  # fmt: skip


def _note(scenario: Scenario) -> str:
    parts = wording.equipment(scenario.updated({"pv.kwp": 0, "pv.more_planes": ()}))
    size = _("{kwp:.3g} kWp on each region's own weather and grid operator", kwp=scenario.pv.total_kwp)
    return " · ".join([size, *parts, formats.setting_value(scenario, "billing.scheme"), wording.outlook(scenario)])


def map_chart(scenario: Scenario, variants: Sequence[Variant], measure: Measure) -> Chart:
    """`variants` holds one for each region."""
    places = datasets.locations()
    cells = {(places[v.location].tile_row, places[v.location].tile_column): v for v in variants}

    def label(variant: Variant) -> str:
        name = place_name(variant).replace("-", "-<br>").replace("niopom", "nio-<br>pom")
        return f"{name}<br><b>{measure.short(variant)}</b>"

    trace = _cells(cells, {place: label(variant) for place, variant in cells.items()}, measure)
    best, worst = max(variants, key=measure.merit), min(variants, key=measure.merit)
    title = _(
        "From {worst} in {worst_place} to {best} in {best_place}", worst=measure.text(worst),
        worst_place=place_name(worst), best=measure.text(best), best_place=place_name(best),
    )  # fmt: skip
    roof = f"{_('Roof')}: {roof_name(best.roof)}, {wording.direction(best.azimuth)}"
    layout = {
        "xaxis": axis(visible=False),
        "yaxis": axis(visible=False, autorange="reversed"),
        "margin": {"l": 0, "r": 0, "t": 72, "b": 0},
    }
    return Chart(
        "regions",
        title,
        f"{roof} · {_note(scenario)}",
        [trace],
        layout,
        lambda: variants_table(variants),
        120 + 80 * len(trace["z"]),
    )


def roofs_chart(scenario: Scenario, variants: Sequence[Variant], measure: Measure) -> Chart:
    """`variants` holds one region's."""
    cells = {(ROOFS.index(v.roof), AZIMUTHS.index(v.azimuth)): v for v in variants}
    trace = _cells(cells, {place: measure.short(variant) for place, variant in cells.items()}, measure)
    trace |= {
        "x": [wording.direction(azimuth) for azimuth in AZIMUTHS],
        "y": [_("Flat") if roof == "flat" else roof_name(roof) for roof in ROOFS],
    }
    best, worst = max(variants, key=measure.merit), min(variants, key=measure.merit)
    title = _(
        "{place}: the best roof gives {best} and the worst {worst}",
        place=place_name(best), best=measure.text(best), worst=measure.text(worst),
    )  # fmt: skip
    note = _(
        "On a flat roof the panels face south at 30°, on a frame that adds {extra:.0%} to their price.",
        extra=scenario.pv.flat_roof_extra,
    )
    layout = {"xaxis": axis(_("Direction"), showgrid=False), "yaxis": axis(_("Roof"), type="category", showgrid=False)}
    return Chart("roofs", title, f"{note} {_note(scenario)}", [trace], layout, lambda: variants_table(variants))
