"""One offer's judgement. The worked cases use a home whose money can be added up by hand."""

import numpy as np
import pytest

from pvadvice.notes.table import DECISIVE_WEIGHT, NOTE_KINDS
from pvadvice.offers.resizing import resized
from pvadvice.risk.confidence import Verdict
from pvadvice.risk.monte_carlo import monte_carlo
from pvadvice.verdict.ranking import best_quoted_offer
from pvcore import judge, simulate
from pvcore.basics.series import forget_uploads
from pvcore.scenario import settings
from pvdash.words import comparing, findings, formats, markup, verdicts
from tests.cases import hours, measured, plain
from tools.homes import planned_home

CERTAIN = {key: 0 for key in settings() if key.startswith("risk.")}


def judged(scenario, **more):
    return judge(simulate(scenario), **more)


def parts_of(judgement):
    return {part.name: part for part in judgement.parts}


def codes(judgement):
    return [note.code for note in judgement.notes]


@pytest.fixture
def by_hand(poland):
    """For ten years the panels save 2,200 a year, with no upkeep, interest, tax or doubt."""
    home = poland(tariff__name="own", tariff__energy_price=1, tariff__network_price=0, pv__upkeep=0)
    home = home.updated(CERTAIN | {"finance.years": 10, "finance.discount_rate": 0, "finance.tax_rate": 0})
    return measured(home, hours({12: 2200}), hours({12: 2200}))


def test_a_fair_price_leaves_a_tenth_of_itself_as_gain(by_hand):
    for quote in (15_000, 30_000):
        assert judged(by_hand.updated({"quote.price": quote})).fair_price == pytest.approx(22_000 / 1.1, rel=0.002)


def test_a_fair_price_counts_tax_relief_only_up_to_its_cap(by_hand):
    relieved = by_hand.updated({"quote.price": 12_000, "finance.tax_rate": 0.2, "finance.tax_relief_cap": 11_000})
    assert judged(relieved).fair_price == pytest.approx((22_000 + 2200) / 1.1, rel=0.002)


@pytest.mark.parametrize("quote", [41_900, 54_900])
def test_the_price_that_is_named_turns_the_verdict_to_pays(poland, quote):
    home = poland(pv__kwp=6.3, battery__capacity_kwh=10, demand__annual_kwh=2700, quote__price=quote)
    fair = judged(home).fair_price
    assert judged(home.updated({"quote.price": 0.99 * fair})).verdict is Verdict.PAYS
    assert judged(home.updated({"quote.price": 1.02 * fair})).odds.firm_chance < 0.8
    named = next(note.text for note in judged(home).notes if note.code in ("price-high", "would-pay-at"))
    assert f"It would pay at {fair // 1000:.0f},000 PLN or less" in named


def test_each_price_that_would_pay_says_what_it_is_for(poland):
    home = poland(pv__kwp=5.4, pv__quoted_price=21_500, battery__capacity_kwh=10, battery__quoted_price=24_000)
    home = home.updated({"demand.annual_kwh": 2800})
    for offer in (home, resized(home, 5.4, 12)):
        said = {note.code: str(note.text) for note in judged(offer).notes}
        assert said["part-loses"].startswith("Battery:") and "This part would pay at" in said["part-loses"]
        assert judged(offer).price_opinion[0].text.startswith("The whole offer – It would pay at")


@pytest.mark.parametrize(
    ("part", "more", "price_key"),
    [
        ("battery", {"battery.capacity_kwh": 10}, "battery.quoted_price"),
        ("heat_pump", {"heating.system": "heat-pump", "heating.cost": 60_000}, "heating.cost"),
    ],
)
def test_at_its_fair_price_a_part_pays(poland, part, more, price_key):
    home = poland().updated(more)
    now = parts_of(judged(home))[part]
    assert now.verdict is not Verdict.PAYS and now.fair_price < now.price
    assert parts_of(judged(home.updated({price_key: 0.99 * now.fair_price})))[part].verdict is Verdict.PAYS


