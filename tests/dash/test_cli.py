import pandas as pd
import pytest

from pvcore import simulate


def test_run_prints_the_public_fields(cli, poland):
    status, out, _err = cli("run", "--set", "battery.capacity_kwh=10", "--set", "tariff.name=pge-g12", "--json")
    assert status == 0
    assert out["npv"] == simulate(poland(battery__capacity_kwh=10, tariff__name="pge-g12")).npv
    assert out.keys() >= {
        "currency", "investment", "npv", "irr", "profitability_index", "lcoe", "payback_years",
        "discounted_payback_years", "self_consumption", "self_sufficiency", "cash_flows", "warnings", "years",
    }  # fmt: skip
    assert out["years"][0].keys() >= {
        "production_kwh", "demand_kwh", "import_kwh", "export_kwh", "bill_without", "bill_with", "fixed_fees_without",
        "fixed_fees_with",
    }  # fmt: skip
    assert (len(out["years"]), len(out["cash_flows"]), out["cash_flows"][0]) == (25, 26, -31500)


def test_the_hourly_file_rebuilds_the_bill(cli, tmp_path):
    _status, out, _err = cli("run", "--set", "billing.scheme=feed-in", "--json", "--hourly", tmp_path / "h.csv")
    h, year = pd.read_csv(tmp_path / "h.csv"), out["years"][0]
    assert list(h.columns) == [
        "time", "production_kwh", "demand_kwh", "import_kwh", "export_kwh", "charge_kwh", "discharge_kwh",
        "curtailed_kwh", "soc_kwh", "energy_price", "network_price", "export_price",
    ]  # fmt: skip
    assert list(h["time"][[0, 4380, 8759]]) == [
        "2026-01-01T00:00:00+01:00",
        "2026-07-02T13:00:00+02:00",
        "2026-12-31T23:00:00+01:00",
    ]
    bill = h["import_kwh"] @ (h["energy_price"] + h["network_price"]) - h["export_kwh"] @ h["export_price"]
    assert bill + year["fixed_fees_with"] == pytest.approx(year["bill_with"])


def test_set_beats_the_file_which_beats_the_preset(cli, tmp_path, portugal):
    (tmp_path / "s.toml").write_text('preset = "portugal-2026"\n[pv]\nkwp = 4\ntilt = 10\n')
    first = cli("run", tmp_path / "s.toml", "--set", "pv.tilt=20", "--save", tmp_path / "all.toml", "--json")[1]
    assert (
        first["npv"]
        == simulate(portugal(pv__kwp=4, pv__tilt=20)).npv
        == cli("run", tmp_path / "all.toml", "--json")[1]["npv"]
    )


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("run --set pv.kw=5", "pv.kwp"), ("run --set pv.kwp=big", "pv.kwp"), ("run --set pv.kwp=-1", "0 to 100"),
        ("run --set pv.kwp", "KEY=VALUE"), ("run --preset mars", "poland-2026"), ("run absent.toml", "absent.toml"),
        ("run --hourly absent/h.csv", "absent/h.csv"), ("run --nonsense", "--nonsense"), ("", "COMMAND"),
        ("risk --draws 0", "--draws"), ("report -o r.doc", ".pdf"), ("serve --port 70000", "--port"),
        ("report -o r.pdf --logo pyproject.toml", "not an image"), ("regions --set pv.kwp=0", "pv.kwp"),
    ],
)  # fmt: skip
def test_bad_input_gets_status_2_and_one_line(cli, arguments, named):
    status, out, err = cli(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert named in err


@pytest.mark.parametrize(
    ("command", "opening"),
    [("run", "Too close"), ("size", "Recommended"), ("risk --draws 9", "Too close"), ("regions", "location")],
)
def test_each_command_speaks_plainly(cli, command, opening):
    status, out, _err = cli(*command.split(), "--preset", "portugal-2026", "--set", "battery.capacity_kwh=1")
    assert status == 0 and out.startswith(opening)


def test_the_advice_commands_print_their_public_fields(cli):
    sizes = cli("size", "--json")[1]
    assert sizes["best"].keys() >= {"kwp", "battery_kwh", "npv"}
    plan = sizes["recommended"]
    changes = {"pv.kwp": plan["kwp"], "battery.capacity_kwh": plan["battery_kwh"], "switch.tariff": plan["tariff"]}
    run = cli("run", "--json", *(f"--set={key}={value}" for key, value in changes.items()))[1]
    assert (run["price"], run["npv"]) == (plan["price"], plan["npv"])
    npv = cli("risk", "--draws", "20", "--json")[1]["npv"]
    assert npv["p10"] < npv["p50"] < npv["p90"]
    assert cli("regions", "--preset", "portugal-2026", "--json")[1][0].keys() >= {"npv", "social_npv"}
