import pytest

from pvcore import simulate
from pvcore.io import links
from pvdash import formats
from pvdash.relevance import relevant_keys

VIEWS = {
    "app.py": {"discounted": [True]},
    "pages/energy.py": {"days": [1], "energy": ["year", "bills"]},
    "pages/size.py": {"aim": ["payback"]},
    "pages/risk.py": {"risk": ["factors", "turning"]},
    "pages/compare.py": {},
    "pages/regions.py": {"who": [True], "measure": [True]},
}
GROUPS = ["roof", "battery", "tariff", "home", "money", "share", "years", "society", "spreads", "regions"]
DETAILS = ["site demand pv", "battery", "tariff billing", "heating", "solar_heat", "car", "wind", "finance"]


def open_groups(app):
    for name in [*GROUPS, *(f"more.{sections}" for sections in DETAILS)]:
        app.session_state[f"open.{name}"] = True
    return app.run()


def text_of(app):
    return " ".join(element.proto.body for element in app.get("html"))


@pytest.fixture(params=["everything", "nothing", "no-demand", "sell-all", "existing"])
def unusual(request, everything, poland, portugal):
    return {
        "everything": everything.updated({"finance.years": 12}),
        "nothing": poland(pv__kwp=0, finance__years=1),
        "no-demand": portugal(demand__annual_kwh=0, billing__scheme="no-export", finance__years=2),
        "sell-all": portugal(billing__scheme="sell-all", finance__years=5),
        "existing": portugal(pv__existing=True, battery__capacity_kwh=5, tariff__name="own", finance__years=3),
    }[request.param]


@pytest.mark.parametrize("script", VIEWS)
def test_every_view_opens_with_valid_charts(page, charts_of, unusual, script):
    app, charts = open_groups(page(script, unusual, {"mine": unusual})), []
    for name, value in [(None, None), *((name, value) for name, values in VIEWS[script].items() for value in values)]:
        app.session_state[f"view.{name}"] = value
        assert not app.run().exception and not app.error
        assert 'class="answer' in text_of(app)
        charts += charts_of(app)
    assert charts or not simulate(unusual).cash.parts


def test_every_setting_that_matters_has_a_control(page, everything):
    app = open_groups(page(scenario=everything))
    widgets = [*app.number_input, *app.selectbox, *app.checkbox, *app.text_input, *app.slider]
    shown = {widget.key.removesuffix(":en").removeprefix("slider.") for widget in widgets}
    on_other_pages = {"pv.more_planes", "pv.max_kwp", "pv.flat_roof_extra", "finance.budget"}
    assert {key for key in relevant_keys(everything) if not key.startswith("risk.")} - shown == on_other_pages


def test_parts_that_are_off_show_only_their_switch(page):
    keys = [widget.key for widget in open_groups(page()).number_input]
    assert [key for key in keys if key.startswith(("wind.", "heating.", "solar_heat.", "car."))] == [
        "solar_heat.area_m2:en", "car.km_per_year:en", "wind.kw:en",
    ]  # fmt: skip


def test_the_battery_gets_its_own_verdict(page, poland):
    app = page()
    assert not app.warning and not app.info
    app.slider("slider.battery.capacity_kwh:en").set_value(25.0).run()
    loss = simulate(poland()).npv - simulate(poland(battery__capacity_kwh=25)).npv
    assert f"does not pay: you would be {formats.money(loss, 'PLN')} better" in app.warning[0].value.replace("\\", "")


def test_a_losing_turbine_is_named_under_a_winning_verdict(page, poland):
    app = page(scenario=poland(wind__kw=1))
    assert "It pays" in text_of(app) and "Wind turbine: this part itself loses" in app.warning[0].value.replace(
        "\\", ""
    )


def test_the_self_consumption_slider_stops_at_the_ceiling_and_can_be_undone(page):
    app = page()
    app.slider("slider.demand.self_consumption:en").set_value(0.95).run()
    assert app.slider("slider.demand.self_consumption:en").value == 0.59
    assert "cannot exceed 59%" in text_of(app)
    assert app.button("unshift").click().run().slider("slider.demand.self_consumption:en").value == 0.3


