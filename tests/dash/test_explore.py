import pytest

from pvcore import simulate
from pvdash.forms import explore
from pvdash.words.i18n import LANGUAGES, using_language
from pvfiles import links
from tests.controls import button, edit, press, widget

PAGE = "pages/explore.py"


def test_a_link_restores_the_chart(page, charts_of, poland):
    query = {"x": "pv.tilt=10:50:3", "by": "tariff.name=pge-g11,pge-g12", "y": "irr"}
    (chart,) = charts_of(page(PAGE, s=links.encode(poland(pv__kwp=7)), **query))
    assert [(line.name, line.x) for line in chart.data] == [("PGE G11", (10, 30, 50)), ("PGE G12", (10, 30, 50))]
    assert chart.data[1].y[2] == 100 * simulate(poland(pv__kwp=7, pv__tilt=50, tariff__name="pge-g12")).irr


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"by": "demand.file=meter.csv"}, "cannot be varied"),
        ({"by": "pv.kwp=1:9:2000"}, "Use fewer points"),
        ({"y": "scenario"}, "no such figure"),
        ({"x": ""}, "Cannot read"),
    ],
)
def test_a_bad_link_is_explained_above_the_first_starting_point(page, charts_of, query, message):
    app = page(PAGE, **{"x": "pv.tilt=10:50:3"} | query)
    assert message in app.error[0].value
    assert len(charts_of(app)[0].data) == 3


@pytest.mark.parametrize("changes", [{"pv.kwp": 0}, {"billing.scheme": "sell-all"}, {"pv.existing": True}])
def test_every_starting_point_draws_for_an_unusual_home(page, charts_of, portugal, changes):
    app = page(PAGE, portugal(finance__years=5).updated(changes))
    for index in range(4):
        assert not press(app, f"start.{index}").exception
        assert button(app, f"start.{index}").proto.type == "primary"
        assert len(charts_of(app)) == 1


def test_the_controls_write_the_address(page, charts_of):
    app = page(PAGE, x="pv.tilt=10:50:3")

    def choose(name, value):
        assert not edit(app, f"explore.{name}", value).exception
        return app.query_params.get("by")

    choose("x", "finance.discount_rate")
    choose("x.count", 5)
    assert app.query_params["x"] == "finance.discount_rate=0:0.2:5"
    assert choose("kind", "lines") == "battery.capacity_kwh=0,10,20"
    assert choose("lines", 4) == "battery.capacity_kwh=0,10,20,15"
    assert choose("by", "finance.battery_grant") == "finance.battery_grant=False,True"
    assert choose("by", "switch.tariff").startswith("switch.tariff=unset,pge-g12")
    edit(app, "explore.values.switch.tariff", ["None", "pge-g12w"])
    assert [line.name for line in charts_of(app)[0].data[:2]] == [
        "Switch tariff to: stay",
        "Switch tariff to: PGE G12w",
    ]
    assert "at least one" in edit(app, "explore.values.switch.tariff", []).error[0].value
    assert widget(app, "explore.values.switch.tariff")["value"] == ["None", "pge-g12w"]
    assert choose("kind", "map") == "battery.capacity_kwh=0:20:15"
    assert charts_of(app)[0].data[0].type == "heatmap"
    assert choose("kind", "line") is None


def test_a_line_may_be_given_its_own_value_again_but_not_anothers(page):
    app = page(PAGE, x="pv.tilt=10:50:3", by="pv.kwp=2,4")
    for typed, is_refused in (("2", False), ("4", True)):
        box = widget(edit(app, "Line 1 (kWp)", typed), "Line 1 (kWp)")
        assert ("Another line" in str(box)) == is_refused


def test_an_oversized_edit_is_refused_and_the_chart_stays(page, poland):
    app = page(PAGE, poland(battery__strategy="price-aware"), x="pv.tilt=10:50:15", by="pv.kwp=2:4:2")
    assert "limit here is 625" in edit(app, "explore.by.count", 50).error[0].value
    assert widget(app, "explore.by.count")["value"] == "2"


@pytest.mark.parametrize("code", LANGUAGES)
def test_no_two_settings_on_offer_share_a_name(poland, code):
    with using_language(code):
        names = list(explore.setting_names(poland(), lambda _key: True, "").values())
    assert {name for name in names if names.count(name) > 1} == set()


def test_a_flat_chart_says_why_and_its_button_mends_it(page, charts_of):
    app = page(PAGE, x="battery.cost_per_kwh=500:1500:3")
    assert "has no battery" in app.info[0].value
    assert len(set(charts_of(press(app, "flat"))[0].data[0].y)) == 3 and not app.info
    app = page(PAGE, x="finance.discount_rate=0:0.1:3", y="payback_years")
    assert press(app, "flat").query_params["y"] == "discounted_payback_years"


def test_the_owners_and_societys_curves_end_at_their_gains(page, charts_of, poland):
    owner, society, *_dots = charts_of(press(page(PAGE, poland()), "start.society"))[0].data
    assert (owner.y[-1], society.y[-1]) == pytest.approx((simulate(poland()).npv, simulate(poland()).social_npv))


@pytest.mark.parametrize("changes", [{}, {"pv.existing": True}, {"site.dwelling": "flat", "pv.plug_in": True}])
def test_the_table_of_kits_draws_and_a_starting_point_leaves_it(page, charts_of, portugal, changes):
    app = page(PAGE, portugal(finance__years=3).updated(changes), chart="kits")
    (table,) = charts_of(app)[0].data
    assert table.z[0][0] == 0  # no purchase and no switch
    assert sum("★" in text for row in table.text for text in row) == 1
    assert "chart" not in press(app, "start.0").query_params
