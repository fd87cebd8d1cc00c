"""Daily routines, and use that is moved to meet the sun."""

import pytest

from pvcore import plan, simulate
from tests.accounts.home import HOME, account, at, changed


def demand_on(day, routine):
    scenario = changed(HOME, demand__profile=routine, demand__variability=0)
    return simulate(scenario).hourly.loc[day, "demand_kwh"].to_numpy()


@pytest.mark.parametrize("routine", ["away", "at-home"])
@pytest.mark.parametrize("day", ["2026-06-13", "2026-06-14", "2026-11-11"], ids=["saturday", "sunday", "holiday"])
def test_routines_leave_days_off_alone(routine, day):
    assert demand_on(day, routine) == pytest.approx(demand_on(day, "standard"))


@pytest.mark.parametrize(("routine", "noon_weight"), [("away", 0.5), ("at-home", 1.35)])
def test_routines_reweight_a_working_day_and_keep_its_energy(routine, noon_weight):
    own, standard = (demand_on("2026-06-15", each) for each in (routine, "standard"))
    assert own[12] / own[3] == pytest.approx(noon_weight * standard[12] / standard[3])
    assert own.sum() == pytest.approx(standard.sum())


@pytest.mark.parametrize(("share", "moved"), [(0.3, 3), (0.5, 5), (1, 8)])
def test_each_kwh_moved_from_evening_to_noon_is_counted_once(share, moved):
    """10 kWh are made at noon and 8 used in the evening. Each one moved saves 1.00 instead of earning 0.25."""
    result = account({at(2): 10}, {at(2, 19): 8}, demand__self_consumption=share)
    assert result.household.shift.moved_kwh == pytest.approx(moved)
    assert result.hourly["demand_kwh"].iloc[[at(2), at(2, 19)]].tolist() == pytest.approx([moved, 8 - moved], abs=1e-6)
    assert result.self_consumption == pytest.approx(moved / 10)
    assert result.cash_flows[1] == pytest.approx(moved + (10 - moved) * 0.25)


def test_use_can_be_moved_away_from_the_sun():
    result = account({at(2): 10}, {at(2): 6, at(2, 19): 2}, demand__self_consumption=0.4)
    assert result.household.shift.moved_kwh == pytest.approx(2)
    assert result.cash_flows[1] == pytest.approx(4 + 6 * 0.25)


def test_use_is_not_moved_to_another_day():
    result = account({at(2): 10}, {at(2, 19, day=16): 8}, demand__self_consumption=0.5)
    assert (result.household.shift.moved_kwh, result.self_consumption) == pytest.approx((0, 0))


def test_the_bill_without_panels_keeps_the_old_habits():
    """The 8 kWh were used off-peak at 0.30, so that is all that each of the 5 moved to noon saves."""
    result = account({at(2): 10}, {at(2, 23): 8}, demand__self_consumption=0.5, tariff__offpeak_hours="22-06")
    assert result.cash_flows[1] == pytest.approx(5 * 0.3 + 5 * 0.25)


@pytest.mark.parametrize(("made", "moved"), [(10, 5), (3, 3), (0, 0)])
def test_the_same_kwh_move_for_any_offer_as_far_as_its_surplus_allows(made, moved):
    result = account({at(2): made}, {at(2, 19): 8}, demand__shifted_kwh=5)
    assert result.hourly["demand_kwh"].iloc[[at(2), at(2, 19)]].tolist() == pytest.approx([moved, 8 - moved], abs=1e-6)
    assert result.cash_flows[1] == pytest.approx(moved + (made - moved) * 0.25)


def test_kwh_below_zero_leave_the_sunny_hours():
    result = account({at(2): 10}, {at(2): 6, at(2, 19): 2}, demand__shifted_kwh=-2)
    assert result.cash_flows[1] == pytest.approx(4 + 6 * 0.25)


def test_a_share_wins_over_kwh():
    result = account({at(2): 10}, {at(2, 19): 8}, demand__shifted_kwh=5, demand__self_consumption=0.3)
    assert result.household.shift.moved_kwh == pytest.approx(3)


def test_the_plan_counts_the_households_habits(poland):
    plain, shifting = (plan(poland(demand__shifted_kwh=kwh), {"battery": None}) for kwh in (0, 400))
    assert shifting.judgement.result.household.habits.moved_kwh == pytest.approx(400)
    assert shifting.npv > plain.npv
    assert sum(step.gain for step in shifting.steps) == pytest.approx(shifting.npv)
