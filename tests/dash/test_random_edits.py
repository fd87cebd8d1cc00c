"""A state machine that makes the pages' own edits in random order, and checks the project after each."""

import json
import tomllib
from dataclasses import replace
from functools import cache

import pytest
import typst
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from pvcore import Scenario
from pvcore.finance.quotes import QUOTE_KEYS
from pvcore.scenario.offer import new_kwp
from pvdash import clients, homes
from pvdash.project import saving
from pvdash.project.history import History
from pvdash.project.model import MEASURED_KEYS
from pvdash.session import state
from pvdash.views import my_data
from tests.cases import figures_of, headline
from tests.controls import edit, mounted, press, project_in, send, turn_to, upload, widget, widgets
from tests.readers import portals

PAYBACK, COMPARE, MY_DATA = "app.py", "pages/compare.py", "pages/my_data.py"
FIGURES = ("You pay", "Payback", "Gain in today's money")
PANELS = {"pv.kwp", "pv.more_planes", "pv.added_kwp"}
SIZES = {*PANELS, "battery.capacity_kwh", *QUOTE_KEYS}
PLACE = {"site.town", "site.location", "tariff.name"}
UPLOADED = {"demand.annual_kwh", "pv.existing", *PANELS, *MEASURED_KEYS}
SLIDERS = {  # each with some positions, and the settings that it may change
    "demand.self_consumption": ((0.2, 0.4, 0.9), {"demand.shifted_kwh"}),
    "battery.capacity_kwh": ((0, 5, 10), SIZES),
    "finance.price_growth": ((0, 0.025, 0.04), {"finance.price_growth"}),
    "finance.discount_rate": ((0.04, 0.06), {"finance.discount_rate"}),
}
STORAGE = "battery.capacity_kwh"


@cache
def meter_file():
    """A year of a home that has panels."""
    return portals.tauron_long(portals.home("2023-01-01", 365))


def key_figures(figures):
    """For each of the main figures, its value on every card."""
    return [[value for label, value in figures if label.startswith(name)] for name in FIGURES]


def by_id(project):
    return {offer.id: project.scenario(offer.id) for offer in project.offers}


