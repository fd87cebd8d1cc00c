"""Numbers as people type them: "6,3", "41 900", "41.900", "41,900 zł", "14 × 450"."""

import re
import unicodedata

_TYPED = re.compile(r"(?:€|eur|pln|zł)?([-+]?)([\d.,]*\d)[.,]?-?(\D*2?)")
_UNITS = re.compile(r"(zł|zl|pln|€|euros?|eur|kwh|kwp|kw|kva|wp?|km|m2?|kg|l|%|°c?|lata?|years?|anos?)?(/\D*)?")
_GROSS = re.compile(r"\s*(brutto|gross|(z|with|incl\.?|com|c/)\s*(vat|iva))$")
_PANELS = re.compile(r"(\d{1,3})(?:[×*]|[^\W\d_]+)(\d{3})(wp?)?")
_THOUSANDS = re.compile(r"(tys\.?|mil|k(?![a-z])|mwh)")


def readings(text: str, decimal_mark: str, unit: str = "", large: bool = False) -> list[float]:
    """What `text` may mean: nothing, one number, or two for the user to choose from.

    `large` is for amounts that never have three decimals, so that "41.900" can only be thousands.
    """
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-").strip()
    text = _GROSS.sub("", text)
    if re.search(r"\d[\s'’]+(?!\d{3}(?!\d))\d", text):  # a space only ever stands before three digits
        return []
    text = re.sub(r"[\s'’]", "", text)
    if unit == "kWp" and (panels := _PANELS.fullmatch(text)):
        return [int(panels[1]) * int(panels[2]) / 1000]
    if not (parts := _TYPED.fullmatch(text)):
        return []
    sign, digits, words = parts.groups()
    factor = -1.0 if sign == "-" else 1.0
    if thousands := _THOUSANDS.match(words):
        factor, words, large = factor * 1000, words[thousands.end() :], False
    elif unit == "kWp" and words in ("w", "wp"):
        factor, large = factor / 1000, True
    if not _UNITS.fullmatch(words):
        return []
    return [round(factor * number, 9) for number in _numbers(digits, decimal_mark, large)]


def panel_watts(text: str) -> float | None:
    """Return the power of one panel, where `text` is like "14 × 450"."""
    panels = _PANELS.fullmatch("".join(unicodedata.normalize("NFKC", text).casefold().split()))
    return float(panels[2]) if panels and int(panels[2]) >= 50 else None


def _numbers(digits: str, decimal_mark: str, large: bool) -> list[float]:
    found = {}
    for decimal, group in (".,", ",."):
        grouped = rf"[1-9]\d{{0,2}}(\{group}\d{{3}})+"
        if re.fullmatch(rf"(\d*|{grouped})(\{decimal}\d+)?", digits):
            found[decimal] = float(digits.replace(group, "").replace(decimal, "."))
    both = sorted(set(found.values()))
    if len(both) < 2 or large:
        return both[-1:]
    return both[:1] if decimal_mark in digits else both
