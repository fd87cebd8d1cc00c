"""What Payback's charts and figures say."""

import json
from itertools import combinations

import numpy as np
import plotly.graph_objects as go
import pytest

from pvadvice.offers.gain_sources import gain_sources
from pvcore import judge, simulate
from pvdash.charts import labels
from pvdash.charts.energy import power_sources
from pvdash.charts.gain import gain_chart
from pvdash.charts.payback import cash_flow_chart
from pvdash.words.i18n import using_language
from pvdash.words.moves import Before
from pvdash.words.tiles import tiles
from tools.homes import planned_home

BATTERY = "battery.capacity_kwh"


def labelled(chart):
    return {label["text"]: label for label in chart.layout["annotations"]}


def test_the_sources_of_a_gain_worked_by_hand(portugal):
    """Everything is sold at a fixed price for two years, at a discount rate of 10 %."""
    home = portugal(billing__scheme="sell-all", billing__feed_in_price=0.1, billing__feed_in_hourly=False)
    result = simulate(home.updated({"finance.years": 2, "finance.discount_rate": 0.1, "quote.price": 3000}))
    first, second = result.years
    sold = [year["bill_without"] - year["bill_with"] for year in (first, second)]
    sources = gain_sources(result)
    assert sources["exports"] == pytest.approx(sold[0] / 1.1 + sold[1] / 1.21) and sources["exports"] > 100
    assert (sources["purchase"], sources["electricity"], sources["fuel"]) == pytest.approx((-3000, 0, 0), abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_waterfall_joins_up_and_ends_at_the_gain_and_the_power_sources_at_the_use(seed):
    result = simulate(planned_home(seed))
    (bars,) = gain_chart(result).traces
    *steps, total = bars["x"]
    discounted = np.array(result.cash_flows) / (1 + result.scenario.finance.discount_rate) ** np.arange(26)
    assert total == pytest.approx(discounted.sum(), abs=0.01) == pytest.approx(sum(steps), abs=1)
    assert bars["base"] == pytest.approx([0, *np.cumsum(steps)[:-1], 0], abs=0.01)
    hourly, shares = result.hourly.sum(), {name: share for name, (share, _colour) in power_sources(result).items()}
    assert shares["Grid"] == pytest.approx(hourly["import_kwh"] / hourly["demand_kwh"])
    assert sum(shares.values()) == pytest.approx(1, abs=0.005)


def test_the_balance_has_calendar_years_its_marks_and_the_range_of_the_draws(poland):
    result = simulate(poland(battery__capacity_kwh=10, finance__start_year=2030))
    chart = cash_flow_chart(result)
    band, balance = chart.traces[:2]
    assert (balance["x"][0], balance["x"][-1]) == (2030, 2055) and "2035" in chart.layout["xaxis"]["ticktext"]
    low, high = np.percentile(judge(result).futures.cash_flows.cumsum(axis=1), [10, 90], axis=0)
    assert band["y"] == pytest.approx([*high, *low[::-1]], abs=0.001)

    first_year_ahead = int(np.argmax(np.cumsum(result.cash_flows) > 0))  # years count from 1, which is 2030
    assert f"Money back in {2029 + first_year_ahead}" in labelled(chart)
    (inverter,) = (trace for trace in chart.traces if "New inverter" in trace.get("hovertemplate", ""))
    assert inverter["x"] == [2044.5]  # the middle of its fifteenth year


@pytest.mark.parametrize("language", ["en", "pl"])
@pytest.mark.parametrize("seed", range(12))
def test_no_mark_s_label_leaves_the_smallest_plot_or_covers_another(seed, language):
    home = planned_home(seed)
    with using_language(language):
        chart = cash_flow_chart(simulate(home), before=Before(BATTERY, simulate(home.updated({BATTERY: 3}))))
    size = np.array([labels.LEAST_WIDTH, labels.LEAST_HEIGHT])
    origin, end = np.array([chart.layout[axis]["range"] for axis in ("xaxis", "yaxis")]).T

    def box(label):
        near = ([label["x"], label["y"]] - origin) / (end - origin) * size + [label["xshift"], label["yshift"]]
        extent = np.array([0.45 * len(label["text"]), 1.2]) * label["font"]["size"]
        return np.sort([near, near + extent * np.sign([label["xshift"], label["yshift"]])], axis=0)

    boxes = [box(label) for label in chart.phone["annotations"]]
    assert boxes and all((low > -5).all() and (high < size + 5).all() for low, high in boxes)
    assert all((one[1] <= other[0]).any() or (other[1] <= one[0]).any() for one, other in combinations(boxes, 2))


def test_names_of_lines_that_end_together_stand_apart_in_their_order():
    ends = [labels.LineEnd([name], y, "#000000") for name, y in (("low", 50), ("high", 52), ("alone", 10))]
    names = {each["text"]: each for each in labels.at_line_ends(ends, 0, (0, 100))[0]}
    assert names["high"]["y"] == names["low"]["y"] == 51 and names["alone"]["y"] == 10
    assert names["high"]["yshift"] - names["low"]["yshift"] >= 13


def test_a_payback_that_comes_or_goes_says_what_it_was(poland):
    quick, never = simulate(poland()), simulate(poland(finance__price_growth=-0.02, quote__price=80_000))
    assert tiles(judge(quick), Before(BATTERY, never))[2].change == ("was never", True)
    assert tiles(judge(never), Before(BATTERY, quick))[2].change == ("was 5.6 years", False)


def test_the_monthly_bill_holds_the_loan_and_says_when_its_prices_have_expired(poland, today):
    result = simulate(poland(finance__loan_share=1))
    after = result.years[0]["bill_with"] / 12
    bill = tiles(judge(result), Before(BATTERY, simulate(poland(finance__loan_share=1, battery__capacity_kwh=5))))[1]
    assert bill.value == f"454 → {after + result.instalment:.0f}\xa0PLN"
    assert bill.caption == f"with the loan; {after:.0f} after it"
    today("2027-01-01")
    assert tiles(judge(simulate(poland())))[1].caption == "2026 prices"


@pytest.mark.parametrize("script", ["app.py", "pages/energy.py", "pages/compare.py"])
@pytest.mark.parametrize(
    "changes",
    [{"pv.kwp": 0}, {"pv.kwp": 0, "switch.tariff": "pge-g12w"}, {"finance.years": 1}, {"pv.existing": True}],
    ids=["no offer", "a switch", "one year", "old panels"],
)
def test_each_slider_gives_a_frame_that_the_canvas_can_draw(page, poland, script, changes):
    make_frame = page(script, poland().updated(changes)).session_state["visitor"].make_frame
    moves = {"demand.self_consumption": 0.4, BATTERY: 5, "finance.price_growth": 0.05, "finance.discount_rate": 0.1}
    for key, value in moves.items():
        frame = json.loads(json.dumps(make_frame({key: value}, True, ["bills"]), allow_nan=False))
        assert frame["charts"] and "bills" not in frame["charts"]
        for chart in frame["charts"].values():
            layout = go.Figure(chart["figure"]).layout
            assert all(axis.range and axis.tickvals is not None for axis in (layout.xaxis, layout.yaxis))