class Visitor(RuleBasedStateMachine):
    """Stays on Compare, which has the sidebar, the sliders and the cards, and looks at the rest after each edit."""

    def __init__(self, page, downloads):
        super().__init__()
        self.page, self.downloads = page, downloads
        self.app = page(COMPARE)
        send(self.app, *((f"open.{name}", True) for name in ("home", "offer", "share")))
        edit(self.app, "topic.offer", "money")
        self.kept = []

    @property
    def project(self):
        return project_in(self.app)

    def check(self, act, everywhere=(), selected=()):
        """Make one edit. It may change the settings `everywhere`, and in the selected offer those of `selected`."""
        before = self.project
        act()
        turn_to(self.app, COMPARE)
        after = self.project
        for id in by_id(before).keys() & by_id(after).keys():
            named = {*everywhere, *(selected if id == before.selected else ())}
            assert by_id(after)[id].differences(by_id(before)[id]) <= named, "an edit changed what it did not name"
        if after != before:
            assert project_in(send(self.app, ("do-undo", None))) == before, "undo gave another project"
            assert project_in(send(self.app, ("do-redo", None))) == after, "redo gave another project"
        self.check_views()
        self.check_saving()

    def check_views(self):
        app, project = self.app, self.project
        verdict = headline(app)
        cards = key_figures(figures_of(app))
        assert len({each.finance.discount_rate for each in by_id(project).values()}) == 1, "two outlooks"
        report = json.loads(self.downloads["Report (PDF)"]())
        if len(project.offers) > 1:
            printed = key_figures([each for card in report["offers"]["cards"] for each in card["figures"]])
            assert (report["offers"]["verdict"], printed) == (verdict, cards), "the PDF differs from Compare"
        on_payback = dict(reversed(figures_of(turn_to(app, PAYBACK))))
        for name, values in zip(FIGURES, cards, strict=True):
            assert on_payback.get(name) in (None, values[project.selected_index]), "Payback differs from Compare"
        turn_to(app, COMPARE)
        if not project.data:
            link = app.query_params["s"] if "s" in app.query_params else saving.to_link(project)
            elsewhere = self.page(COMPARE, s=link)
            assert (headline(elsewhere), figures_of(elsewhere)) == (verdict, figures_of(app)), "the link differs"

    def check_saving(self):
        project = self.project
        assert saving.from_file(tomllib.loads(self.downloads["Save to a file"]())) == project, "the file differs"
        client = clients.Client.of(clients.Details(), project).model_dump_json()
        assert clients.loads(client).opened() == project, "the client's record differs"
        (stored,) = mounted(self.app, "stored")
        self.kept += [each["text"] for each in stored["writes"] if each["key"] == "pvcore.home"]
        if self.kept and self.kept[-1]:
            assert homes.loads(self.kept[-1]).project == project, "the remembered home differs"

    def type_in(self, name, text, **may_change):
        self.check(lambda: edit(self.app, name, text), **may_change)
        box = widget(self.app, name)
        assert box["problem"] or box["value"] == text, "the box shows something else"

    def has(self, name):
        return any(data["name"] == name for data in widgets(self.app))

    def place(self, number):
        return number % len(self.project.offers)

    @initialize(with_rival=st.booleans(), share=st.sampled_from([None, 0.4]))
    def begin(self, with_rival, share):
        if share:
            edit(self.app, "slider.demand.self_consumption", share)
        if with_rival:
            edit(self.app, "quote", "19,500")
            press(self.app, "card.add", "card.done")
            edit(self.app, "pv.kwp", "7.2")

    @precondition(lambda self: self.has("demand.annual_kwh"))
    @rule(kwh=st.sampled_from(["2,800", "3,700", "9,000"]))
    def type_use(self, kwh):
        self.type_in("demand.annual_kwh", kwh, everywhere={"demand.annual_kwh"})

    @rule(town=st.sampled_from(["Gdańsk", "Kielce"]))
    def type_town(self, town):
        self.type_in("site.town", town, everywhere=PLACE)

    @rule(direction=st.sampled_from([180, 225, "both"]))
    def turn_roof(self, direction):
        sizes = {id: new_kwp(each) for id, each in by_id(self.project).items()}
        self.check(lambda: edit(self.app, "direction", direction), everywhere={"pv.azimuth", *PANELS})
        assert {id: new_kwp(each) for id, each in by_id(self.project).items()} == pytest.approx(sizes)

    @rule(kwp=st.sampled_from(["3.6", "6.3", "9.9"]))
    def type_panels(self, kwp):
        self.type_in("pv.kwp", kwp, selected=SIZES)

    @rule(price=st.sampled_from(["2,400", "24,000", "58,000", ""]))
    def type_price(self, price):
        self.type_in("quote", price, selected=SIZES)

    @precondition(lambda self: self.has("finance.loan_share"))
    @rule(share=st.sampled_from(["0", "100"]))
    def borrow(self, share):
        self.type_in("finance.loan_share", share, selected={"finance.loan_share"})

    @rule(key=st.sampled_from(list(SLIDERS)), number=st.integers(0, 5))
    def drag(self, key, number):
        positions, changed = SLIDERS[key]
        where = {"selected" if key == STORAGE else "everywhere": changed}
        self.check(lambda: edit(self.app, f"slider.{key}", positions[number % len(positions)]), **where)

    @rule(key=st.sampled_from(list(SLIDERS)))
    def drag_and_go_back(self, key):
        name, before = f"slider.{key}", self.project
        if widget(self.app, name)["back"] is None and project_in(edit(self.app, name, SLIDERS[key][0][1])) != before:
            assert project_in(edit(self.app, name, widget(self.app, name)["back"])) == before, "no exact way back"

    @precondition(lambda self: len(self.project.offers) < 4)
    @rule()
    def add_offer(self):
        before = self.project
        self.check(lambda: press(self.app, "card.add", "card.done"))
        assert self.project.scenario() == before.scenario() and len(self.project.offers) <= len(before.offers) + 1

    @precondition(lambda self: len(self.project.offers) > 1)
    @rule(number=st.integers(0, 5))
    def select(self, number):
        if self.place(number) != self.project.selected_index:
            self.check(lambda: press(self.app, f"propose.{self.place(number)}"))

    @precondition(lambda self: len(self.project.offers) > 1)
    @rule(number=st.integers(0, 5))
    def remove_offer(self, number):
        self.check(lambda: press(self.app, f"edit.{self.place(number)}", "card.remove"))
        self.app.session_state["view.cards.edited"] = None

    @precondition(lambda self: any(each.key == "do-confirm" for each in self.app.button))
    @rule()
    def confirm(self):
        self.check(lambda: press(self.app, "confirm"))

    @precondition(lambda self: not self.project.data)
    @rule(with_panels=st.booleans(), is_kept=st.booleans())
    def use_readings(self, with_panels, is_kept):
        def use():
            turn_to(self.app, MY_DATA)
            if with_panels:
                upload(self.app, ("meter.csv", meter_file()))
            else:
                send(edit(self.app, "my_data", "bills"), *((f"bill.import.{month}", "500") for month in range(12)))
            press(self.app, "Use this data")

        before = self.project
        self.check(use, everywhere=UPLOADED)
        assert self.project.data
        if not is_kept:
            self.remove_readings()
            assert self.project == before, "what was typed did not come back"

    @precondition(lambda self: self.project.data)
    @rule()
    def remove_readings(self):
        self.check(lambda: press(edit(turn_to(self.app, MY_DATA), "my_data", "result"), "remove.readings"), UPLOADED)

    @precondition(lambda self: self.project.home["site.town"])
    @rule()
    def go_abroad_and_come_back(self):
        before, anything = self.project, Scenario.preset().values()
        self.check(lambda: edit(self.app, "site.town", "Faro"), anything)
        assert {each.quote.price for each in by_id(self.project).values()} == {None}, "an amount changed its currency"
        self.check(lambda: edit(self.app, "site.town", before.home["site.town"]), anything)
        assert replace(self.project, set_aside=()) == replace(before, set_aside=()), "the journey lost something"

    @rule(steps=st.integers(1, 3))
    def undo(self, steps):
        send(self.app, *[("do-undo", None)] * steps)
        self.check(lambda: None)


