"""Write docs/validation.md: `python -m tools.validation_page [FOLDER_OF_REAL_FILES]`."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from pvcore import Scenario, simulate
from pvcore.analysis.confidence import confidence
from pvcore.studies import all_comparisons, summary
from pvcore.studies.paper import citation
from tools import evidence, outside

PAGE = Path(__file__).parent.parent / "docs" / "validation.md"
_INTRO = """# Validation

Every outside check, misses included. `python -m tools.validation_page FOLDER` writes this page, and a test keeps it
current. Rows marked † need other people's files, which are not part of the project:
`weather/warszawa-pvgis-tmy.csv` (PVGIS), `weather/warszawa-2024-with-prices.csv` (Open-Meteo, PSE, TGE) and
`meters/e-redes-year.xlsx` (patrickvorgers/Home-Assistant-Import-Energy-Data).

Rows marked *calibrated* show that a fit holds, and are not independent evidence.
"""
_BILLS = """The invoices are from lkusinski/hass-energa-my-meter-api-net. They include a subscription fee of 0.74 PLN a
month net, which ended in 2026-10 and is not in the price list. Excise and two levies on recovered energy were added to
the model because the third invoice shows them. ERSE is Portugal's regulator.
"""
_YEAR = """The Polish preset on 2024's prices, at equal yield. The outside figures were worked out on that year's
hours with the first release's demand profile and battery. The rows marked † put today's model on the same hours, which
is the stricter check. The battery's saving leaves out the capacity fee's step. On the real hours it is lower, because
the battery delivers about 3 % less: the modelled year spreads its sunshine more evenly.
"""
_ADVICE = """One report has a Portuguese load losing 5.8 % to quarter-hour netting. The one year that we have loses
less, so the allowance may be too small for a peakier home. The articles of 2026 assume dearer systems than the preset.
"""

Row = tuple[str, str, str, bool | None]


def _near(what: str, outside: float, ours: float, within: float, unit: str, digits: int = 2) -> Row:
    off = ours / outside - 1
    return (
        what,
        f"{outside:,.{digits}f} {unit} ± {100 * within:g} %",
        f"{ours:,.{digits}f} ({off:+.1%})",
        abs(off) <= within,
    )


def _bills() -> Iterator[Row]:
    bill, deposit = evidence.net_billing_invoice()
    yield _near("Energa G12w invoice, net-billing, 2026-07", 422.52, bill, 0.02, "PLN")
    yield _near("Its deposit", 147.44, deposit, 0.02, "PLN")
    yield _near(
        "Energa G11 invoice with a seller's contract, 2026-02 to 04", 2794.24, evidence.contract_invoice(), 0.02, "PLN"
    )
    yield _near(
        "Energa G12w invoice, net-metering, 2026-05 and 06", 156.33, evidence.net_metering_invoice(), 0.02, "PLN"
    )
    yield _near("ERSE's worked bill, 3.45 kVA and 1,900 kWh", 38.15, evidence.erse_bill(), 0.02, "EUR a month")
    ours = simulate(outside.home()).years[0]["bill_with"]
    yield _near("eanalizer 0.3.16 on the preset's first-year hours", evidence.EANALIZER_BILL, ours, 0.0001, "PLN")


def _real_year(files: Path | None) -> Iterator[Row]:
    names = {"Export price": "PLN/MWh", "The panels' saving": "PLN", "A 10 kWh battery's saving": "PLN"}
    modelled = evidence.year_2024()
    for (name, unit), reported, ours in zip(names.items(), (275, 3037, 894), modelled, strict=True):
        yield _near(name, reported, ours, 0.05, unit, 0)
    if files:
        real = evidence.year_2024(files / "weather" / "warszawa-2024-with-prices.csv")
        for (name, unit), on_real, ours in zip(names.items(), real, modelled, strict=True):
            yield _near(f"{name} †", on_real, ours, 0.05, unit, 0)


def _advice(files: Path | None) -> Iterator[Row]:
    for kwp in (2.5, 8.5) if files else ():
        assert files
        over, netted = evidence.quarter_hours(files / "meters" / "e-redes-year.xlsx", kwp)
        what = f"Direct use of {kwp} kWp against quarter-hours, which lose {1 - netted:.1%} (*calibrated*) †"
        yield what, "within 2 %", f"{over - 1:+.1%}", abs(over - 1) <= 0.02
    for name, price in {"at the preset's price, with no quote": None, "at a quote of 4,700 PLN/kWp": 23500}.items():
        soon, late = confidence(simulate(outside.home(quote__price=price))).payback_span
        what = f"Payback without a battery in three Polish articles; ours {name}"
        yield what, "7 to 9 years", f"{soon:.1f} to {late:.1f} years", None
    hourly = simulate(Scenario.preset("portugal-2026").updated({"billing.feed_in_share": 1})).hourly
    weighted = hourly["production_kwh"] @ hourly["export_price"] / hourly["production_kwh"].sum()
    yield _near("Portugal's solar-weighted market price, 2025", 35, 1000 * weighted, 0.1, "EUR/MWh", 0)
    scop = simulate(outside.home(heating__system="heat-pump")).household.heat.scop
    yield _near("SCOP on 45 °C against Fraunhofer's mean in older houses (*calibrated*)", 3.4, scop, 0.1, "")


def _model_checks(files: Path | None) -> Iterator[Row]:
    years, months = (
        np.abs(np.array(each) - 1).max()
        for each in zip(*map(outside.yield_over_pvgis, outside.voivodships()), strict=True)
    )
    yield "PVGIS 5.3 yield, worst of 16 voivodships (*calibrated*)", "within 2 %", f"{years:.2%}", years <= 0.02
    yield "The same, worst month (*calibrated*)", "within 5 %", f"{months:.2%}", months <= 0.05
    for name, azimuth in (("east", 90), ("west", 270)):
        share = outside.share_of_south(azimuth)
        yield (
            f"PVGIS: {name} over south at 35°",
            "0.78 ± 0.02",
            f"{share:.3f}",
            abs(share - outside.PVGIS_EAST_OR_WEST) <= 0.02,
        )
    for size, published in outside.QUOILIN.items():
        ours = outside.self_sufficiency(size)
        what = f"Self-sufficiency with {size} usable kWh per MWh"
        yield (
            f"{what}: Quoilin et al. 2016",
            f"{published:.1%} ± 5 points",
            f"{ours:.2%}",
            abs(ours - published) <= 0.05,
        )
        if files:
            real = outside.self_sufficiency(size, files / "weather" / "warszawa-pvgis-tmy.csv")
            yield f"{what}: on PVGIS's Warsaw year †", f"{real:.1%} ± 2 points", f"{ours:.2%}", abs(ours - real) <= 0.02
    for name, changes in {
        "6 kWp south, 4,500 kWh (*calibrated*)": {},
        "4 kWp south-west, 3,000 kWh, away by day": {
            "pv__kwp": 4,
            "pv__azimuth": 225,
            "demand__annual_kwh": 3000,
            "demand__profile": "away",
        },
    }.items():
        over = outside.export_price_over_rcem(**changes) - 1
        yield f"Export-weighted price against RCEm, {name}", "within 3 %", f"{over:+.1%}", abs(over) <= 0.03
    over = outside.wind_over_weibull() - 1
    yield "Wind energy against the Weibull integral (*calibrated*)", "within 3 %", f"{over:+.2%}", abs(over) <= 0.03
    for place, (file, sam) in zip(("Greensboro", "Sand Point"), outside.SAM_COLLECTORS_KWH.items(), strict=True):
        ours = outside.collector_saving_kwh(outside.collectors_on(file))
        result = f"{ours:,.0f} kWh ({ours / sam - 1:+.0%})"
        yield (
            f"Collector savings against NREL SAM, {place} (*calibrated*)",
            f"{sam:,} kWh ± 15 %",
            result,
            abs(ours / sam - 1) <= 0.15,
        )
    for name, scenario in outside.cash_export_cases().items():
        share = outside.saving_over_optimum(scenario)
        yield f"Price-aware battery against a linear programme, {name}", "95 % or more", f"{share:.1%}", share >= 0.95


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)) + "\n"


def _checks(rows: Iterable[Row]) -> str:
    words = {True: "yes", False: "**no**", None: "–"}
    return _table(["Check", "Target", "Result", "Met"], ([*row[:3], words[row[3]]] for row in rows))


def page(files: Path | None) -> str:
    parts = [
        _INTRO,
        "## Real bills\n",
        _checks(_bills()),
        _BILLS,
        "## A real year\n",
        _checks(_real_year(files)),
        _YEAR,
    ]
    parts += ["## The advice\n", _checks(_advice(files)), _ADVICE, "## The parts\n", _checks(_model_checks(files))]
    parts.append(
        f"## The papers\n\n`pvcore studies` prints all {len(all_comparisons())} published figures beside ours. "
        "[Studies](studies.md) gives the conventions and the reasons for differences.\n"
    )
    for study, checks in groupby(summary(), lambda check: check.study):
        parts += [f"### {citation(study)}\n", _checks((c.what, c.target, c.result, c.met) for c in checks)]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(Path(sys.argv[1]) if sys.argv[1:] else None), encoding="utf-8")
