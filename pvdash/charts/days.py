"""A small chart of the hourly energy flows on an average July day and an average January day.

It is built from a simulated home's flows with its new equipment (`result.invested`), and is shown beside the cash flow
chart.
"""

import numpy as np
import pandas as pd

from pvcore.result import Result
from pvdash.charts import scales
from pvdash.charts.base import Chart, axis, bars
from pvdash.charts.energy import flow_axis, power_sources, stack_note, stacked_flows
from pvdash.charts.labels import annotation
from pvdash.words import formats, wording
from pvdash.words.i18n import _, locale

_MONTHS = (6, 0)  # July and January, counted from zero
_GAP = 3  # hours of empty axis between the two days
_TICK_HOURS = (6, 12, 18)


def days_chart(result: Result) -> Chart:
    """Chart the mean day of each of the two months. Averaging hides single clouds and spikes in demand."""
    clock = result.scenario.clock
    hours = np.concatenate([np.arange(*clock.month_starts[month : month + 2]) for month in _MONTHS])
    slot = clock.hour[hours] + 24 * (clock.month[hours] == _MONTHS[1])  # 0-23 in July, 24-47 in January
    days_per_slot = np.maximum(np.bincount(slot, minlength=48), 1)
    flows = stacked_flows(result, hours)
    means = {name: np.bincount(slot, kwh, 48) / days_per_slot for name, (kwh, _colour) in flows.items()}

    starts = (0, 24 + _GAP)
    x = np.concatenate([start + np.arange(24) + 0.5 for start in starts])
    traces = [bars(name, x, kwh, flows[name][1], hovertemplate="%{y:.2f} kWh") for name, kwh in means.items()]
    names = [locale().months["stand-alone"]["wide"][month + 1] for month in _MONTHS]
    labels = [f"{hour}<br>{name if hour == 12 else ''}" for name in names for hour in _TICK_HOURS]
    ticks = dict(zip((start + hour for start in starts for hour in _TICK_HOURS), labels, strict=True))
    low, high = scales.stacked_extent(means.values())
    y_axis = flow_axis(_("kWh per hour"), low, high + 0.07 * (high - low))  # with room for a label
    (bottom, top), end, font = y_axis["range"], starts[1] + 24, {"size": 12}
    halves = [annotation(_("↑ used at home"), 0, top, 2, -8, font)]
    if bottom:
        halves.append(annotation(_("↓ stored or sent out"), end, bottom, 0, 8, font) | {"xanchor": "right"})
    layout = {
        "barmode": "relative",
        "bargap": 0,
        "hovermode": "x unified",
        "showlegend": True,
        "margin": {"l": 52, "r": 4, "t": 8, "b": 40},
        "xaxis": axis(**scales.ticked(ticks, 0, end), unifiedhovertitle={"text": " "}),
        "yaxis": y_axis,
        "annotations": halves,
    }
    sources = ", ".join(f"{name} {formats.percent(share)}" for name, (share, _colour) in power_sources(result).items())
    explained = _("The mean day of each month. Over the year, the home's power comes from: {sources}.", sources=sources)

    def data() -> pd.DataFrame:
        return pd.DataFrame({_("Month"): np.repeat(names, 24), _("Hour of the day"): np.tile(range(24), 2), **means})

    basis = f"{stack_note()} {explained} {wording.home_summary(result)}"
    title = _("A typical day's power")
    return Chart("days", title, "", traces, layout, data, basis=basis, file="mean-days-july-january")
