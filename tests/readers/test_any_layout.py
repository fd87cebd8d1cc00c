"""One known year, written in layouts drawn at random, is read rightly or asked about, and never wrongly."""

import random
from functools import cache

import numpy as np
import pandas as pd
import pytest

from pvcore.io.readers import Unclear
from tests.readers.portals import home, read

NAMES = {
    "import": ["Import", "Pobór", "Energy from grid", "Netzbezug", "1.8.0", "Offtake"],
    "export": ["Export", "Oddanie", "Feed-in", "Einspeisung", "2.8.0", "Injeção"],
    "demand": ["Consumption", "Zużycie", "Load"],
    "production": ["Production", "Produkcja", "PV yield"],
}
UNKNOWN = ["Kanal 7", "E_x", "Mittari", "ELTM", "Odběr", "Wert B", "Zähler Süd"]
ZONES = [("T1", "T2"), ("peak", "off-peak"), ("strefa dzienna", "strefa nocna"), ("alfa", "beta")]
FLOWS = [["import", "export"], ["demand", "production"], ["production", "import", "export"], list(NAMES)]
SEEDS = range(60)


@cache
def year(daily):
    hours = home("2023-01-01", 365)
    return hours.resample("D").sum() if daily else hours


@cache
def stamps(daily, style):
    times = year(daily).index
    return (times.map(pd.Timestamp.isoformat) if style is None else times.strftime(style)).to_numpy()


def columns_of(truth, draw):
    """Each flow under a known or unknown name, whole or in two zones, among columns that hold no flow."""
    unknown, columns = draw.sample(UNKNOWN, 4), {}
    for role in truth:
        name, kwh = unknown.pop() if draw.random() < 0.12 else draw.choice(NAMES[role]), truth[role].to_numpy()
        if role in ("import", "export") and draw.random() < 0.3:
            first, zones = np.arange(len(kwh)) % 24 >= 7, draw.choice(ZONES)
            columns |= {f"{name} {zones[0]}": kwh * first, f"{name} {zones[1]}": kwh * ~first}
            columns |= {f"{name} total": kwh} if draw.random() < 0.4 else {}
        else:
            columns[name] = kwh
    noise = np.random.default_rng(0).uniform(1, 2, len(truth)).round(3)
    extras = {"Reactive import": noise, "Import cost": noise, "Import (estimated)": 0 * noise, "Spare": 0 * noise}
    columns |= {name: extras[name] for name in draw.sample(sorted(extras), draw.randrange(3))}
    return dict(draw.sample(sorted(columns.items()), len(columns)))


def written(seed):
    """The files, and the truth that they hold."""
    draw = random.Random(seed)
    daily = draw.random() < 0.4
    truth = year(daily)[draw.choice(FLOWS)]
    unit, scale = draw.choice([("kWh", 1), ("Wh", 1000)])
    table = (pd.DataFrame(columns_of(truth, draw)) * scale).round(3)
    table.index = pd.Index(stamps(daily, draw.choice([None, "%F %R", "%d.%m.%Y %R"])), name="Date")
    if daily and draw.random() < 0.5:
        table = pd.concat([table, table.sum().round(3).to_frame(draw.choice(table.index[[0, -1]])).T]).rename_axis(
            "Date"
        )
    marks = draw.choice([{"sep": ";", "decimal": ","}, {"sep": ","}, {"sep": "\t"}])
    shape = draw.choice(["wide", "wide", "long", "a file each"])
    if shape == "long":
        long = table.melt(var_name=draw.choice(["Register", "Kod"]), value_name="Value", ignore_index=False)
        return [long.assign(Unit=unit).to_csv(**marks)], truth
    table = table.add_suffix(f" [{unit}]")
    if shape == "wide":
        return [table.to_csv(**marks)], truth
    return [table[[name]].to_csv(**marks) for name in table if not any(x in name for x in ("Reactive", "cost"))], truth


@cache
def outcome(seed):
    contents, truth = written(seed)
    try:
        return read(*contents), truth
    except Unclear:
        return None, truth


@pytest.mark.parametrize("seed", SEEDS)
def test_read_rightly_or_asked(seed):
    readings, truth = outcome(seed)
    if readings is None:
        return
    lacking = set(truth) - readings.series.keys()
    assert not lacking or (len(truth.columns) == 4 and len(lacking) == 1)  # the other three give it
    edges = np.array([time.timestamp() for time in (*truth.index, pd.Timestamp("2024-01-01", tz="Europe/Warsaw"))])
    assert readings.series.keys() <= set(truth)
    for role, found in readings.series.items():
        np.testing.assert_allclose(found.between(edges), truth[role], atol=1e-5, err_msg=role)


def test_asking_is_not_the_usual_answer():
    assert 0.4 < np.mean([outcome(seed)[0] is not None for seed in SEEDS]) < 0.9
