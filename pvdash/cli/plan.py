"""The `pvcore plan` and `pvcore size` commands, which print advice for one home as text or JSON.

`plan` recommends what to buy, and which tariff or settlement scheme to change to, step by step. `size` is the same
search, limited to the panels, the battery and the tariff.
"""

import argparse
from dataclasses import asdict
from pathlib import Path

import pvcore
from pvadvice.notes.plausibility import fuel_questions
from pvadvice.planner.menu import LEVERS
from pvadvice.planner.size_advice import Recommendation, SizeAdvice, recommend, with_recommendation
from pvadvice.planner.size_map import SizeOption
from pvadvice.planner.size_optimiser import AIMS, optimise_sizes
from pvadvice.sweeps.tariffs import rank_tariffs
from pvcore import InputError, Scenario, simulate
from pvcore.basics.messages import Message, in_quotes
from pvcore.scenario.offer import has_panels
from pvcore.scenario.parts import EQUIPMENT
from pvdash.charts import sizing
from pvdash.cli.common import (
    Commands,
    add_scenario_arguments,
    assignment,
    command,
    print_figures,
    print_json,
    print_notes,
    print_rows,
    progress_bar,
    save,
    scenario_from,
)
from pvdash.words import formats, plans, verdicts

_PLAN_HINT = (
    "pvcore plan looks wider: at more panels beside old ones, a battery's control, the scheme, the car and heat."
)


def register(commands: Commands) -> None:
    parser = add_scenario_arguments(command(commands, "plan", plan))
    # `LEVERS` are the plan's decisions. Equipment that is `on_request` is weighed only with --consider.
    steps, on_request = ", ".join(LEVERS), [name for name, kind in EQUIPMENT.items() if kind.on_request]
    parser.add_argument("--without", action="append", default=[], metavar="STEP", help=f"strike one of: {steps}")
    parser.add_argument("--fix", action="append", default=[], metavar="STEP=VALUE", help="hold one, as in pv=4.5")
    parser.add_argument("--consider", action="append", default=[], choices=on_request, help="weigh this too")
    parser.add_argument("--save", type=Path, metavar="OUT.toml", help="write the scenario with the plan as its offer")
    add_scenario_arguments(command(commands, "size", size)).add_argument("--aim", choices=AIMS, default="npv")


def plan(arguments: argparse.Namespace) -> None:
    """Say what this home should do, step by step."""
    fixed = dict(assignment(text, "--fix") for text in arguments.fix)
    if both := fixed.keys() & arguments.without:
        raise InputError(Message("{step} is both fixed and left out. Drop one of the two.", step=in_quotes(min(both))))
    # A step that is fixed to None is left out.
    home_plan = pvcore.plan(scenario_from(arguments), fixed | dict.fromkeys(arguments.without), arguments.consider)
    if arguments.save:
        save(arguments, home_plan.scenario)
    if arguments.json:
        print_json(home_plan.to_dict())
        return
    _print_plan(home_plan)


def _print_plan(home_plan: pvcore.HomePlan) -> None:
    questions = [question.text for question in home_plan.questions]
    print(*filter(None, [*questions, plans.sentence(home_plan), plans.in_all(home_plan)]), sep="\n")
    print(plans.home_and_outlook(home_plan))
    print_notes(note.text for note in home_plan.notes)
    for number, step in enumerate(home_plan.steps, 1):
        figures = plans.step_figures(step, home_plan.judgement.result.currency)
        lines = [f"{number}. {step.text}", " · ".join(f"{each.label}: {each.value}" for each in figures)]
        print("", "\n   ".join([*lines, *(each.text for each in plans.step_warnings(step))]), sep="\n")
    for paragraph in filter(None, [plans.price_advice(home_plan), *(end.text for end in home_plan.ahead)]):
        print("", paragraph, sep="\n")
    print()
    if home_plan.judgement.verdict:
        figures = verdicts.range_figures(home_plan.judgement)
        print_figures(each for each in figures if home_plan.price or each.label != "Payback")
        print()
    if len(home_plan.ladder) > 1:
        rungs = plans.ladder(home_plan.figures.ladder)
        print_rows(
            [("", "You pay", "Gain", ""), *((each.name, each.price, each.gain, each.contents) for each in rungs)]
        )
        print()
    for rival in home_plan.rivals:  # the alternatives that were rejected
        print(rival.text)


def size(arguments: argparse.Namespace) -> None:
    """Recommend panels, battery and tariff alone, and find the size with the highest NPV. `plan` looks wider."""
    scenario = scenario_from(arguments)
    advice, tariffs = recommend(scenario, progress_bar), rank_tariffs(scenario)
    # In this case, the grid of sizes that the recommendation has searched can be reused.
    has_same_map = arguments.aim == "npv" and scenario.demand.self_consumption is None
    sizes = advice.sizes if has_same_map else optimise_sizes(scenario, arguments.aim, progress_bar)
    warnings = simulate(with_recommendation(scenario, advice.recommended)).warnings
    if arguments.json:
        print_json(
            {
                "recommended": asdict(advice.recommended),
                "highest": asdict(advice.highest),
                "best": asdict(sizes.best),
                "options": [asdict(option) for _size, option in sorted(sizes.options.items())],
                "battery_worth": [
                    {"from_kwh": start, "to_kwh": end, "npv_per_kwh": npv} for start, end, npv in sizes.battery_worth
                ],
                "tariffs": list(map(asdict, tariffs)),
                "warnings": warnings,
                "note": _PLAN_HINT,
            }
        )
        return
    # A doubt about the heating fuel that was entered replaces the recommendation.
    questions = [str(question.text) for question in fuel_questions(simulate(scenario))]
    print(*(questions or [_recommendation(scenario, advice)]), _PLAN_HINT, sep="\n")
    if arguments.aim == "payback" and sizes.best.price:
        print(
            f"Quickest to pay back: {_sizes_text(scenario, sizes.best)}, in {formats.years(sizes.best.payback_years)}."
        )
    print("", "Tariffs at the present size:", sep="\n")
    table = sizing.tariffs_table(tariffs, scenario.finance.currency)
    print_rows([table.columns, *([name, *map(formats.number, amounts)] for name, *amounts in table.to_numpy())])
    print_notes(warnings)


def _sizes_text(scenario: Scenario, option: SizeOption | Recommendation) -> str:
    battery = f"a {option.battery_kwh:g} kWh battery" if option.battery_kwh else "no battery"
    if has_panels(scenario):
        return battery
    return f"{option.kwp:g} kWp with {battery}" if option.kwp else f"no panels and {battery}"


def _recommendation(scenario: Scenario, advice: SizeAdvice) -> str:
    recommended, currency = advice.recommended, scenario.finance.currency
    tariff, amount = (
        formats.value_text("tariff.name", recommended.tariff, currency),
        formats.rounded_money(abs(recommended.npv), currency),
    )
    outcome = f"It gains about {amount}" if recommended.npv >= 0 else f"With the other parts it loses about {amount}"
    return f"Recommended: {_sizes_text(scenario, recommended)}, on {tariff}. {outcome} in today's money."
