import pytest

from pvcore import InputError, Scenario, simulate
from pvcore.scenario import settings
from pvdash.forms.choices import choices

KEY = "billing.price_year"


def runs(scenario):
    try:
        simulate(scenario)
    except InputError:
        return False
    return True


@pytest.mark.parametrize(
    ("preset", "changes", "first"),
    [
        ("poland-2026", {}, 2022),
        ("poland-2026", {"billing.scheme": "net-billing-monthly"}, 2022),
        ("portugal-2026", {}, 2025),
        ("portugal-2026", {"billing.feed_in_hourly": False}, 2021),
        ("portugal-2026", {"billing.scheme": "no-export", "switch.scheme": "feed-in"}, 2025),
    ],
)
def test_the_years_on_offer_are_those_that_run(preset, changes, first):
    home = Scenario.preset(preset).updated(changes | {"finance.years": 1})
    working = [year for year in settings()[KEY].options() if runs(home.updated({KEY: year}))]
    assert list(choices(home, KEY)) == working == ["latest", *map(str, range(first, 2026))]


@pytest.mark.parametrize(
    ("preset", "years"), [("poland-2026", "2022, 2023, 2024, 2025, latest"), ("portugal-2026", "2025, latest")]
)
def test_the_command_names_the_years_that_exist(cli, preset, years):
    status, _printed, errors = cli("run", "--preset", preset, "--set", f"{KEY}=2021")
    assert status == 2
    assert errors.strip().endswith(f"Set {KEY} to one of: {years}.")
