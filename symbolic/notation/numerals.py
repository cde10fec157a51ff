"""Numbers as people type them: separators, decimal commas, exponents, repeating digits."""

from __future__ import annotations

import re

from symbolic.notation.source import Variant

_EXPONENT = r"(?P<exponent>[eE][-+]?\d+(?!\d|\.\d))?"
_GAP = r"(?:\\[,; ]|[ '’]|\{,\})"
_END = r"(?![\d]|,\d)"
_POINT = re.compile(rf"(?P<whole>\d*)(?:\.(?P<part>\d+)|\.(?![.A-Za-z]))?{_EXPONENT}")
_SPACED = re.compile(
    rf"(?P<whole>[1-9]\d{{0,2}}(?:{_GAP}\d{{3}})+)(?!\d|/)(?:\.(?P<part>\d+))?{_EXPONENT}"
)
_THOUSANDS = re.compile(
    rf"(?P<whole>[1-9]\d{{0,2}}(?:,\d{{3}})+){_END}(?:\.(?P<part>\d+))?{_EXPONENT}"
)
_CONTINENTAL = re.compile(
    rf"(?P<whole>[1-9]\d{{0,2}}(?:[. ]\d{{3}})+|\d+),(?P<part>\d+)"
    rf"(?!\d|[,.]\d|, ?[.\\…]){_EXPONENT}"
)
_DOTTED = re.compile(rf"(?P<whole>[1-9]\d{{0,2}}(?:\.\d{{3}}){{2,}}){_END}(?P<part>){_EXPONENT}")
_BRACED = re.compile(rf"(?P<whole>\d+)\{{,\}}(?P<part>\d+){_EXPONENT}")
REPEATING = re.compile(
    r"(\d{0,50})\.(\d{0,50}?)(?:\\(?:overline|bar|dot) ?(?:\{(\d{1,50})\}|(\d))"
    r"|((?:\d[\u0304\u0305\u0307]){1,50}))"
)


def numeral(text: str, at: int, in_list: bool, variant: Variant | None) -> tuple[str, int]:
    """The number that starts `at`, spelt with a point and no separators, and where it ends.

    A bare comma belongs to a number only where it could not be separating a list.
    """
    match = _POINT.match(text, at)
    assert match is not None
    if text[match.end() : match.end() + 1] in (",", " ", ".", "\\", "{", "'", "’"):
        forms: tuple[re.Pattern[str], ...] = (_THOUSANDS, _CONTINENTAL, _SPACED, _BRACED, _DOTTED)
        if variant is Variant.DECIMAL_COMMA:
            forms = (_CONTINENTAL, _BRACED, _THOUSANDS, _SPACED)
        elif in_list or variant is Variant.LIST_COMMA:
            forms = (_SPACED, _BRACED)
        match = next((found for form in forms if (found := form.match(text, at))), match)
    digits = match["whole"] if match["whole"].isdigit() else re.sub(r"\D", "", match["whole"])
    if match["part"]:
        digits = f"{digits or 0}.{match['part']}"
    if match["exponent"] and variant in (Variant.POWER_OF_E, Variant.TIMES_E):
        return digits, match.start("exponent")
    return digits + (match["exponent"] or "").lower(), match.end()


def repeating(match: re.Match[str]) -> tuple[str, str]:
    """The numerator and denominator of a repeating decimal."""
    whole, fixed = match[1] or "0", match[2]
    period = match[3] or match[4] or match[5][::2]
    numerator = int(whole + fixed + period) - int(whole + fixed)
    return str(numerator), "9" * len(period) + "0" * len(fixed)