def test_a_parts_gain_is_what_is_lost_by_dropping_it(poland):
    home = poland(pv__kwp=8, heating__system="heat-pump", battery__capacity_kwh=5, switch__tariff="pge-g12w")
    dropped = {
        "switch": {"switch.tariff": None},
        "pv": {"pv.kwp": 0},
        "heat_pump": {"heating.system": "unchanged"},
        "battery": {"battery.capacity_kwh": 0},
    }
    lost = {part: simulate(home).npv - simulate(home.updated(change)).npv for part, change in dropped.items()}
    assert {part.name: part.gain for part in judged(home).parts} == pytest.approx(lost)


def test_panels_that_only_the_pump_can_use_are_not_told_that_they_lose(poland):
    home = poland(demand__annual_kwh=1200, pv__kwp=8, quote__price=36_000)
    assert simulate(home).npv < 0
    panels = parts_of(judged(home.updated({"heating.system": "heat-pump", "heating.fuel": "coal"})))["pv"]
    assert panels.gain > 0 and panels.price == 36_000


def test_a_battery_with_nothing_to_store_does_not_raise_the_panels_fair_price(poland):
    alone, with_battery = (parts_of(judged(poland(battery__capacity_kwh=kwh)))["pv"] for kwh in (0, 10))
    assert with_battery.gain > alone.gain + 5000 and with_battery.fair_price == pytest.approx(alone.fair_price)


def test_another_offer_without_the_part_prices_it_and_otherwise_the_split_is_named(poland):
    panels = poland(pv__kwp=6.3, quote__price=23_500, quote__warranties="12 years", battery__round_trip=0.8)
    both = poland(pv__kwp=6.3, battery__capacity_kwh=10, quote__price=41_900)
    others = {
        "Smaller": panels.updated({"pv.kwp": 4.5, "quote.price": 10_000}),
        "Elsewhere": panels.updated({"demand.annual_kwh": 9000}),
        "Dearer": panels.updated({"quote.price": 30_000}),
        "Panels": panels,
    }
    beside, alone = judged(both, others=others), judged(both)
    battery = parts_of(beside)["battery"]
    assert (battery.against, battery.price, battery.split) == ("Panels", 18_400, False)
    assert battery.gain == pytest.approx(simulate(both).npv - simulate(panels).npv)
    assert "against “Panels”" in beside.notes[0].text and "is estimated" in alone.notes[0].text
    assert not parts_of(judged(poland(battery__capacity_kwh=10)))["battery"].split


def test_a_switch_that_the_battery_needs_is_no_part(portugal):
    home = portugal(billing__scheme="sell-all", switch__scheme="feed-in", battery__capacity_kwh=5)
    assert list(parts_of(judged(home))) == ["pv", "battery"]


def test_charging_at_other_times_is_judged_against_charging_as_today(poland):
    """12,000 km take 2,280 kWh, which move from 18:00 to 22:00 and so from 1.00 to 0.40."""
    prices = {"energy_price": 1, "network_price": 0, "offpeak_energy_price": 0.4, "offpeak_network_price": 0}
    home = poland(pv__kwp=0, car__km_per_year=12_000, car__charging="evening", tariff__offpeak_hours="22-06")
    home = home.updated({f"tariff.{name}": value for name, value in prices.items()} | {"tariff.name": "own"})
    for way in ("night", "cheapest"):
        judgement = judged(home.updated({"switch.charging": way}))
        assert judgement.per_month.today - judgement.per_month.after == pytest.approx(2280 * 0.6 / 12)
        assert (judgement.verdict, list(parts_of(judgement))) == (Verdict.PAYS, ["charging"])
    no_car = judged(poland(pv__kwp=0, switch__charging="cheapest"))
    assert no_car.verdict is None and codes(no_car)[0] == "ignored"


def test_a_yes_confirms_that_value_and_no_later_one(poland):
    home = poland(pv__kwp=63, demand__annual_kwh=2930)
    (question,) = judged(home).questions
    yes = [question.confirmation(home)]
    assert judged(home).verdict is None and judged(home, confirmed=yes).verdict is Verdict.LOSES
    assert judged(home.updated({"finance.discount_rate": 0.03}), confirmed=yes).questions == []
    assert judged(home.updated({"pv.kwp": 90}), confirmed=yes).questions[0].code == question.code == "odd-panels"


