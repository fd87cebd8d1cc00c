"""Camilo and Santos's Tables 4-15."""

from functools import cache

import pandas as pd

from pvcore import datasets
from pvcore.messages import Message
from pvcore.studies import camilo
from pvcore.studies.compare.records import DIFFERS, Check, Ledger

_SIGN_TARGET = 0.9
_DIGITS = {"investment": 2, "npv": 1, "pi": 1, "irr": 2, "payback": 1, "lcoe": 1, "price_cut": 2}
FOLLOWS_FROM_FIT = Message(
    "Each kit's yield is fitted to its NPV when everything is sold, so that NPV and what follows from it prove nothing."
)
_PREDICTED = Message("The paper's hourly profiles are not published. Ours stand in, and fit sun better than wind.")
_BATTERY = Message("The paper's discounted battery cost does not follow from its stated price and life.")
_REPEATED = Message("For 1.5 kWp, Table 8 repeats the payback of Table 6. The text gives 6.8 and 5.6 years.")
_LCOE = Message("The paper's costs per kWh have one decimal, and some do not follow from its own NPVs.")
_NOT_PRINTED = Message("The paper prints no yields, and gives break-even prices as a cut of the current price.")


def printed() -> pd.DataFrame:
    return datasets.table(f"studies/published/{camilo.STUDY}").set_index(["group", "kit", "tariff"])


@cache
def computed() -> pd.DataFrame:
    """Shared between callers: do not change it."""
    return camilo.configurations(printed().xs(camilo.FITTED)["npv"].groupby("kit").first().to_dict())


def predicted_npv() -> pd.DataFrame:
    """`published` and `computed` for the cells that played no part in the fit."""
    both = pd.DataFrame({"published": printed()["npv"], "computed": computed()["npv"]})
    return both.drop(camilo.FITTED, level="group")


def same_sign(npv: pd.DataFrame) -> pd.Series:
    return (npv["published"] > 0) == (npv["computed"] > 0)


def same_sign_without_a_model() -> pd.Series:
    """For the predicted cells, whether this guess is right: a kit pays if it does in Group I, and storage never."""
    published, fitted = predicted_npv()["published"], printed().xs(camilo.FITTED)["npv"]
    guesses = [group != "storage" and fitted[kit, tariff] > 0 for group, kit, tariff in published.index]
    return (published > 0) == guesses


def yield_factors() -> dict[str, float]:
    """By kit, its fitted yield over the dashboard's own."""
    fitted = computed().xs(camilo.FITTED)["yield_kwh"].groupby("kit").first()
    return {kit: kwh / camilo.unfitted_kwh(kit) for kit, kwh in fitted.items()}


def error(npv: pd.DataFrame) -> pd.Series:
    return (npv["computed"] - npv["published"]).abs()


def item(group: str, kit: str, tariff: str, figure: str) -> str:
    return f"{group}-{kit}-{tariff}-{figure.replace('_', '-')}"


def comparisons() -> Ledger:
    rows = Ledger(camilo.STUDY, {item(*key): value for key, value in printed().stack().items()})
    for (group, kit, tariff), figures in computed().iterrows():
        notes = {"investment": _BATTERY if group == "storage" else DIFFERS, "lcoe": _LCOE}
        if (group, kit) == ("sell-surplus", "pv-1.5"):
            notes["payback"] = _REPEATED
        for figure, digits in _DIGITS.items():
            name = item(group, kit, tariff, figure)
            if figure == "price_cut" and pd.isna(figures[figure]) and pd.isna(rows.printed[name]):
                continue
            if group == camilo.FITTED and figure != "investment":
                rows.add(name, figures[figure], FOLLOWS_FROM_FIT)
            else:
                rows.add(name, figures[figure], notes.get(figure, _PREDICTED), digits)
        rows.add(item(group, kit, tariff, "break_even_price"), figures["break_even_price"], _NOT_PRINTED)
        if group == camilo.FITTED:
            rows.add(f"{kit}-yield-kwh", figures["yield_kwh"], _NOT_PRINTED)
    return rows


def checks() -> list[Check]:
    rows, npv = comparisons(), predicted_npv()
    agree, errors, guessed = same_sign(npv), error(npv), same_sign_without_a_model()
    factors = yield_factors()
    sun, wind = ([factor for kit, factor in factors.items() if kit.startswith(kind)] for kind in ("pv", "wind"))
    solar = errors.index.get_level_values("kit").str.startswith("pv")
    gap = (computed() - printed()).drop(camilo.FITTED, level="group").abs().median()
    investments = [
        item(group, kit, "simple", "investment") for group, kit in printed().index.droplevel("tariff").unique()
    ]
    stored = [name for name in investments if name.startswith("storage")]

    def reported(what: str, result: str) -> Check:
        return Check(rows.study, what, "reported", result, None)

    return [
        rows.exact("Investments of Table 4 without storage", (name for name in investments if name not in stored)),
        Check(
            rows.study,
            "Investments of Table 4 with storage",
            "the printed digits",
            f"off by {max(map(rows.error, stored)):.2f} EUR",
            rows.exact("", stored).met,
        ),
        Check(
            rows.study,
            "Sign of NPV in Groups II-V, with yields fitted on Group I only",
            f"{_SIGN_TARGET:.0%} of cells",
            f"{agree.sum()} of {agree.size} ({agree.mean():.1%})",
            bool(agree.mean() >= _SIGN_TARGET),
        ),
        reported(
            "The same by a rule with no model: a kit pays if it does in Group I, and storage never",
            f"{guessed.sum()} of {guessed.size} ({guessed.mean():.1%})",
        ),
        reported(
            "Fitted yields over the model's own",
            f"solar kits {sum(sun) / len(sun):.2f}, turbines {min(wind):.2f} to {max(wind):.2f}, "
            f"hybrid {factors['hybrid']:.2f}",
        ),
        reported(
            "Absolute error of those NPVs",
            f"mean {errors.mean():,.0f} EUR (solar kits {errors[solar].mean():,.0f}, wind and hybrid "
            f"{errors[~solar].mean():,.0f}), median {errors.median():,.0f}, largest {errors.max():,.0f}",
        ),
        reported(
            "Median absolute error of the other figures",
            f"PI {gap['pi']:.2f}, IRR {gap['irr'] * 100:.1f} points, payback {gap['payback']:.1f} years, "
            f"LCOE {gap['lcoe']:.2f} EUR/kWh, break-even price cut {gap['price_cut'] * 100:.0f} points",
        ),
    ]
