"""Characters to lexemes: one spelling for each thing, with the brackets paired."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from symbolic.notation import vocabulary as known
from symbolic.notation.numerals import REPEATING, numeral, repeating
from symbolic.notation.source import MAX_BRACKETS, Source, Token, Variant
from symbolic.notation.words import is_law, pieces, whole_word

_LONG_SIGNS = sorted((s for s in known.SIGNS if len(s) > 1 and s[0] != "\\"), key=len, reverse=True)
_LEXEME = re.compile(
    r"(?:\s|\\ )*(?:(?P<word>[A-Za-z]+)|(?P<number>\.?[0-9])"
    rf"|(?P<raised>[{''.join(known.SUPERSCRIPTS)}]+)|(?P<lowered>[{''.join(known.SUBSCRIPTS)}]+)"
    rf"|(?P<sign>\\[A-Za-z]+|\\.|{'|'.join(map(re.escape, _LONG_SIGNS))}|.)|$)",
    re.DOTALL,
)
_LABEL = r"[A-Za-z][A-Za-z0-9]*|[0-9]+"
_STYLED = rf"\\(?:text|mathrm|textrm|mathit)\s*\{{\s*({_LABEL})\s*\}}"
_SUBSCRIPT = re.compile(
    rf"_\s*(?:\{{\s*(?:\\rm\s+)?({_LABEL})\s*\}}|\{{{_STYLED}\}}|{_STYLED}|([0-9]+)|([A-Za-z]+))"
)
_LOWERED = re.compile(rf"[{''.join(c for c, s in known.SUBSCRIPTS.items() if s.isalnum())}]+")
_DIGITS = re.compile(r"[0-9]+(?![0-9]|\.[0-9])")
_BRACKET_NEXT = re.compile(r"\}?\s*(?:\\!|\\,)?\s*(?:\\left|\\[bB]igg?l?)?\s*(?:[(\[{]|\\\{)")
_DELIMITER = re.compile(r"\s*(\.|\||\\[lr]?vert)")
_BRACED = re.compile(r"\s*\{([^{}]*)\}")
_BRACE = re.compile(r"\s*\{")
_ACCENTED = re.compile(r"\s*(?:\{\s*(\\?[A-Za-z]+)\s*\}|(\\[A-Za-z]+|[A-Za-z]))")
_ATTRIBUTE = re.compile(r"\.(?:\\mathrm\{([A-Za-z]+)\}|([A-Za-z]+))(?:_\{?(q)\}?)?")
_KENDALL = re.compile(r"\s*([A-Z]{1,2}(?:\s*/\s*(?:[A-Za-z0-9_]+|∞|\\infty)){2,})")
_KEYWORD_NEXT = re.compile(r"\}?\s*=(?!=)")
_ROW_GAP = re.compile(r"\[\s*[0-9.]+\s*(?:pt|ex|em|mm)\s*\]")
_PHRASE_STARTS = frozenset(
    {"x", "X", "o", "is", "a", "an", "positive", "non", "nonnegative", "natural"}
)
_TIMES_X = re.compile(r" [xX] +[0-9]|.[xX] *10 *(?:\^|\*\*|[⁻⁰¹²³⁴-⁹])")
_OTHERWISE = re.compile(r"o[./]w\b\.?")
_DOMAIN = re.compile(
    r"(?:is +(?:an? +)?|an +|a +(?=pos|non))?(?:(?P<sign>positive|non-?negative)\b *)?"
    r"(?:(?P<kind>integer|real|natural)(?: number)?\b)?"
)
_NEGATED = re.compile(r"\s*(=|\\in\b)")
_OLD_FONT = re.compile(r"\s*\\rm\b")
_COMBINING = {"\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0303": "tilde"}
_DASHES = "‐‑‒–—―−﹣"
_TAKES_ARGUMENT = frozenset({"COMMAND", "_CARET"})


@lru_cache(maxsize=1024)
def _ordinary(char: str) -> str:
    """One character for another, so that columns stay as the user sees them."""
    if char in known.SIGNS or char in known.SUPERSCRIPTS or char in known.SUBSCRIPTS:
        return char
    if char in _DASHES:
        return "-"
    if char.isspace() or unicodedata.category(char) == "Cf":
        return " "
    normal = unicodedata.normalize("NFKC", char)
    return {"−": "-"}.get(normal, normal) if len(normal) == 1 else char


class Scanner:
    def __init__(self, source: Source) -> None:
        self.source = source
        text = source.text
        self.text = text if text.isascii() else "".join(map(_ordinary, text))
        self.at = 0
        self.tokens: list[Token] = []
        # Each open bracket, and whether commas within it separate a list. Fonts leave no token.
        self.open: list[tuple[Token, bool]] = []
        self.declaring = bool(re.search(r"[~∼]|\\sim\b", text))
        self.in_law = False

    def scan(self) -> list[Token]:
        while (match := _LEXEME.match(self.text, self.at)) and (kind := match.lastgroup):
            start, self.at = match.span(kind)
            getattr(self, f"_{kind}")(match[kind], start)
        if self.open:
            bracket = self.open[-1][0]
            shown = self.source.text[bracket.start : bracket.end]
            raise self.source.error(f"'{shown}' is never closed", bracket.start)
        return self.tokens

    def _add(self, type_: str, text: str, start: int) -> Token:
        token = Token(type_, text, start, self.at)
        if type_ == "OPEN":
            self._push(token)
        elif type_ == "CLOSE":
            if self._pop(token).type != "OPEN":
                return token
        elif type_ == "SEPARATOR" and text == "," and self.open:
            self.open[-1][0].commas += 1
        self.tokens.append(token)
        return token

    def _in_list(self) -> bool:
        return self.open[-1][1] if self.open else False

    def _push(self, bracket: Token) -> None:
        if len(self.open) >= MAX_BRACKETS:
            reason = f"brackets are nested more than {MAX_BRACKETS} deep"
            raise self.source.error(reason, bracket.start)
        last = self.tokens[-1] if self.tokens else None
        is_argument = bracket.type != "OPEN" or bracket.end - bracket.start > 1
        is_argument |= last is not None and (last.type in _TAKES_ARGUMENT or last.text == "}")
        if bracket.text == "{" and is_argument:
            in_list = self._in_list()
        else:
            in_list = bracket.text != "matrix"
        self.open.append((bracket, in_list))

    def _pop(self, closer: Token) -> Token:
        shown = self.source.text[closer.start : closer.end]
        if not self.open:
            raise self.source.error(f"'{shown}' closes nothing", closer.start)
        opener = self.open.pop()[0]
        if closer.text not in known.CLOSERS.get(opener.text, (opener.text,)):
            other = self.source.text[opener.start : opener.end]
            raise self.source.error(f"'{shown}' does not close '{other}'", closer.start)
        opener.mate = closer
        return opener

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.at)
        if match:
            self.at = match.end()
        return match

    def _number(self, _: str, start: int) -> None:
        if match := REPEATING.match(self.text, start):
            self.at = match.end()
            self._fraction(*repeating(match), start)
            return
        digits, self.at = numeral(self.text, start, self._in_list(), self.source.variant)
        self._add("NUMBER", digits, start)
        if self.source.variant is Variant.POWER_OF_E and re.match(r"e-\d", self.text[self.at :]):
            self.at += 1
            self._add("NAME", "e", start)
            self._add("_CARET", "^", start)

    def _fraction(self, numerator: str, denominator: str, start: int) -> None:
        self._add("COMMAND", "div", start)
        for part in (numerator, denominator):
            self._add("OPEN", "{", start)
            self._add("NUMBER", part, start)
            self._add("CLOSE", "}", start)

    def _word(self, word: str, start: int) -> None:
        if word == "log" and self._take(re.compile(r"(10|2)(?=\()")):
            word = self.text[start : self.at]
        if word in _PHRASE_STARTS and self._phrase(start):
            return
        called = bool(_BRACKET_NEXT.match(self.text, self.at))
        if self.declaring and self._declared(word, start, called):
            return
        upright = bool(self.open) and self.open[-1][0].type == "upright"
        meaning = whole_word(word, self.source, called=called, upright=upright)
        if meaning is None and upright and len(word) > 2:
            meaning = ("NAME", word)
        parts = [(meaning, len(word))] if meaning else pieces(word, self.source)
        for (type_, text), length in parts:
            self.at = start + length
            if type_ == "NAME":
                self._name(text, start)
            else:
                self._add(type_, text, start)
            start += length

    def _phrase(self, start: int) -> bool:
        """`is a positive integer`, `o.w.`, and the x of `2.5 x 10^3`."""
        after_number = bool(self.tokens) and self.tokens[-1].type == "NUMBER"
        if after_number and not self.source.knows("x") and _TIMES_X.match(self.text, start - 1):
            self._add("TIMES", "*", start)
        elif match := _OTHERWISE.match(self.text, start):
            self.at = match.end()
            self._add("_OTHERWISE", "otherwise", start)
        elif (match := _DOMAIN.match(self.text, start)) and (match["sign"] or match["kind"]):
            self.at = match.end()
            self._add("DOMAIN", "real" if match["kind"] in (None, "real") else "integer", start)
            if match["sign"] or match["kind"] == "natural":
                self._add("RELATION", ">" if match["sign"] == "positive" else ">=", start)
                self._add("NUMBER", "0", start)
        else:
            return False
        return True

    def _declared(self, word: str, start: int, called: bool) -> bool:
        """Take `word` whole if it is a declared name, a law or a keyword."""
        if not self.in_law:
            if not re.match(r"[\w\s,{}]*(?:[~∼](?!=)|\\sim\b)", self.text[self.at :]):
                return False
            if any(token.type not in ("NAME", "SEPARATOR") for token in self.tokens):
                return False
            self._name(word, start)
        elif self._keyword(word, start):
            pass
        elif self._heads_bracket("states"):
            self._name(word, start)
        elif called and (self.tokens[-1].type == "_TILDE" or is_law(word)):
            self._add("LAW", word, start)
        else:
            return False
        return True

    def _keyword(self, word: str, start: int) -> bool:
        if self.tokens[-1].text not in ("(", ",") or not _KEYWORD_NEXT.match(self.text, self.at):
            return False
        if not self._heads_bracket("LAW"):
            return False
        self._add("KEYWORD", word, start)
        return True

    def _heads_bracket(self, type_or_text: str) -> bool:
        """Whether such a token stands before the innermost open bracket, or before its `=`."""
        bracket = next((b for b, _ in reversed(self.open) if b.type == "OPEN"), None)
        place = 0 if bracket is None else self.tokens.index(bracket)
        return place > 1 and type_or_text in (
            self.tokens[place - 1].type,
            self.tokens[place - 2].text,
        )

    def _name(self, name: str, start: int) -> None:
        if self.in_law and self._keyword(name, start):
            return
        if name == "Gamma" and self.tokens and self.tokens[-1].type == "_TILDE":
            self._add("LAW", name, start)
            return
        if accent := _COMBINING.get(self.text[self.at : self.at + 1]):
            name, self.at = name + accent, self.at + 1
        if label := self._subscript(name, start):
            name = name + label if self.source.knows(name + label) else f"{name}_{label}"
        self._add("NAME", name, start)
        dotted = name[0].isupper() or self.source.knows(name)
        if dotted and (match := self._take(_ATTRIBUTE)):
            self._add("ATTRIBUTE", (match[1] or match[2]) + (match[3] or ""), match.start())

    def _subscript(self, name: str, start: int) -> str:
        """A subscript that is only a label. Compound ones are left for the grammar."""
        if match := _SUBSCRIPT.match(self.text, self.at):
            label = match[match.lastindex or 0]
            self.at = match.end()
            if match[5] and not self.source.knows(f"{name}_{label}") and label not in known.GREEK:
                # TeX lowers one letter; in plain text the whole word is meant.
                if "\\" in self.text or self.text.startswith(("_", "^"), self.at):
                    self.at -= len(label) - 1
                    return label[0]
            return label
        if match := _LOWERED.match(self.text, self.at):
            if self.text[match.end() : match.end() + 1] in known.SUBSCRIPTS:
                return ""
            self.at = match.end()
            return "".join(known.SUBSCRIPTS[char] for char in match[0])
        if match := _DIGITS.match(self.text, self.at):
            label, after = match[0], self.text[match.end() : match.end() + 1]
            declared = self.source.knows(f"{name}_{label}") or self.source.knows(name + label)
            in_script = bool(self.tokens) and self.tokens[-1].type in ("_CARET", "COMMAND")
            is_factor = after == "^" or after in known.SUPERSCRIPTS or self.text[start] == "\\"
            is_choice = name == "C" and bool(self.tokens) and self.tokens[-1].end == start
            if declared or not (is_factor or in_script or is_choice or name in ("e", "x")):
                self.at = match.end()
                return label
        return ""

    def _raised(self, run: str, start: int) -> None:
        self._script("^", "".join(known.SUPERSCRIPTS[char] for char in run), start)

    def _lowered(self, run: str, start: int) -> None:
        self._script("_", "".join(known.SUBSCRIPTS[char] for char in run), start)

    def _script(self, sign: str, text: str, start: int) -> None:
        self._add(*known.SIGNS[sign], start)
        self._add("OPEN", "{", start)
        for lexeme in re.findall(r"\d+|.", text):
            other = ("NUMBER" if lexeme.isdigit() else "NAME", lexeme)
            self._add(*known.SIGNS.get(lexeme, other), start)
        self._add("CLOSE", "}", start)

    def _sign(self, sign: str, start: int) -> None:
        if sign == "!=" and self._is_factorial(start):
            sign, self.at = "!", start + 1
        elif sign == "\\not" and (match := self._take(_NEGATED)):
            sign = "≠" if match[1] == "=" else "∉"
        elif sign == "{" and self._take(_OLD_FONT):
            self._push(Token("upright", "{", start, self.at))
            return
        if meaning := known.SIGNS.get(sign):
            if meaning[0] == "tilde":
                self._tilde(meaning[1], start)
                return
            self._add(*meaning, start)
            if sign == "\\\\":
                self._take(_ROW_GAP)
        elif sign in known.LETTERS:
            self._name(known.LETTERS[sign], start)
        elif sign in known.VULGAR:
            numerator, denominator = unicodedata.normalize("NFKC", sign).split("⁄")
            self._fraction(numerator, denominator, start)
        elif sign == ".":
            self._add("stop", ".", start)
        elif sign not in known.SPACING:
            self._command(sign, start)

    def _is_factorial(self, start: int) -> bool:
        """`5!=120` and `n!= 6` hold a factorial; `n != 0` and `n!=0` do not."""
        before, after = self.text[start - 1 : start], self.text[self.at : self.at + 1]
        if not before or before.isspace():
            return False
        is_number = bool(self.tokens) and self.tokens[-1].type == "NUMBER"
        return is_number or after.isspace() or "\\" in self.text

    def _tilde(self, text: str, start: int) -> None:
        names = all(token.type in ("NAME", "SEPARATOR") for token in self.tokens)
        if names and re.match(r"\s*-?[0-9.]", self.text[self.at :]):
            self._add("RELATION", "approx", start)
        elif names and self.tokens and (text == "sim" or self.text[self.at :].strip()[:1] != "="):
            self._add("_TILDE", "~", start)
            self.in_law = True
            if match := self._take(_KENDALL):
                model = re.sub(r"∞|\\infty|\boo\b|\binfinity\b", "inf", match[1])
                self._add("LAW", "".join(model.split()), match.start(1))
        elif text == "sim":
            raise self.source.error("only names can stand before '~'", start)

    def _command(self, command: str, start: int) -> None:
        name = command[1:]
        if name in ("left", "right"):
            if match := self._take(_DELIMITER):
                self._add(
                    "OPEN" if name == "left" else "CLOSE", "." if match[1] == "." else "abs", start
                )
        elif name in ("begin", "end"):
            self._environment(name, start)
        elif name == "mathbb" and (match := self._take(re.compile(r"\s*(?:\{([RZN])\}|([RZN]))"))):
            self._add("CONSTANT", match[1] or match[2], start)
        elif name == "mathbb" and (match := self._take(re.compile(r"\s*(?:\{([PE])\}|([PE]))"))):
            self._add("FUNCTION", match[1] or match[2], start)
        elif command in known.FONTS or command in known.UPRIGHT:
            if self._take(_BRACE):
                self._push(
                    Token("upright" if command in known.UPRIGHT else "font", "{", start, self.at)
                )
        elif name in ("boxed", "fbox") and self._take(_BRACE):
            self._add("OPEN", "{", start)
        elif name in known.ACCENTS and (match := self._take(_ACCENTED)):
            letter = match[1] or match[2]
            letter = known.LETTERS.get(letter, letter)
            if len(letter) > 1 and letter not in known.GREEK:
                raise self.source.error(f"{command} can stand over one letter only", start)
            self._name(letter + known.ACCENTS[name], start)
        elif not (name == "hspace" and self._take(_BRACED)):
            shown = command if command.isprintable() else f"U+{ord(command[-1]):04X}"
            raise self.source.error(f"'{shown[:40]}' is not notation that can be read", start)

    def _environment(self, command: str, start: int) -> None:
        match = self._take(_BRACED)
        kind = known.ENVIRONMENTS.get(match[1]) if match else None
        if match is None or kind is None:
            raise self.source.error("only cases and matrices can be read as environments", start)
        if match[1] == "array":
            if command == "begin":
                self._take(_BRACED)
            around = self.open[-1:] if command == "begin" else self.open[-2:-1]
            kind = "cases" if around and around[0][0].text == "set" else kind
        self._add("OPEN" if command == "begin" else "CLOSE", kind, start)
