"""Trela and Dubel's demands, sizes, findings and boundary values."""

from collections.abc import Mapping
from itertools import product

from pvcore.messages import Message
from pvcore.studies import trela
from pvcore.studies.compare.records import DIFFERS, Check, Ledger, published
from pvcore.studies.paper import inputs

_IN_A_FIGURE = Message("The paper shows NPVs and paybacks only in a figure, so its findings are compared instead.")
_UNSTATED = Message(
    "The paper gives two gas demands, and states neither its tax relief nor when the inverter is replaced. "
    "Boundary values rest on small gaps between NPVs, so they move a long way with these."
)


def comparisons(favourable: bool = False) -> Ledger:
    rows = Ledger(trela.STUDY, published(trela.STUDY))
    for item, kwh in trela.demands().items():
        rows.add(item, kwh, DIFFERS, digits=2)
    for name, option in trela.options(favourable).items():
        rows.add(f"{name}-kwp", trela.size_kwp(option), DIFFERS, digits=2)
        rows.add(f"{name}-npv", trela.npv(option), _IN_A_FIGURE)
        rows.add(f"{name}-payback", trela.payback_years(option), _IN_A_FIGURE)
    for rate, (name, option) in product(inputs(trela.STUDY)["growth"], trela.options(favourable).items()):
        item, value = f"{name}-boundary-{rate}", trela.boundary(option, rate)
        if value is not None or item in rows.printed:
            rows.add(item, value, _UNSTATED)
    return rows


def npvs(rows: Ledger) -> dict[str, float]:
    return {name: rows.pair(f"{name}-npv")[1] for name in trela.OPTIONS}


def scheme_order_holds(npv: Mapping[str, float]) -> list[bool]:
    """For each kind of system, whether the current scheme beats the transitional, and that the planned."""
    return [npv[f"1.{kind}"] > npv[f"2.{kind}"] > npv[f"3.{kind}"] for kind in "1234"]


def _rankings_hold(npv: Mapping[str, float], findings: Mapping[str, list[bool]]) -> list[bool]:
    """In each scheme: the better sizing with gas and with a heat pump, and the better heat source."""
    held = []
    for scheme, late, pump in zip("123", findings["last_year_sizing_wins"], findings["heat_pump_wins"], strict=True):
        gas, gas_late, heat_pump, heat_pump_late = (npv[f"{scheme}.{kind}"] for kind in "1234")
        held += [(gas_late > gas) == late, (heat_pump_late > heat_pump) == late]
        held.append((max(heat_pump, heat_pump_late) > max(gas, gas_late)) == pump)
    return held


def _findings(rows: Ledger, reading: str) -> list[Check]:
    npv, findings = npvs(rows), rows.printed["findings"]
    best, losing = max(npv, key=npv.__getitem__), [name for name, value in npv.items() if value < 0]
    held = _rankings_hold(npv, findings)
    printed = [item for item in rows.printed if "boundary" in item]
    found = [rows.error(item) for item in printed if rows[item].computed is not None]
    return [
        Check(
            rows.study,
            f"Best and losing options, {reading}",
            f"best {findings['best']}; losing {', '.join(findings['losing'])}",
            f"best {best}; losing {', '.join(losing) or 'none'}",
            (best, losing) == (findings["best"], findings["losing"]),
        ),
        Check(
            rows.study, f"Rankings within a scheme, {reading}", "as published", f"{sum(held)} of {len(held)}", all(held)
        ),
        Check(
            rows.study,
            f"Boundary values of Table 5, {reading}",
            f"all {len(printed)}, within 1 percentage point",
            f"{len(found)} exist, {sum(error <= 0.01 for error in found)} within 1 point",
            len(found) == len(printed) and max(found) <= 0.01,
        ),
    ]


def _paybacks(rows: Ledger, heat_pump: bool) -> Check:
    findings = rows.printed["findings"]
    low, high = findings["heat_pump_payback_years" if heat_pump else "gas_payback_years"]
    names = [name for name, option in trela.OPTIONS.items() if option.heat_pump == heat_pump]
    years = [rows[f"{name}-payback"].computed for name in names if name not in findings["losing"]]
    paid = [each for each in years if each is not None]
    never = f"; {len(years) - len(paid)} never" if len(paid) < len(years) else ""
    return Check(
        rows.study,
        f"Payback with {'a heat pump' if heat_pump else 'gas'}, plain reading",
        f"{low} to {high} years",
        f"{min(paid):.1f} to {max(paid):.1f} years{never}",
        not never and low <= round(min(paid)) and round(max(paid)) <= high,
    )


def checks() -> list[Check]:
    rows = comparisons()
    order = scheme_order_holds(npvs(rows))
    return [
        rows.exact("Heat, heat pump and gas demand", trela.demands()),
        rows.exact("Sizes of Table 3", (f"{name}-kwp" for name in trela.OPTIONS)),
        Check(
            rows.study, "Current > transitional > planned", "every system", f"{sum(order)} of {len(order)}", all(order)
        ),
        _paybacks(rows, heat_pump=False),
        _paybacks(rows, heat_pump=True),
        *_findings(rows, "plain reading"),
        *_findings(comparisons(favourable=True), "second reading"),
    ]
