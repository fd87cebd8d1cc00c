"""Bring pvdash/locales/*.po up to date with the source: `python -m tools.translations`."""

import ast
import re
import string
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, pofile

from pvcore.basics import datasets, markets
from pvcore.scenario import preset_sources, settings
from pvdash.words.i18n import LANGUAGES

ROOT = Path(__file__).parent.parent
CODES = [code for code in LANGUAGES if code != "en"]
_FOLDERS = ("pages", "pvcore", "pvadvice", "pvfiles", "pvstudies", "pvdash")
_TEXTS = {"_": 1, "Message": 1, "ngettext": 2}  # how many of its first arguments are text
_A_NAME = re.compile(r"\d{4}|.* G1\d[ws]?")  # years and tariff codes read the same in every language


def _declared() -> Iterator[tuple[str, str]]:
    """Text that is shown but stands in declarations and data files, with where."""
    for key, setting in settings().items():
        labels = [] if key == "site.location" else setting.options().values()
        for text in (setting.label, setting.help, setting.unset, *labels):
            if text and not _A_NAME.fullmatch(text):
                yield text, key
    for code, country in markets.countries().items():
        texts = (country.label, country.heat_pump_grant, *(terms.notice for terms in country.schemes.values()))
        texts += tuple(terms.adding for terms in country.schemes.values())
        texts += (country.battery_grant.conditions,) if country.battery_grant else ()
        texts += (country.plug_in.notice,) if country.plug_in else ()
        yield from ((text, f"data/countries/{code.lower()}.toml") for text in texts if text)
    yield from ((terms.caveat, "data/tariffs") for terms in markets.price_lists().values() if terms.caveat)
    yield from ((fuel["unit"], "data/technology.toml") for fuel in datasets.document("technology")["fuel"].values())
    for name in datasets.names_in("presets"):
        yield from ((source, f"data/presets/{name}.toml") for source in preset_sources(name).values())


def _written() -> Iterator[tuple[str | tuple[str, ...], str]]:
    """Literals passed to the translating functions. Babel's own extractor misses those inside f-strings."""
    paths = [ROOT / "app.py", *(path for top in _FOLDERS for path in (ROOT / top).rglob("*.py"))]
    for path in sorted(path.relative_to(ROOT) for path in paths):
        if "cli" in path.parts:  # the command line speaks English
            continue
        calls = [node for node in ast.walk(ast.parse((ROOT / path).read_bytes())) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda node: node.lineno):
            arguments = call.args[: _TEXTS.get(getattr(call.func, "id", ""), 0)]
            if any(isinstance(node, ast.JoinedStr | ast.IfExp | ast.BinOp) for node in arguments):
                raise ValueError(f"{path}:{call.lineno}: text to translate must be one literal")
            if texts := tuple(str(node.value) for node in arguments if isinstance(node, ast.Constant) and node.value):
                yield texts if texts[1:] else texts[0], path.as_posix()


def template() -> Catalog:
    """Every message that can be shown."""
    catalogue = Catalog()
    for text, place in (*_declared(), *_written()):
        catalogue.add(text, locations=[(place, 0)])
    return catalogue


def placeholders(text: str) -> set[tuple[str, str | None]]:
    return {(name, spec) for _text, name, spec, _conversion in string.Formatter().parse(text) if name is not None}


def po_path(code: str) -> Path:
    return ROOT / "pvdash" / "locales" / f"{code}.po"


def read(code: str) -> Catalog:
    with po_path(code).open("rb") as file:
        return pofile.read_po(file)


def write(code: str, catalogue: Catalog) -> None:
    for message in catalogue:
        message.flags.discard("python-format")  # a percent sign is only ever a percent sign
    with po_path(code).open("wb") as file:
        # Sorted by message, so that moving code does not reorder the file.
        pofile.write_po(file, catalogue, width=120, ignore_obsolete=True, include_lineno=False, sort_output=True)


def main() -> None:
    source = template()
    for code in CODES:
        catalogue = read(code)
        catalogue.update(source, no_fuzzy_matching=True, update_creation_date=False)
        write(code, catalogue)
        missing = [m for m in catalogue if not all(m.string if isinstance(m.string, tuple) else [m.string])]
        print(f"{code}: {len(missing)} of {len(catalogue)} messages have no translation")


if __name__ == "__main__":
    main()