def test_an_impossible_edit_is_explained_and_the_last_good_scenario_stays(page, poland):
    good = poland(battery__capacity_kwh=5)
    app = open_groups(page(scenario=good))
    app.selectbox("billing.scheme:en").set_value("sell-all").run()
    assert "nothing to store" in app.error[0].value and "Storage size" in app.error[0].value
    assert (app.session_state["scenario"], app.selectbox("billing.scheme:en").value) == (good, "net-billing-hourly")


def test_a_look_at_the_other_country_loses_nothing(page, poland):
    app = page(scenario=poland(pv__kwp=7))
    assert app.selectbox("country:en").set_value("PT").run().session_state["scenario"].finance.currency == "EUR"
    assert app.selectbox("country:en").set_value("PL").run().session_state["scenario"] == poland(pv__kwp=7)


def test_a_percentage_is_stored_as_a_fraction_and_an_empty_box_as_unset(page):
    app = open_groups(page())
    assert (
        app.number_input("finance.export_price_growth:en")
        .set_value(1.1)
        .run()
        .session_state["scenario"]
        .finance.export_price_growth
        == 0.011
    )
    assert (
        app.number_input("finance.export_price_growth:en")
        .set_value(None)
        .run()
        .session_state["scenario"]
        .finance.export_price_growth
        is None
    )


def test_a_link_restores_settings_and_options_and_a_damaged_one_is_explained(page, poland):
    mine, options = poland(pv__kwp=7), {"a": poland()}
    app = page("pages/compare.py", s=links.encode(mine, options))
    assert (app.session_state["scenario"], app.session_state["options"]) == (mine, options)
    assert "damaged" in page(s="1.broken").error[0].value


def test_options_are_made_pinned_loaded_and_limited(page):
    app = page("pages/compare.py")

    def click(label):
        next(button for button in app.button if button.label == label).click().run()

    click("Make the usual three for this home")
    assert list(app.session_state["options"]) == ["Panels only", "With a battery", "Best size"]
    assert "Battery: Storage size" in text_of(app)
    assert app.button("load.1").click().run().session_state["scenario"].battery.capacity_kwh == 4
    assert app.text_input("pin.name").value == "With a battery"
    app.number_input("pin.price").set_value(20000.0)
    for _ in range(3):
        app.text_input("pin.name").set_value("")
        click("Pin the present settings")
    assert "At most five" in app.error[0].value
    assert simulate(app.session_state["options"]["Option 1"]).investment == pytest.approx(20000)


def test_one_click_adopts_the_best_size(page):
    app = page("pages/size.py")
    next(button for button in app.button if button.label == "Use this size").click().run()
    adopted = app.session_state["scenario"]
    assert f"Best for this home: {adopted.pv.kwp:g} kWp with a {adopted.battery.capacity_kwh:g} kWh" in text_of(app)


def test_a_quote_follows_the_size_and_never_sticks_to_another(page):
    app = page()
    app.slider("slider.battery.capacity_kwh:en").set_value(5.0).run()
    app.number_input("quote:en").set_value(52000.0).run()  # twice the estimate of 18,500 + 7,500
    assert app.number_input("pv.kwp:en").set_value(10.0).run().number_input("quote:en").value == 2 * (33000 + 7500)
    assert app.toast
    for kwh in (0.0, 20.0):
        app.slider("slider.battery.capacity_kwh:en").set_value(kwh).run()
    assert simulate(app.session_state["scenario"]).investment == 66000 + 24000


def test_an_east_west_roof_splits_the_panels_and_joins_them_again(page, poland):
    app = open_groups(page())
    pv = app.selectbox("direction:en").set_value("both").run().session_state["scenario"].pv
    assert [(plane.kwp, plane.azimuth) for plane in pv.planes] == [(2.5, 90), (2.5, 270)]
    assert app.selectbox("direction:en").set_value(180).run().session_state["scenario"] == poland()
