"""A heat map of the NPV by PV size and battery size, and a table that compares tariffs.

They present the results of `pvadvice.planner.size_optimiser` and `pvadvice.sweeps.tariffs`.
"""

from collections.abc import Sequence

import pandas as pd

from pvadvice.planner.size_map import SizeMap
from pvadvice.sweeps.tariffs import TariffOption
from pvcore import Scenario
from pvdash.charts import scales
from pvdash.charts.base import INK, Chart, ChartInputs, axis, colour_bar
from pvdash.charts.payback import gain_title
from pvdash.words import formats, wording
from pvdash.words.i18n import _, currency_sign


def _basis(scenario: Scenario) -> str:
    return f"{scenario.place} · {wording.tariff_and_scheme(scenario)} · {wording.outlook_summary(scenario)}"


def size_map_chart(scenario: Scenario, sizes: SizeMap) -> Chart:
    """Draw the NPV at the sizes around the recommended plan, `scenario`. A star marks its size, `sizes.best`."""
    currency, chosen = scenario.finance.currency, sizes.best
    gains = {size: round(option.npv) for size, option in sizes.options.items()}
    ranked = sorted(gains.values())
    in_thousands = max(abs(ranked[0]), ranked[-1]) >= 1000

    def text(size: tuple[float, float]) -> str:
        if size not in gains:
            return ""
        gain = formats.rounded(gains[size])
        amount = formats.number(gain / 1000, 1) if in_thousands else formats.number(gain)
        return f"<b>★ {amount}</b>" if size == (chosen.kwp, chosen.battery_kwh) else amount

    rows = [[(kwp, kwh) for kwh in sizes.battery_kwh] for kwp in sizes.kwp]
    heat_map = {
        "type": "heatmap",
        "x": [formats.short_number(kwh) for kwh in sizes.battery_kwh],
        "y": [formats.short_number(kwp) for kwp in sizes.kwp],
        "z": [[gains.get(size) for size in row] for row in rows],
        "text": [[text(size) for size in row] for row in rows],
        "texttemplate": "%{text}",
        "textfont": {"color": INK, "size": 12},
        "colorbar": colour_bar(gain_title(currency)),
        "hoverinfo": "skip",
        **scales.steep_scale(ranked[0], ranked[len(ranked) // 2], ranked[-1]),
    }
    layout = {
        "xaxis": axis(f"{_('Battery')} (kWh)", type="category", showgrid=False),
        "yaxis": axis(_("New panels (kWp)"), type="category", showgrid=False),
    }
    title = _("The plan (★) gains {gain}", gain=formats.rounded_money(chosen.npv, currency))
    notes = [_("Other sizes may gain more, but be too risky, over the budget or not worth the extra cost.")]
    notes += [_("Gains are in thousands.")] if in_thousands else []
    table = pd.DataFrame(sizes.options.values())
    return Chart(
        "sizes",
        title,
        " ".join(notes),
        [heat_map],
        layout,
        lambda: table,
        140 + 28 * len(rows),
        basis=_basis(scenario),
        file="gain-by-size",
        subject=ChartInputs({"": scenario}),
    )


def tariffs_table(tariffs: Sequence[TariffOption], currency: str) -> pd.DataFrame:
    """Tabulate the first year's bill and the NPV under each tariff."""
    sign = currency_sign(currency)
    return pd.DataFrame(
        {
            _("Tariff"): [formats.value_text("tariff.name", each.tariff, currency) for each in tariffs],
            _("First-year bill ({currency})", currency=sign): [each.first_year_bill for each in tariffs],
            _("Gain, NPV ({currency})", currency=sign): [each.npv for each in tariffs],
        }
    )
