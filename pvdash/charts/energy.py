"""Charts of the first simulated year's energy flows between generation, battery, home and grid.

There are four views of a `Result`: hour by hour, month by month, a Sankey diagram of the year's totals, and a heat map
of imports and exports. All show the home with its new equipment (`result.invested`).
"""

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd
from babel.dates import format_skeleton

from pvcore.basics.clock import DAYS_IN_MONTH, YEAR, IntArray
from pvcore.basics.series import Array, ratio
from pvcore.energy.flows import HOURLY_COLUMNS
from pvcore.result import Result
from pvcore.scenario.offer import combined_battery
from pvdash.charts import scales
from pvdash.charts.base import (
    COLOURS,
    GREY,
    OCHRE,
    PAPER,
    Chart,
    axis,
    bars,
    colour_bar,
    line,
    listed,
    translucent,
)
from pvdash.charts.scales import MONTHS
from pvdash.words import formats, wording
from pvdash.words.i18n import _, locale

_ALL_HOURS = slice(None)


def day_name(day: dt.date, skeleton: str = "MMMMd") -> str:
    """Format a date in the current language. `skeleton` is a Babel date skeleton: "MMMMd" gives "21 June"."""
    return format_skeleton(skeleton, day, locale=locale())


def _hourly_flows(result: Result, hours: IntArray | slice = _ALL_HOURS) -> dict[str, Array]:
    """Return the kWh in each hour for each route, keyed "source>destination". "own" is the home's own generation."""
    hourly = dict(zip(HOURLY_COLUMNS, result.invested.flows.hourly[hours].T, strict=True))
    production, demand, charge = hourly["production_kwh"], hourly["demand_kwh"], hourly["charge_kwh"]
    # A home that sells all its production uses none of it directly.
    direct = np.minimum(production, demand) * (not result.household.invested.sells_all)
    own_to_battery = np.minimum(charge, production - direct)
    battery_to_home = np.minimum(hourly["discharge_kwh"], demand - direct)
    battery_to_grid = hourly["discharge_kwh"] - battery_to_home
    return {
        "own>home": direct,
        "battery>home": battery_to_home,
        "grid>home": demand - direct - battery_to_home,
        "own>battery": own_to_battery,
        "grid>battery": charge - own_to_battery,
        "own>export": hourly["export_kwh"] - battery_to_grid,
        "battery>export": battery_to_grid,
        "own>lost": hourly["curtailed_kwh"],
    }


def stacked_flows(result: Result, hours: IntArray | slice = _ALL_HOURS) -> dict[str, tuple[Array, str]]:
    """Return the hourly kWh and the colour of each layer of a stacked bar chart, by label.

    The sources that cover demand are positive. Battery charging, exports and curtailment are negative. Empty layers are
    left out.
    """
    kwh = _hourly_flows(result, hours)
    flows = {
        _own_power(result): (kwh["own>home"], COLOURS["direct_use"]),
        _("Battery"): (kwh["battery>home"], COLOURS["battery"]),
        _("Grid"): (kwh["grid>home"], COLOURS["import"]),
        _("To battery"): (-kwh["own>battery"] - kwh["grid>battery"], COLOURS["stored"]),
        _("To grid"): (-kwh["own>export"] - kwh["battery>export"], COLOURS["export"]),
        _("Cut off"): (-kwh["own>lost"], COLOURS["curtailed"]),
    }
    return {name: stack for name, stack in flows.items() if np.abs(stack[0]).sum() > 1e-6}


def power_sources(result: Result) -> dict[str, tuple[float, str]]:
    """Return the share of the first year's use that each source covers, and its colour, by label.

    What a battery took from the grid counts as the grid's, so the other shares add up to the self-sufficiency.
    """
    flows, own = result.invested.flows, result.self_sufficiency
    direct = min(float(ratio(flows.direct_use[0].sum(), flows.demand[0].sum())), own)
    shares = {
        _own_power(result): (direct, COLOURS["direct_use"]),
        _("Battery"): (own - direct, COLOURS["battery"]),
        _("Grid"): (1 - own, COLOURS["import"]),
    }
    return {name: source for name, source in shares.items() if source[0] >= 0.005}


def _own_power(result: Result) -> str:
    if not result.scenario.wind.kw:
        return _("Sun")
    return _("Sun and wind") if result.scenario.pv.total_kwp else _("Wind")