@pytest.fixture
def run_visitors(page, downloads, monkeypatch):
    monkeypatch.setattr(typst, "compile", lambda *_arguments, sys_inputs, **_named: sys_inputs["content"])

    def run(visitors, steps):
        chosen = settings(max_examples=visitors, stateful_step_count=steps, phases=[Phase.generate])
        run_state_machine_as_test(lambda: Visitor(page, downloads), settings=chosen)

    return run


@pytest.mark.parametrize(("visitors", "steps"), [(3, 8), pytest.param(10, 15, marks=pytest.mark.slow)])
def test_edits_in_any_order_keep_one_project(run_visitors, visitors, steps):
    run_visitors(visitors, steps)


def compare_copies_that_no_slider_reaches(monkeypatch):
    def offer_results():
        unmoved = {"demand.shifted_kwh": 0, "finance.price_growth": 0.025, "finance.discount_rate": 0.06}
        return {name: state.run(each.updated(unmoved)) for name, each in state.scenarios().items()}, {}

    monkeypatch.setattr(state, "offer_results", offer_results)


def leave_the_readings_values_behind(monkeypatch):
    monkeypatch.setattr(my_data, "without_upload", lambda project, kind: saving.as_linked(project))


def undo_two_steps(monkeypatch):
    undone = History.undone
    monkeypatch.setattr(History, "undone", lambda history: undone(undone(history)))


def save_no_selection(monkeypatch):
    to_file = saving.to_file
    monkeypatch.setattr(
        saving, "to_file", lambda each, stamp: to_file(replace(each, selected=each.offers[0].id), stamp)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plant", "found"),
    [
        (compare_copies_that_no_slider_reaches, "Payback differs from Compare"),
        (leave_the_readings_values_behind, "what was typed did not come back"),
        (undo_two_steps, "undo gave another project"),
        (save_no_selection, "the file differs"),
    ],
)
def test_it_finds_a_planted_fault(run_visitors, monkeypatch, plant, found):
    plant(monkeypatch)
    with pytest.raises(AssertionError, match=found):
        run_visitors(15, 15)
