"""What the first release made must keep working. Its fixtures were written by that release: never write them again."""

import importlib
import json
from pathlib import Path

import pytest

from pvcore import simulate
from pvcore.io import comparison, links
from pvcore.scenario.model import newer_settings
from pvcore.scenario.offer import home_differences

FIXTURES = Path(__file__).parent / "fixtures"
RESULTS = json.loads((FIXTURES / "format-1-results.json").read_text())


@pytest.mark.parametrize("saved", RESULTS, ids=lambda saved: str(saved["npv"]))
def test_a_link_gives_the_result_that_it_gave(saved):
    """The release ran on today's demand profile and prices, in cases that no later correction touches."""
    result = simulate(links.decode(saved["link"])[0])
    assert (result.investment, result.npv) == pytest.approx((saved["investment"], saved["npv"]), abs=0.01)


def test_newer_settings_are_off_in_an_old_file_and_its_options_keep_their_own_homes():
    scenario, options = comparison.loads((FIXTURES / "format-1.toml").read_bytes(), "old")
    for opened in (scenario, *options.values()):
        assert {key: opened.value(key) for key in newer_settings()} == newer_settings()
    assert home_differences(scenario, options["Rival's offer"])


def test_every_released_name_can_still_be_imported():
    listed = [line.split() for line in (FIXTURES / "released-names.txt").read_text().splitlines()]
    missing = [
        (path, name) for path, *names in listed for name in names if not hasattr(importlib.import_module(path), name)
    ]
    assert missing == []