def flow_axis(title: str, bottom: float, top: float) -> dict[str, Any]:
    """Return the axis for `stacked_flows`. What leaves the home is drawn downwards, but is no negative amount."""
    made = scales.amount_axis(title, bottom, top)
    return made | {"ticktext": [text.removeprefix("−") for text in made["ticktext"]]}


def stack_note() -> str:
    return _("Above zero: what powers the home. Below: where the rest goes.")


def hours_chart(result: Result, first: dt.date, days: int) -> Chart:
    """Chart the hourly flows for `days` days from `first`, with any battery's state of charge below."""
    clock, hourly = result.scenario.clock, result.hourly
    start = min((first - dt.date(YEAR, 1, 1)).days, 365 - days)
    shown = np.flatnonzero((clock.day >= start) & (clock.day < start + days))
    hourly, x = hourly.iloc[shown], np.arange(shown.size)
    flows = stacked_flows(result, shown)
    traces = [bars(name, x + 0.5, kwh, colour) for name, (kwh, colour) in flows.items()]
    bottom, top = scales.stacked_extent(kwh for kwh, _colour in flows.values())
    y_axis = flow_axis(_("kWh per hour"), bottom, max(top, hourly["production_kwh"].max()))
    traces.append(line(_("Production"), x + 0.5, hourly["production_kwh"], OCHRE, 1.5, "dot"))
    ticks = x[clock.hour[shown] % (24 if days > 1 else 4) == 0]
    labels = [day_name(time, "Md") if days > 1 else f"{time:%H:%M}" for time in hourly.index[ticks]]
    for trace in traces:
        trace["hovertemplate"] = "%{y:.2f} kWh"
    layout = {
        "barmode": "relative",
        "margin": {"l": 52, "r": 12, "t": 10, "b": 48},
        "bargap": 0.1 if days == 1 else 0,
        "hovermode": "x unified",
        "xaxis": axis(
            _("Local time"),
            **scales.ticked(dict(zip(listed(ticks), labels, strict=True)), 0, shown.size),
            anchor="free",
            position=0,
            unifiedhovertitle={"text": " "},
        ),
        "yaxis": y_axis,
    }
    if capacity := combined_battery(result.scenario).capacity_kwh:
        traces.append(
            line(
                _("Battery charge"),
                x + 1,
                100 * hourly["soc_kwh"] / capacity,
                COLOURS["battery"],
                yaxis="y2",
                hovertemplate="%{y:.0f}%",
                showlegend=False,
            )
        )
        layout |= {
            "yaxis": y_axis | {"domain": [0.3, 1]},
            "yaxis2": scales.amount_axis(_("Battery (%)"), 0, 100, 2, domain=[0, 0.22]),
        }
    dates = day_name(hourly.index[0]) + (f" – {day_name(hourly.index[-1])}" if days > 1 else "")
    title = _(
        "{dates}: {made:,.1f} kWh made, {used:,.1f} used and {bought:,.1f} bought",
        dates=dates,
        made=hourly["production_kwh"].sum(),
        used=hourly["demand_kwh"].sum(),
        bought=hourly["import_kwh"].sum(),
    )
    return Chart(
        "hours",
        title,
        f"{stack_note()} {_('A day of a typical year, not a forecast for that date.')}",
        traces,
        layout,
        hourly.reset_index,
        basis=wording.home_summary(result),
        file=f"hours-from-{hourly.index[0]:%m-%d}-to-{hourly.index[-1]:%m-%d}",
    )


def months_chart(result: Result) -> Chart:
    clock, months = result.scenario.clock, formats.month_names()
    sums = {name: (clock.monthly(kwh), colour) for name, (kwh, colour) in stacked_flows(result).items()}
    monthly = result.monthly
    covered = np.maximum(1 - ratio(monthly["import_kwh"][0], monthly["demand_kwh"][0]), 0)
    title = _(
        "Own power covers {best:.0%} of demand in the best month and {worst:.0%} in the worst",
        best=covered.max(),
        worst=covered.min(),
    )
    traces = [bars(name, MONTHS, kwh, colour) for name, (kwh, colour) in sums.items()]
    y_axis = flow_axis(_("kWh per month"), *scales.stacked_extent(kwh for kwh, _colour in sums.values()))
    layout = {"barmode": "relative", "hovermode": "x unified", "xaxis": scales.month_axis(), "yaxis": y_axis}
    table = {_("Month"): months, **{name: np.abs(kwh) for name, (kwh, _colour) in sums.items()}}
    return Chart(
        "months",
        title,
        stack_note(),
        traces,
        layout,
        lambda: pd.DataFrame(table),
        basis=wording.home_summary(result),
        file="energy-by-month",
    )


