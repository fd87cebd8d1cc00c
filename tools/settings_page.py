"""Write docs/settings.md from the declarations: `python -m tools.settings_page`."""

import json
from itertools import groupby
from pathlib import Path

from pvcore import Scenario, datasets
from pvcore.io.scenario_file import stored_values
from pvcore.scenario import preset_sources, settings
from pvcore.scenario.fields import Setting

PAGE = Path(__file__).parent.parent / "docs" / "settings.md"
_INTRO = """# Settings

Written by `python -m tools.settings_page` from `pvcore/scenario/` and `data/presets/`.

Rates and shares are fractions. Money is gross, in the scenario's currency. The value `"unset"` (`None` in Python)
is allowed where a row says what it means. A default without a source is an assumption. Portugal's default is
given where it differs.

Each setting is of the home, the offer or the outlook. One marked *equipment* is of the home where the home already
has that part, and otherwise of the offer.
"""


def _allowed(key: str, setting: Setting) -> str:
    if setting.kind == "choice":
        names = list(setting.options())
        text = (
            "see `data/tariffs/`, or `own`"
            if key in ("tariff.name", "switch.tariff")
            else ", ".join(f"`{name}`" for name in names)
        )
    elif setting.kind in ("number", "whole"):
        unit = setting.unit.replace("%/year", "a year").replace("%", "")
        text = f"{setting.low:,.10g} to {setting.high:,.10g} {unit}".strip()
    else:
        text = {"switch": "true, false", "series": f"packed series, {setting.unit}"}.get(setting.kind, setting.kind)
    return text + (f"; unset: {setting.unset}" if setting.unset else "")


def page() -> str:
    presets = [(stored_values(Scenario.preset(name)), preset_sources(name)) for name in datasets.names_in("presets")]
    lines = [_INTRO]
    for section, keys in groupby(settings(), lambda key: key.split(".")[0]):
        lines += [
            f"## {section}",
            "",
            "| Key | Of | Meaning | Allowed | Poland | Portugal |",
            "|---|---|---|---|---|---|",
        ]
        for key in keys:
            setting = settings()[key]
            poland, portugal = (
                f"`{json.dumps(values[key])}`" + (f" [{sources[key]}]" if key in sources else "")
                for values, sources in presets
            )
            meaning = f"{setting.label}. {setting.help}".strip()
            portugal = "" if portugal == poland else portugal
            lines.append(
                f"| `{key}` | {setting.ingredient} | {meaning} | {_allowed(key, setting)} | {poland} | {portugal} |"
            )
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
