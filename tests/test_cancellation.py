"""Long work ends at its next run of the model once it is not wanted."""

import threading
from contextvars import copy_context
from itertools import count

import pytest

from pvadvice.parallel import run_all
from pvadvice.risk.monte_carlo import monte_carlo
from pvadvice.sweeps.break_even import break_evens
from pvadvice.sweeps.regions import regions
from pvcore import plan, simulate, sweep
from pvcore.basics.cancellation import cancel_check
from pvdash.project import usual_offers
from pvdash.workarounds import internals, interruption
from pvfiles import links
from pvfiles.readers import Upload, read_files
from tests.controls import edit, mounted, offers_in, press, scenario_in
from tests.readers.portals import home, tauron_long

ALLOWED = 3
WORK = {
    "plan": plan,
    "sweep": lambda home: sweep(home, ("pv.kwp", range(1, 30))),
    "futures": monte_carlo,
    "regions": regions,
    "break-even": break_evens,
    "files": lambda _home: read_files([Upload(f"{n}.csv", tauron_long(home(days=2))) for n in range(9)]),
}


class Unwanted(Exception):
    pass


def cancelled(work, check):
    context = copy_context()
    context.run(cancel_check.set, check)
    with pytest.raises(Unwanted):
        context.run(work)


@pytest.mark.parametrize("name", WORK)
def test_each_analysis_stops_part_way(poland, name):
    calls = count()

    def check():
        if next(calls) >= ALLOWED:
            raise Unwanted

    cancelled(lambda: WORK[name](poland()), check)
    assert cancel_check.get() is None


def test_worker_threads_stop_too(poland):
    caller = threading.current_thread()

    def check():
        if threading.current_thread() is not caller:
            raise Unwanted

    cancelled(lambda: run_all(simulate, [poland()] * 3), check)


def test_a_page_drops_its_plan_when_the_visitor_leaves_and_makes_it_when_they_return(page, poland, monkeypatch):
    calls = count()
    with monkeypatch.context() as patch:
        patch.setattr(internals, "is_connected", lambda _session: next(calls) < 20)
        app = page("pages/size.py", poland(demand__annual_kwh=4321))
    assert "computed.plan" not in app.session_state and 20 < next(calls) < 30
    assert app.run().session_state["computed.plan"][1].steps


def test_a_link_whose_opening_was_cut_short_opens_when_the_connection_returns(page, poland, monkeypatch):
    home = poland(pv__kwp=7.7)
    with monkeypatch.context() as patch:
        patch.setattr(internals, "is_connected", lambda _session: False)
        app = page(s=links.encode(home))
    assert scenario_in(app.run()) == home


def test_a_quick_edit_is_finished_without_a_connection(page, monkeypatch):
    app = page()
    monkeypatch.setattr(internals, "is_connected", lambda _session: False)
    assert scenario_in(edit(app, "pv.kwp", "7")).pv.kwp == 7


def test_an_edit_that_plans_is_given_up_once_the_visitor_has_left_and_they_are_told(page, poland, monkeypatch):
    app, is_there = page("pages/compare.py", poland()), [True]

    def plan_as_they_leave(*arguments, **named):
        is_there.clear()
        try:
            return plan(*arguments, **named)
        finally:
            is_there.append(True)

    monkeypatch.setattr(interruption, "GRACE_SECONDS", 0)
    monkeypatch.setattr(internals, "is_connected", lambda _session: bool(is_there))
    monkeypatch.setattr(usual_offers, "plan", plan_as_they_leave)
    press(app, "usual")
    assert len(offers_in(app)) == 1 and mounted(app, "edits")[0]["done"] == 1
    assert "make that edit again" in app.error[0].value
