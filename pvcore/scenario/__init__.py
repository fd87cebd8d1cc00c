"""One household and one investment, described once. Values and their sources are in data/presets/."""

from pvcore.scenario.model import FORMAT, UNSET, Scenario, preset_sources, settings

__all__ = ["FORMAT", "UNSET", "Scenario", "preset_sources", "settings"]