def sankey_chart(result: Result) -> Chart:
    """Draw the year's total flows as a Sankey diagram."""
    totals = {name: float(kwh.sum()) for name, kwh in _hourly_flows(result).items()}
    totals["battery>lost"] = (  # what went in and did not come out
        totals["own>battery"] + totals["grid>battery"] - totals["battery>home"] - totals["battery>export"]
    )
    links: list[Any] = [(*name.split(">"), kwh) for name, kwh in totals.items() if kwh >= 0.5]
    nodes = {
        "own": (_("Production"), "production"),
        "grid": (_("From the grid"), "import"),
        "battery": (_("Battery"), "battery"),
        "home": (_("Home"), "demand"),
        "export": (_("To the grid"), "export"),
        "lost": (_("Lost"), "curtailed"),
    }
    order = list(nodes)
    size = {node: max(sum(link[2] for link in links if link[end] == node) for end in (0, 1)) for node in nodes}
    colours = [COLOURS[colour_key] for _name, colour_key in nodes.values()]
    trace = {
        "type": "sankey",
        "valueformat": ",.0f",
        "valuesuffix": " kWh",
        "arrangement": "fixed",
        "textfont": {"size": 13, "shadow": "none"},
        "node": {
            "label": [f"{nodes[node][0]}<br>{formats.kwh(size[node])}" for node in order],
            "color": colours,
            "pad": 30,
            "thickness": 14,
            "line": {"width": 0},
        },
        "link": {
            "source": [order.index(link[0]) for link in links],
            "target": [order.index(link[1]) for link in links],
            "value": [link[2] for link in links],
            "color": [translucent(COLOURS[nodes[link[0]][1]], 0.35) for link in links],
        },
    }
    title = _(
        "Of {made} made in a year, {exported} go to the grid",
        made=formats.kwh(size["own"]),
        exported=formats.kwh(totals["own>export"]),
    )
    rows = [(nodes[source][0], nodes[target][0], kwh) for source, target, kwh in links]
    layout = {"margin": {"l": 8, "r": 8, "t": 20, "b": 20}}
    return Chart(
        "flows",
        title,
        "",
        [trace],
        layout,
        lambda: pd.DataFrame(rows, columns=[_("From"), _("To"), "kWh"]),
        basis=wording.home_summary(result),
    )


def heat_map_chart(result: Result) -> Chart:
    """Draw net export (export less import) as a heat map, by day of the year and hour of the day."""
    clock, hourly = result.scenario.clock, result.hourly
    net = (hourly["export_kwh"] - hourly["import_kwh"]).to_numpy()
    grid = np.bincount(clock.hour * 365 + clock.day, net, 24 * 365).reshape(24, 365)
    colour_limit = float(np.percentile(np.abs(net), 97)) or 1.0  # kWh; a few peaks would wash out the rest
    days = pd.date_range(str(YEAR), periods=365).strftime("%Y-%m-%d")
    trace = {
        "type": "heatmap",
        "z": grid.round(2).tolist(),
        "x": list(days),
        "y0": 0.5,
        "dy": 1,
        "zmin": -colour_limit,
        "zmax": colour_limit,
        "colorscale": [[0, "#3A3A3A"], [0.3, GREY], [0.5, PAPER], [0.75, COLOURS["export"]], [1, "#1B7FB8"]],
        "colorbar": colour_bar(_("kWh: bought (−) or sent to the grid (+)")),
        "hovertemplate": "%{x|%Y-%m-%d}: %{z} kWh<extra></extra>",
    }
    layout = {
        # A tick in the middle of each month.
        "xaxis": axis(tickvals=list(days[DAYS_IN_MONTH.cumsum() - 16]), ticktext=formats.month_names()),
        "yaxis": axis(_("Hour of the day"), dtick=6),
    }
    title = _(
        "The home draws on the grid in {share:.0%} of the year's hours",
        share=float((hourly["import_kwh"] > 1e-6).mean()),
    )
    basis = wording.home_summary(result)
    return Chart("year", title, "", [trace], layout, hourly.reset_index, basis=basis, file="grid-exchange-by-hour")
