"""Bukowski, Majewski and Sobolewska's ranges, Tables 2-5, regression and groups of regions."""

from typing import Any

import pandas as pd

from pvcore.messages import Message
from pvcore.studies import bukowski
from pvcore.studies.compare.records import Check, Ledger, published
from pvcore.studies.paper import inputs

_SLACK = 0.15  # only patterns can be compared, as the paper's insolation is not printed
_COAL = Message(
    "Equation 2 gives a tenth of the coal aid that the text states. The paper's NPVs fit the larger figure."
)
_SUNSHINE = Message(
    "The paper's sunshine is only in a figure. PVGIS's yields stand in, and differ less from region to region."
)
_PANELS = Message(
    "The paper does not state the power of a panel. We assume {watts:.0f} W.",
    watts=inputs(bukowski.STUDY)["assumed"]["panel_kwp"] * 1000,
)
_OWNER = Message("Our poor roofs need more panels, which costs the owner most. The paper does not give its tax rates.")
_REGRESSION = Message(
    "In our variants more panels mean a worse roof, so they lower the NPV. Without an intercept, R² is always high."
)


def _printed() -> dict[str, Any]:
    """Tables 2-5 and the groups as one item for each cell."""
    paper, columns = (
        published(bukowski.STUDY),
        {"region": inputs(bukowski.STUDY)["orientations"], "roof": bukowski.roofs()},
    )
    cells = {
        f"{figure}-{row}-{column}": value
        for figure in ("npv", "payback")
        for kind, table in paper[figure].items()
        for row, values in table.items()
        for column, value in zip(columns[kind], values, strict=True)
    }
    for kind, table in (("region", paper["npv"]["region"]), ("roof", paper["npv"]["roof"])):
        cells |= {f"npv-{row}": sum(values) / len(columns[kind]) for row, values in table.items()}
    groups = {f"group-{region}": rank for rank, group in enumerate(paper["groups"], 1) for region in group}
    return paper | cells | groups


def comparisons(variants: pd.DataFrame | None = None) -> Ledger:
    table = bukowski.variants() if variants is None else variants
    rows = Ledger(bukowski.STUDY, _printed())

    def extremes(name: str, ends: tuple[str, str], values: pd.Series, note: Message) -> None:
        rows.add(f"{name}-{ends[0]}", values.min(), note)
        rows.add(f"{name}-{ends[1]}", values.max(), note)

    extremes("insolation", ("lowest", "highest"), table["insolation"], _SUNSHINE)
    extremes("panels", ("fewest", "most"), table["panels"], _PANELS)
    rows.add("coal-aid-ct-kwh", bukowski.coal_aid_per_kwh() * 100, _COAL, digits=2)
    extremes("npv", ("lowest", "highest"), table["npv"], _SUNSHINE)
    extremes("payback", ("shortest", "longest"), table["payback"], _SUNSHINE)
    extremes("owner-payback", ("shortest", "longest"), table["owner_payback"], _OWNER)
    extremes("society-over-owner", ("lowest", "highest"), table["npv"] / table["owner_npv"] - 1, _OWNER)
    for figure in ("npv", "payback"):
        for keys in (["region", "orientation"], ["orientation", "roof"]):
            for (row, column), mean in table.groupby(keys, sort=False)[figure].mean().items():
                rows.add(f"{figure}-{row}-{column}", mean, _SUNSHINE)
    for key in ("region", "orientation"):
        for name, mean in table.groupby(key, sort=False)["npv"].mean().items():
            rows.add(f"npv-{name}", mean, _SUNSHINE)
    for name, value in bukowski.regression(table).items():
        rows.add(f"regression-{name}", value, _REGRESSION)
    for region, group in bukowski.like_regions(table.groupby("region")["npv"].mean()).items():
        rows.add(f"group-{region}", group, _SUNSHINE, digits=0)
    return rows


def mean_npv(rows: Ledger, names: list[str]) -> pd.DataFrame:
    return pd.DataFrame([rows.pair(f"npv-{name}") for name in names], names, ["published", "computed"])


def checks() -> list[Check]:
    rows, corrected = comparisons(), comparisons(bukowski.variants(corrected_aid=True))
    orientations = mean_npv(rows, list(inputs(rows.study)["orientations"]))
    their_order, our_order = (", ".join(orientations[side].sort_values(ascending=False).index) for side in orientations)
    our_means = (
        ", ".join(f"{name} {npv:,.0f}" for name, npv in orientations["computed"].sort_values()[::-1].items()) + " EUR"
    )
    likeness = mean_npv(rows, bukowski.regions()).corr("spearman").iloc[0, 1]
    same = [rows.error(f"group-{region}") == 0 for region in bukowski.regions()]
    weights = zip(*(rows.pair(f"regression-{name}") for name in ("insolation", "panels", "well-oriented")), strict=True)
    theirs, ours = weights
    stated, derived = rows.pair("coal-aid-ct-kwh")
    low, high = (corrected.pair(f"npv-{end}")[1] for end in ("lowest", "highest"))
    return [
        Check(
            rows.study,
            "Coal aid by equation 2",
            f"{stated} ct/kWh, as its text says",
            f"{derived:.3f} ct/kWh",
            round(derived, 2) == stated,
        ),
        rows.span("Society's NPV in the 320 variants", "npv-lowest", "npv-highest", ",.0f", " EUR", _SLACK),
        Check(
            rows.study, "The same with the coal aid of equation 2", "reported", f"{low:,.0f} to {high:,.0f} EUR", None
        ),
        rows.span("Society's payback", "payback-shortest", "payback-longest", ".1f", " years", _SLACK),
        rows.span("The owner's payback", "owner-payback-shortest", "owner-payback-longest", ".1f", " years", _SLACK),
        Check(rows.study, "Order of orientations", their_order, our_means, their_order == our_order),
        Check(
            rows.study,
            "Regression: insolation, panels, good orientation",
            f"the signs of {', '.join(f'{weight:.1f}' for weight in theirs)}",
            ", ".join(f"{weight:.1f}" for weight in ours),
            all(their * our > 0 for their, our in zip(theirs, ours, strict=True)),
        ),
        Check(
            rows.study,
            "Four groups of like regions",
            "each region in its published group",
            f"{sum(same)} of {len(same)}; rank correlation of the regions' NPVs {likeness:.2f}",
            all(same),
        ),
    ]