def test_every_kind_of_note_names_real_settings():
    assert {key for kind in NOTE_KINDS.values() for key in kind.keys.split()} <= settings().keys()


def test_each_warning_is_in_view_with_its_first_sentence_and_whole_one_tap_away(poland):
    home = poland(heating__system="heat-pump", heating__fuel="coal", heating__flow_temp_c=70, heating__heat_kwh_m2=200)
    judgement = judged(home.updated({"battery.capacity_kwh": 30, "finance.loan_share": 1}))
    weights, said = [note.weight for note in judgement.notes], findings.answer(judgement)
    assert weights == sorted(weights, reverse=True) and codes(judgement)[0] == "part-loses"
    assert len(said.beside) == sum(weight >= DECISIVE_WEIGHT for weight in weights) > 4
    in_view, reasons = map(plain, markup.answer(said)["findings"].split("<details>"))
    assert all(each.text in reasons for each in said.beside)
    assert "Battery: this part does not pay." in in_view and "Your radiators are the weak point" in in_view
    assert "better off" not in in_view and "instalment" not in in_view
    assert len(findings.minor_notes(judgement)) + len(said.beside) == len(weights)


def test_the_free_switch_is_told_apart_only_where_it_gains_alone(poland):
    alone = simulate(poland(pv__kwp=0, switch__tariff="pge-g12w")).npv
    (note,) = (note for note in judged(poland(switch__tariff="pge-g12w")).notes if note.code == "free-switch")
    assert f"{round(alone, -1):,.0f} PLN" in note.text
    assert "free-switch" not in codes(judged(poland(switch__tariff="pge-dynamic")))


def test_a_grant_is_named_where_it_turns_the_batterys_verdict(poland):
    home = poland(battery__capacity_kwh=10, battery__cost_per_kwh=900, battery__inverter_renewal=0)
    granted = home.updated({"finance.battery_grant": True})
    assert [parts_of(judged(each))["battery"].verdict for each in (home, granted)] == [Verdict.CLOSE, Verdict.PAYS]
    assert "battery-grant-decides" in codes(judged(home))
    assert "battery-grant-decides" not in codes(judged(home.updated({"battery.cost_per_kwh": 5000})))


def test_a_small_gain_is_no_reason_to_leave_net_metering(poland):
    home = poland(pv__existing=True, pv__kwp=8, billing__scheme="net-metering", demand__annual_kwh=2500)
    said = [judged(home.updated({"billing.net_metering_ratio": ratio})).staying.text for ratio in (0.8, 0.16, 0)]
    assert "would lose" in said[0] and "too small or too unsure" in said[1] and said[2].startswith("Switch from")


def test_the_best_offer_is_the_richest_of_those_with_the_best_verdict(poland):
    modest = judged(poland(pv__kwp=1, demand__annual_kwh=9000, quote__price=7_000))
    gamble = judged(poland(pv__kwp=10, quote__price=50_000))
    assert gamble.verdict is Verdict.CLOSE and modest.verdict is Verdict.PAYS
    offers = {"gamble": gamble, "modest": modest, "nothing": judged(poland(pv__kwp=0))}
    assert (
        best_quoted_offer(offers) == "modest"
        and best_quoted_offer(offers | {"rich": judged(poland(quote__price=18_500))}) == "rich"
    )
    assert best_quoted_offer({"nothing": offers["nothing"]}) is None


def test_compare_names_a_richer_offer_that_is_too_close_but_no_poorer_one(poland):
    gamble = poland(pv__kwp=10, quote__price=50_000)
    for sure, is_poorer in (
        (poland(pv__kwp=0.7, demand__annual_kwh=9000, quote__price=6_000), True),
        (poland(quote__price=18_500), False),
    ):
        offers = comparing.judge_offers({"Sure": simulate(sure), "Gamble": simulate(gamble)}, (), simulate)
        assert offers["Gamble"].gain > 0 and (offers["Sure"].gain < offers["Gamble"].gain) == is_poorer
        said = comparing.verdict(offers)
        assert said.startswith("The best is “Sure”") and ("“Gamble” may gain more" in said) == is_poorer


