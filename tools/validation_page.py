"""Write docs/validation.md: `python -m tools.validation_page [PVGIS_TMY_FOR_WARSAW.csv]`."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from pvcore.studies import all_comparisons, summary
from pvcore.studies.paper import citation
from tools import outside

PAGE = Path(__file__).parent.parent / "docs" / "validation.md"
_INTRO = """# Validation

Every outside check, misses included. Written by `python -m tools.validation_page WARSAW.csv`, where the optional
file is PVGIS's typical year for 52.207° N, 20.978° E. The runs are in `tools/outside.py` and `pvcore/studies/`.

Rows marked *calibrated* show that a fit holds, and are not independent evidence. The collector model's losses to
slanting light and to pipes were added after it came out 16 to 24 % above SAM without them.
"""

Row = tuple[str, str, str, bool | None]


def _model_checks(pvgis_year: Path | None) -> Iterator[Row]:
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
        if pvgis_year:
            real = outside.self_sufficiency(size, pvgis_year)
            yield f"{what}: on PVGIS's Warsaw year", f"{real:.1%} ± 2 points", f"{ours:.2%}", abs(ours - real) <= 0.02
        else:
            yield f"{what}: on PVGIS's Warsaw year", "± 2 points", "not run without the file", None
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
        yield f"Collector savings against NREL SAM, {place}", f"{sam:,} kWh ± 15 %", result, abs(ours / sam - 1) <= 0.15
    for name, scenario in outside.cash_export_cases().items():
        share = outside.saving_over_optimum(scenario)
        yield f"Price-aware battery against a linear programme, {name}", "95 % or more", f"{share:.1%}", share >= 0.95


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)) + "\n"


def _checks(rows: Iterable[Row]) -> str:
    words = {True: "yes", False: "**no**", None: "–"}
    return _table(["Check", "Target", "Result", "Met"], ([*row[:3], words[row[3]]] for row in rows))


def page(pvgis_year: Path | None) -> str:
    parts = [_INTRO, "## The model\n", _checks(_model_checks(pvgis_year))]
    parts.append(
        f"## The papers\n\n`pvcore studies` prints all {len(all_comparisons())} published figures beside ours. "
        "[Studies](studies.md) gives the conventions and the reasons for differences.\n"
    )
    for study, checks in groupby(summary(), lambda check: check.study):
        parts += [f"### {citation(study)}\n", _checks((c.what, c.target, c.result, c.met) for c in checks)]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(Path(sys.argv[1]) if sys.argv[1:] else None), encoding="utf-8")
