"""A waterfall chart of where an offer's gain (its NPV) comes from: what it brings in, less what it costs."""

from typing import Any

import numpy as np
import pandas as pd

from pvadvice.offers.gain_sources import gain_sources
from pvcore import Result
from pvcore.basics.messages import Message
from pvdash.charts import scales
from pvdash.charts.base import COLOURS, Chart, axis, bars, escaped, listed
from pvdash.charts.labels import annotation
from pvdash.words import formats, wording
from pvdash.words.i18n import _, currency_sign

# The names of the kinds of cash flow, where they are a gain and where they are a cost.
_AS_GAINS = wording.CASH_LINES | {
    "electricity": Message("Power not bought"),
    "exports": Message("Surplus sold"),
    "fuel": Message("Fuel not bought"),
    "replacements": Message("Boiler not bought"),
}
_AS_COSTS = wording.CASH_LINES | {
    "electricity": Message("More power bought"),
    "exports": Message("Less surplus sold"),
    "fuel": Message("More fuel bought"),
}
_ROOM_FOR_AMOUNTS = 0.36  # right of the bars, as a share of their span


def gain_chart(result: Result) -> Chart:
    """Chart the gains from the largest down, then the costs, and last their sum."""
    sources = [(name, amount) for name, amount in gain_sources(result).items() if abs(amount) >= 0.5]
    sources.sort(key=lambda source: (source[1] < 0, -abs(source[1])))
    names = [_((_AS_COSTS if amount < 0 else _AS_GAINS)[name]) for name, amount in sources]
    names.append(_("Gain") if result.npv >= 0 else _("Loss"))
    amounts = np.array([*(amount for _name, amount in sources), result.npv])
    starts = np.append(0, amounts[:-1].cumsum())
    starts[-1] = 0
    ends, rows = starts + amounts, list(range(amounts.size))

    colours = [COLOURS["gain" if amount > 0 else "loss"] for amount in amounts]
    trace = bars("", amounts, rows, colours, base=listed(starts), orientation="h", width=0.7, hoverinfo="skip")
    low, high = min(ends.min(), 0), max(ends.max(), 0)
    unit = _("{currency} in today's money", currency=currency_sign(result.currency))
    row_names = scales.ticked(dict(enumerate(map(escaped, names))), len(rows) - 0.5, -0.5)
    layout = {
        "xaxis": axis(unit, **scales.ticked({}, low, high + _ROOM_FOR_AMOUNTS * (high - low or 1))),
        "yaxis": axis(**row_names, showgrid=False, zeroline=False),
        "annotations": [_amount(row, amounts[row], max(starts[row], ends[row]), row == rows[-1]) for row in rows],
        "margin": {"l": 136, "r": 4, "t": 8, "b": 28},
    }
    amount = formats.rounded_money(abs(result.npv), result.currency)
    title = _("Where the gain of {amount} comes from", amount=amount)
    if result.npv < 0:
        title = _("Where the loss of {amount} comes from", amount=amount)
    table = {"": names, unit: amounts.round(2)}
    basis = f"{_('Each amount is rounded by itself.')} {wording.assumptions(result)}"
    return Chart("gain", title, "", [trace], layout, lambda: pd.DataFrame(table), 324, basis, file="gain-by-source")


def _amount(row: int, amount: float, right_end: float, is_sum: bool) -> dict[str, Any]:
    sign = "+" if amount > 0 and not is_sum else ""
    font = {"size": 13, "weight": 700 if is_sum else 400}
    return annotation(sign + formats.number(formats.rounded(amount)), right_end, row, 5, 0, font)