def test_an_estimate_is_never_named_best(poland):
    offers = {
        "Guess": poland(),
        "Smaller guess": poland(pv__kwp=2),
        "Dear": poland(quote__price=24_000),
        "Too dear": poland(quote__price=40_000, demand__annual_kwh=1500),
    }

    def said(*names):
        return comparing.verdict({name: judged(offers[name]) for name in names})

    assert said("Guess", "Dear").startswith("The best is “Dear”") and "“Guess” may do better" in said("Guess", "Dear")
    assert said("Guess", "Too dear").startswith("No offer with a firm price pays. “Guess” may do better")
    assert said("Guess", "Smaller guess").startswith("At estimated prices, “Guess” leads. It pays")
    assert said("Guess").startswith("It pays")


def test_the_conditions_name_all_that_must_be_arranged(poland):
    offer = poland(
        battery__capacity_kwh=10, battery__strategy="price-aware", switch__tariff="pge-g12w", finance__loan_share=1
    ).updated({"car.km_per_year": 10_000, "switch.charging": "cheapest", "finance.other_grant": 3_000})
    said = " ".join(note.text for note in judged(offer).conditions)
    for words in ("tariff “PGE G12w”", "cheapest hours", "follows prices", "grants of 3,000", "a loan", "Tax relief"):
        assert words in said
    unswitched = simulate(offer.updated({"switch.tariff": None})).npv
    assert f"Without that the gain is about {round(unswitched, -2):,.0f}" in said
    assert not judged(poland()).needs


def test_too_close_names_the_loss_at_the_low_end_and_the_gain_at_the_high_one(poland):
    judgement = judged(poland(quote__price=36_000))
    low, high = np.percentile(judgement.futures.npvs, [10, 90])
    said = verdicts.sentence(judgement).replace("\xa0", " ")
    assert f"lose {round(-low, -2):,.0f} PLN or gain {round(high, -3):,.0f} PLN" in said and high > -2 * low > 0


def test_a_bad_case_is_told_by_what_the_offer_then_loses(by_hand):
    """At 10 % growth the ten years save 35,062, and with still prices 22,000."""
    judgement = judged(by_hand.updated({"quote.price": 25_000, "finance.price_growth": 0.1}))
    (note,) = (note for note in judgement.notes if note.code == "bad-case")
    assert note.text == "If energy prices stand still, it loses about 3,000 PLN instead."


def test_a_quote_for_the_battery_alone_is_set_against_the_batterys_worth(poland):
    judgement = judged(poland(battery__capacity_kwh=10, battery__quoted_price=25_000))
    assert judgement.fair_price == parts_of(judgement)["battery"].fair_price < 13_000


def test_a_range_does_not_depend_on_what_was_judged_before_it(poland):
    home = poland(pv__existing=True, battery__capacity_kwh=5, demand__self_consumption=0.45)
    changes = {"demand.self_consumption": 0.2, "finance.price_growth": 0.08, "demand.annual_kwh": 7000}
    forget_uploads()
    alone = judged(home).gain_range
    for key, value in changes.items():
        forget_uploads()
        assert judged(home.updated({key: value})).gain_range != alone == judged(home).gain_range


def test_a_home_that_uses_nothing_moves_nothing(poland):
    assert "moved-use" not in codes(judged(poland(demand__annual_kwh=0, demand__self_consumption=0.1)))


def test_a_chance_just_short_of_sure_is_not_rounded_up_to_it():
    assert [formats.chance(share) for share in (0.79, 0.8, 0.82)] == ["about 75%", "about 80%", "about 80%"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 4, 9])
def test_futures_run_in_full_agree_within_the_stated_tolerance(seed):
    judgement, full = judged(planned_home(seed)), monte_carlo(planned_home(seed))
    low, high = judgement.gain_range
    assert judgement.chance == pytest.approx(full.chance_of_gain, abs=0.05)
    assert (low, high) == pytest.approx((full.npv["p10"], full.npv["p90"]), abs=0.05 * (high - low))
