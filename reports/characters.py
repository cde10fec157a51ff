"""Any character, for an output that has few: plain TeX fonts, or a terminal without Unicode."""

from __future__ import annotations

import re
import unicodedata


def _table(pairs: str) -> dict[str, str]:
    return {pair[0]: pair[1:] for pair in pairs.split()}


_ASCII = _table(
    """≤<= ≥>= ≠!= ≈~= ⇔<=> ⇒=> →-> ↔<-> −- –- —-- ·* ⋅* ×* ÷/ ∞oo √sqrt ∫integral ∑sum ∏product
    ∈in …... ⋯... ‘' ’' “" ”" •* ─- ━- │| ┃| ▌| ⌊floor( ⌋) ⌈ceiling( ⌉) ±+/- ∼~ ⁄/ ßss ∪U"""
)
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_GREEK_NAMES = {chr(ord("α") + offset): name for offset, name in enumerate(_GREEK.split())}
_GREEK_NAMES |= {letter: _GREEK_NAMES[letter.lower()].title() for letter in "ΓΔΘΛΞΠΣΥΦΨΩ"}
_GREEK_NAMES |= _table("ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX")

# TeX's own \$, \_ and the like need fonts that a small installation has only as bitmaps.
_TEX_TEXT = _table(
    r"""#\# %\% &\& $\symbol{36} _\textunderscore{} ^\symbol{94} ~\symbol{126} –-- —--- ‘` ’' “``
    ”'' "'' `\symbol{18} …\ldots{} ß\ss{} æ\ae{} Æ\AE{} œ\oe{} Œ\OE{} ø\o{} Ø\O{} ł\l{} Ł\L{}
    ı\i{} [{[} ]{]} *{*} -{-} €EUR đd ĐD ðd ÐD þth ÞTh ‐- „,, «`` »''"""
) | {"\N{NO-BREAK SPACE}": "~"}
_TEX_MATH = _table(
    r"""<< >> || \\backslash {\{ }\} ≤\le ≥\ge ≠\ne ≈\approx ⇔\Leftrightarrow ⇒\Rightarrow →\to
    ←\leftarrow ↔\leftrightarrow −- ·\cdot ⋅\cdot ×\times ÷\div ∞\infty √\surd ∫\smallint ∑\Sigma
    ∏\Pi ∈\in ⋯\cdots •\bullet ±\pm ∼\sim ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ∪\cup ∩\cap ∂\partial
    ′' °{}^\circ ⁄/ ∣| ✓\checkmark ✗\times £\mathsterling §\mathsection"""
) | {letter: f"\\{name}" if name[1:] else name for letter, name in _GREEK_NAMES.items()}
_TEX_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328",
        "`'^~=u.\"rHvdccc", strict=True)
)  # fmt: skip
_SCRIPTS = {"<super>": "^", "<sub>": "_"}
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """`text` with a visible mark for each control character, which could drive a terminal."""
    return _CONTROLS.sub("\N{REPLACEMENT CHARACTER}", text.replace("\r\n", "\n"))


def _script(character: str) -> str:
    return _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0], "")


def in_ascii(text: str) -> str:
    """`text` with each sign spelt out: `λ²` is `lambda^2`."""
    spelt, level = [], ""
    for character in text:
        script = _script(character)
        spelt.append(script if script != level else "")
        level = script
        known = character in _ASCII
        for part in character if known else unicodedata.normalize("NFKD", character):
            if not unicodedata.combining(part):
                spelt.append(part if part.isascii() else (_ASCII | _GREEK_NAMES).get(part, "?"))
    return "".join(spelt)


def in_tex(character: str) -> str:
    """One character as ASCII LaTeX that prints it, or its code point if TeX's fonts lack it."""
    if character in _TEX_TEXT:
        return _TEX_TEXT[character]
    if character in _TEX_MATH:
        return f"\\ensuremath{{{_TEX_MATH[character]}}}"
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    parts = unicodedata.normalize("NFKD", character)
    if script := _script(character):
        return f"\\ensuremath{{{{}}{script}{{\\text{{{''.join(map(in_tex, parts))}}}}}}}"
    base, accents = parts[0], parts[1:]
    if accents and base.isascii() and all(accent in _TEX_ACCENTS for accent in accents):
        return f"\\{_TEX_ACCENTS[accents[0]]}{{{base}}}"
    if parts != character:
        return "".join(in_tex(part) for part in parts if not unicodedata.combining(part))
    return f"{{\\scriptsize[U+{ord(character):04X}]}}"
