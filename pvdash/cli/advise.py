"""The `pvcore risk` and `pvcore regions` commands, which print tables or JSON.

`risk` runs a Monte Carlo simulation, stress tests, sensitivities and break-even searches on one scenario (a home and
its planned purchase). `regions` compares its NPV and payback across regions and roofs.
"""

import argparse
from dataclasses import asdict
from math import isfinite

from pvadvice.offers.parts import without_part
from pvadvice.risk.monte_carlo import monte_carlo
from pvadvice.risk.stress_tests import stress_tests
from pvadvice.sweeps.break_even import PART_PRICE_KEYS, break_even_prices, break_evens
from pvadvice.sweeps.regions import regions as all_regions
from pvadvice.sweeps.tornado import tornado
from pvcore import InputError, judge, simulate
from pvcore.basics.messages import Message
from pvdash.charts import risk as risk_charts
from pvdash.cli.common import (
    Commands,
    add_scenario_arguments,
    command,
    other_offers_from,
    print_figures,
    print_json,
    print_notes,
    print_rows,
    progress_bar,
    scenario_from,
)
from pvdash.words import formats, verdicts

_MAX_DRAWS = 100_000


def register(commands: Commands) -> None:
    parser = add_scenario_arguments(command(commands, "risk", risk))
    parser.add_argument("--draws", type=int, help="by default 500, or 100 with a price-aware battery")
    parser.add_argument("--seed", type=int, default=0)
    add_scenario_arguments(command(commands, "regions", regions))


def risk(arguments: argparse.Namespace) -> None:
    """Say how sure the answer is, what matters most, and where it breaks even."""
    if arguments.seed < 0 or not (arguments.draws is None or 0 < arguments.draws <= _MAX_DRAWS):
        raise InputError(Message("--draws must be from 1 to 100000, and --seed 0 or more."))
    scenario = scenario_from(arguments)
    result, draws = simulate(scenario), monte_carlo(scenario, arguments.draws, arguments.seed, progress_bar)
    swings, break_even_points, stress_cases = tornado(scenario), break_evens(scenario), stress_tests(result)
    # The values at which the purchase gains as much with its battery as without it.
    battery_ties = break_evens(scenario, without_part(scenario, "battery")) if scenario.battery.capacity_kwh else []
    prices = break_even_prices(scenario)
    judgement = judge(result, others=other_offers_from(arguments, scenario))
    if arguments.json:
        judged = judgement.to_dict()
        print_json(
            {
                "npv": draws.npv,
                "draws": len(draws.cash_flows),
                "chance_of_gain": draws.chance_of_gain,
                "verdict": judged["verdict"],
                "judgement": judged,
                "payback_range": [years if isfinite(years) else None for years in draws.payback_span],
                "chance_of_payback": draws.chance_of_payback.tolist(),
                "bad_cases": list(map(asdict, stress_cases)),
                "tornado": list(map(asdict, swings)),
                "break_even": list(map(asdict, break_even_points)),
                "break_even_prices": [{"part": part} | asdict(price) for part, price in prices.items()],
                "tie_with_no_battery": list(map(asdict, battery_ties)),
                "warnings": result.warnings,
            }
        )
        return
    print(verdicts.sentence(judgement))
    print_figures(verdicts.range_figures(judgement))
    low, high = (formats.coarse_money(draws.npv[name], result.currency) for name in ("p10", "p90"))
    print(f"As a check, {len(draws.cash_flows)} futures run in full give {low} to {high}.\n")
    table = risk_charts.stress_tests_table(result, stress_cases)
    print_rows([table.columns, *table.to_numpy()])
    print()
    ends = ([risk_charts.swing_name(s), formats.number(s.npv_low), formats.number(s.npv_high)] for s in swings)
    print_rows([["NPV", "if lower", "if higher"], *ends])
    if prices:
        table = risk_charts.prices_table(prices, result)
        print("\nWhere each part's own gain is zero:")
        print_rows([table.columns, *table.to_numpy()])
    # `PART_PRICE_KEYS` are the settings of the parts' prices, which the table above covers.
    other_than_prices = [each for each in break_even_points if each.key not in PART_PRICE_KEYS]
    for heading, points in (
        ("Where the gain is zero:", other_than_prices),
        ("Where it ties with no battery:", battery_ties),
    ):
        if points:
            table = risk_charts.break_even_table(points, scenario)
            print(f"\n{heading}")
            print_rows([table.columns, *table.to_numpy()])
    print_notes(result.warnings)


def regions(arguments: argparse.Namespace) -> None:
    """Run the household in every region, on five directions and four roofs."""
    variants = all_regions(scenario_from(arguments), progress_bar)
    if arguments.json:
        print_json(list(map(asdict, variants)))
        return
    rows = (
        [
            v.location,
            v.azimuth,
            v.roof,
            v.tariff,
            formats.number(v.npv),
            formats.years(v.payback_years),
            formats.number(v.social_npv),
        ]
        for v in variants
    )
    print_rows([["location", "azimuth", "roof", "tariff", "NPV", "payback", "social NPV"], *rows])
