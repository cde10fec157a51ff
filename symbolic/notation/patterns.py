"""What the scanner looks for. Runs of spaces are possessive, so that a match takes linear time."""

import re

from symbolic.notation import vocabulary as known

_LONG_SIGNS = sorted((s for s in known.SIGNS if len(s) > 1 and s[0] != "\\"), key=len, reverse=True)
LEXEME = re.compile(
    r"(?:\s|\\ )*(?:(?P<word>[A-Za-z]+)|(?P<number>\.?[0-9])"
    rf"|(?P<raised>[{''.join(known.SUPERSCRIPTS)}]+)|(?P<lowered>[{''.join(known.SUBSCRIPTS)}]+)"
    rf"|(?P<sign>\\[A-Za-z]+|\\.|{'|'.join(map(re.escape, _LONG_SIGNS))}|.)|$)",
    re.DOTALL,
)
_LABEL = r"[A-Za-z][A-Za-z0-9]*|[0-9]+"
_STYLED = rf"\\(?:text|mathrm|textrm|mathit)\s*+\{{\s*+({_LABEL})\s*+\}}"
SUBSCRIPT = re.compile(
    rf"_\s*+(?:\{{\s*+(?:\\rm\s+)?({_LABEL})\s*+\}}|\{{{_STYLED}\}}|{_STYLED}|([0-9]+)|([A-Za-z]+))"
)
LOWERED = re.compile(rf"[{''.join(c for c, s in known.SUBSCRIPTS.items() if s.isalnum())}]+")
DIGITS = re.compile(r"[0-9]+(?![0-9]|\.[0-9])")
BRACKET_NEXT = re.compile(r"\}?\s*+(?:\\!|\\,)?\s*+(?:\\left|\\[bB]igg?l?)?\s*+(?:[(\[{]|\\\{)")
DELIMITER = re.compile(r"\s*+(\.|\||\\[lr]?vert)")
BRACED = re.compile(r"\s*+\{([^{}]*)\}")
BRACE = re.compile(r"\s*+\{")
ACCENTED = re.compile(r"\s*+(?:\{\s*+(\\?[A-Za-z]+)\s*+\}|(\\[A-Za-z]+|[A-Za-z]))")
ATTRIBUTE = re.compile(r"\.(?:\\mathrm\{([A-Za-z]+)\}|([A-Za-z]+))(?:_\{?(q)\}?)?")
KENDALL = re.compile(r"\s*+([A-Z]{1,2}(?:\s*+/\s*+(?:[A-Za-z0-9_]+|∞|\\infty)){2,})")
KEYWORD_NEXT = re.compile(r"\}?\s*+=(?!=)")
ROW_GAP = re.compile(r"\[\s*+[0-9.]+\s*+(?:pt|ex|em|mm)\s*+\]")
TIMES_X = re.compile(r" [xX] +[0-9]|.[xX] *10 *(?:\^|\*\*|[⁻⁰¹²³⁴-⁹])")
OTHERWISE = re.compile(r"o[./]w\b\.?")
DOMAIN = re.compile(
    r"(?:is +(?:an? +)?|an +|a +(?=pos|non))?(?:(?P<sign>positive|non-?negative)\b *)?"
    r"(?:(?P<kind>integer|real|natural)(?: number)?\b)?"
)
DECLARED = re.compile(r"\s*+[^\W\d][\w\s,{}]*+(?:[~∼](?![=\\])|\\sim\b)(?=\s*+[A-Za-z\\Γ])")
MODULE = re.compile(r"(?:math|np|numpy|sp|sympy)\.(?=[a-z])")
NEGATED = re.compile(r"\s*+(=|\\in\b)")
OLD_FONT = re.compile(r"\s*+\\rm\b")
