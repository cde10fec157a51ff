"""Lexemes to the grammar's tokens: everything that depends on what stands nearby."""

from __future__ import annotations

from dataclasses import dataclass, field

from symbolic.notation.source import MAX_BRACKETS, Source, Token
from symbolic.written import STATISTICS

_OPERAND_ENDS = frozenset(
    {"NUMBER", "NAME", "CONSTANT", "CLOSE", "MARK", "ATTRIBUTE", "UNIT", "DIFFERENTIAL"}
)
_ATOMS = frozenset({"NUMBER", "NAME", "CONSTANT"})
_CONDITIONS = ("_IF", "_OTHERWISE", "_ELSE")


@dataclass(slots=True)
class _Frame:
    """The state within one pair of brackets."""

    opener: str
    closer: Token | None
    conditional: bool = False
    bars: int = 0
    integrals: int = 0
    # A differential found in a numerator, which follows the whole fraction.
    deferred: list[Token] = field(default_factory=list)


class Tokeniser:
    def __init__(self, source: Source, lexemes: list[Token]) -> None:
        self.source = source
        while lexemes and (lexemes[-1].type == "stop" or lexemes[-1].text in (",", ";")):
            lexemes.pop()
        end = Token("end", "", len(source.text), len(source.text))
        self.rest = [end] * 8 + lexemes[::-1]
        self.out: list[Token] = []
        self.frames = [_Frame("", end)]
        self.ends_operand = False

    def tokenise(self) -> list[Token]:
        self._until(self.rest[0])
        return self.out

    def _peek(self, ahead: int = 0) -> Token:
        return self.rest[max(-1 - ahead, -len(self.rest))]

    def _emit(self, token: Token) -> None:
        self.out.append(token)
        self.ends_operand = token.type in _OPERAND_ENDS

    def _mark(self, type_: str, text: str, near: Token) -> None:
        self._emit(Token(type_, text, near.start, near.end))

    def _until(self, closer: Token | None) -> None:
        while self.rest[-1] is not closer:
            self._step()
        frame = self.frames[-1]
        if frame.bars:
            raise self.source.error("a '|' is never closed", self._peek().start)
        if frame.integrals:
            raise self.source.error("the integral has no dx", self._peek().start)

    def _step(self) -> None:
        token = self.rest.pop()
        if handler := _HANDLERS.get(token.type):
            handler(self, token)
        else:
            self._emit(token)

    def _group(self, opener: Token, conditional: bool = False) -> None:
        self._emit(opener)
        self.frames.append(_Frame(opener.text, opener.mate, conditional or opener.text == "set"))
        self._until(opener.mate)
        self.frames.pop()
        if self.out[-1].type == "SEPARATOR" and opener.text in ("cases", "matrix"):
            self.out.pop()
        self._emit(self.rest.pop())

    def _open(self, opener: Token) -> None:
        if opener.text == "{" and self._peek() is opener.mate and self._peek(1).type == "_CARET":
            self.rest.pop()  # the empty base of {}^nC_k
            return
        self._group(opener)
        if self._peek().type == "underscore" or self._script_then("underscore"):
            self._mark("_BETWEEN", "", self._peek())
            self._scripts()
            self.ends_operand = True

    def _length(self, ahead: int) -> int:
        """How many lexemes make up the argument that starts so far ahead."""
        first, count = self._peek(ahead), 1
        if first.mate:
            while self._peek(ahead + count - 1) is not first.mate:
                count += 1
        return count

    def _script_then(self, type_: str) -> bool:
        return self._peek().type == "_CARET" and self._peek(1 + self._length(1)).type == type_

    def _argument(self, owner: Token, one_digit: bool = False) -> None:
        """A TeX argument, as a group: whatever is in brackets, or else a single token."""
        token = self._peek()
        if token.type == "OPEN":
            self._group(self.rest.pop())
            return
        self._mark("OPEN", "{", token)
        if token.type == "SIGN" and not one_digit:
            self._emit(self.rest.pop())
            token = self._peek()
        if token.type == "NUMBER" and one_digit and token.text[1:2].isdigit():
            self._mark("NUMBER", token.text[0], token)
            token.text, token.start = token.text[1:], token.start + 1
        elif token.type in _ATOMS:
            self._emit(self.rest.pop())
        elif token.type == "COMMAND" and len(self.frames) < MAX_BRACKETS:
            self.frames.append(_Frame("{", None))
            self._step()
            self.frames.pop()
        else:
            shown = self.source.text[owner.start : owner.end]
            raise self.source.error(f"'{shown}' lacks an argument", token.start)
        self._mark("CLOSE", "}", token)

    def _scripts(self) -> None:
        """The lower script and then the upper, in whichever order they were written."""
        self._lower_first()
        for written, type_ in (("underscore", "_SUB"), ("_CARET", "_SUPER")):
            if self._peek().type == written:
                sign = self.rest.pop()
                self._mark(type_, "", sign)
                self._argument(sign)
        self.ends_operand = False

    def _lower_first(self) -> None:
        if self._script_then("underscore"):
            upper = 1 + self._length(1)
            both = upper + 1 + self._length(upper + 1)
            if len(self.rest) - both >= 8 and self._peek(both - 1).type in (*_ATOMS, "CLOSE"):
                self.rest[-both:] = self.rest[-upper:] + self.rest[-both:-upper]

    def _number(self, token: Token) -> None:
        if not self._choice(token):
            self._emit(token)

    def _choice(self, top: Token) -> bool:
        """`5C2` and `nCk`, written without spaces."""
        letter, bottom = self._peek(), self._peek(1)
        if letter.text != "C" or bottom.type not in ("NUMBER", "NAME") or self.source.knows("C"):
            return False
        if top.end != letter.start or letter.end != bottom.start:
            return False
        self.rest.pop()
        self.rest.append(top)
        self._command(Token("COMMAND", "binomial", top.start, bottom.end), one_digit=False)
        return True

    def _name(self, token: Token) -> None:
        name, after = token.text, self._peek()
        if name == "d" and (self._differential(token) or self._slashed_derivative(token)):
            return
        if self._choice(token):
            return
        declared = name in self.source.functions or name in self.source.sequences
        if after.type == "OPEN" and not declared:
            if name in ("P", "E") and after.text in ("(", "[", "set", "{"):
                self._function(Token("FUNCTION", name, token.start, token.end))
                return
            if name == "Gamma" and after.text in ("(", "{"):
                self._function(Token("FUNCTION", "gamma", token.start, token.end))
                return
        if name == "Pi" and after.type == "underscore" and self._peek(3).text == "=":
            self._operator(Token("OPERATOR", "product", token.start, token.end))
        elif name == "U" and self.out and self.out[-1].type == "CLOSE" and after.commas == 1:
            self._mark("CUP", "union", token)
        else:
            self._emit(token)
            self._suffixes(token)

    def _suffixes(self, head: Token) -> None:
        """The attribute, index, primes and arguments that belong to a name."""
        base, source = head.text.partition("_")[0], self.source
        is_function = head.text in source.functions or base in source.functions
        is_function |= (
            len(base) > 3 and source.text[head.start : head.end] == base and _is_word(base, source)
        )
        is_sequence = is_function or head.text in source.sequences
        if self._peek().type == "ATTRIBUTE":
            self._emit(self.rest.pop())
            is_function = is_sequence = True
        primes = self._primes()
        self._lower_first()
        after = self._peek()
        if after.type == "underscore":
            self._mark("_INDEX", "", after)
            self._argument(self.rest.pop())
        elif after.text == "[" and after.start == self.out[-1].end:
            if is_sequence or (self._peek(2) is after.mate and self._peek(1).type in _ATOMS):
                self._mark("_INDEX", "", after)
                self._group(self.rest.pop())
        if primes := primes + self._primes():
            self._mark("MARK", "'" * primes, after)
        after = self._peek()
        if after.text == "(" and (is_function or primes or self._holds_arguments(after)):
            self._mark("_OF", "", after)
            self._group(self.rest.pop())

    def _holds_arguments(self, bracket: Token) -> bool:
        """`C(n, k)` is no product, but `x(0,5)` under an exponent may be anything."""
        return bracket.commas > 0 and bracket.mate is not None and bracket.mate.text == ")"

    def _primes(self) -> int:
        count = 0
        while self._peek().text == "'":
            self.rest.pop()
            count += 1
        return count

    def _law(self, token: Token) -> None:
        self._mark("NAME", token.text, token)
        if self._peek().type == "OPEN":
            self._mark("_OF", "law", token)
            self._group(self.rest.pop())

    def _keyword(self, token: Token) -> None:
        self.rest.pop()
        self._emit(token)

    def _function(self, token: Token) -> None:
        self._emit(token)
        self._scripts()
        if self._peek().type == "OPEN" and self._peek().text in ("(", "[", "{", "set"):
            self._mark("_OF", "", token)
            self._group(self.rest.pop(), conditional=token.text in STATISTICS)
        elif token.text in ("P", "E") and self._peek().type != "NAME":
            token.type = "NAME"
            self.ends_operand = True
        else:
            self._mark("_BARE", "", token)

    def _command(self, token: Token, one_digit: bool = True) -> None:
        if token.text == "div" and self._fraction_derivative(token):
            return
        self._emit(token)
        if token.text == "root" and self._peek().text != "[":
            self._mark("OPEN", "{", token)
            self._mark("CLOSE", "}", token)
        else:
            self._defer_differential(token)
            self._argument(token, one_digit)
        deferred, self.frames[-1].deferred = self.frames[-1].deferred, []
        self._argument(token, one_digit and token.text != "root")
        self.rest += deferred

    def _defer_differential(self, token: Token) -> None:
        """Move the dx of ∫ dx/(1 + x), written as a fraction, to the fraction's end."""
        count = self._length(0)
        if token.text == "div" and self.frames[-1].integrals and count >= 4:
            letter, variable = self._peek(count - 3), self._peek(count - 2)
            if letter.text == "d" and variable.type == "NAME":
                self.frames[-1].deferred = [variable, letter]
                one = [Token("NUMBER", "1", letter.start, variable.end)]
                self.rest[1 - count : 3 - count] = one if count == 4 else []

    def _differential(self, token: Token) -> bool:
        variable = self._peek()
        if not self.frames[-1].integrals or variable.type != "NAME":
            return False
        if self._peek(1).type == "_CARET" or (
            variable.text == "d" and self._peek(1).type == "NAME"
        ):
            return False
        if self.out[-1].text == "*":
            self.out.pop()
        self.frames[-1].integrals -= 1
        self._emit(Token("DIFFERENTIAL", variable.text, token.start, self.rest.pop().end))
        return True

    def _slashed_derivative(self, token: Token) -> bool:
        slash, letter, variable = self._peek(), self._peek(1), self._peek(2)
        if slash.text != "/" or letter.text != "d" or variable.type != "NAME":
            return False
        del self.rest[-3:]
        self._mark("DERIVATIVE", f"{variable.text} 1", token)
        return True

    def _fraction_derivative(self, token: Token) -> bool:
        """The fractions d/dx, d²/dx² and df/dx."""
        if self._peek().text != "{" or self._peek(1).text != "d":
            return False
        above = self._length(0)
        both = above + self._length(above)
        top, bottom = (
            [self._peek(i) for i in span]
            for span in (range(2, above - 1), range(above + 1, both - 1))
        )
        if len(bottom) < 2 or bottom[0].text != "d" or bottom[1].type != "NAME":
            return False
        power = [t.text for t in bottom[2:] if t.type not in ("OPEN", "CLOSE")]
        if power and (len(power) != 2 or bottom[2].type != "_CARET"):
            return False
        if power:
            skipped = len(bottom) - 2
            if [t.text for t in top[:skipped]] != [t.text for t in bottom[2:]]:
                return False
            top = top[skipped:]
        opener, closer = self._peek(), self._peek(above - 1)
        del self.rest[-both:]
        text = f"{bottom[1].text} {power[1] if power else 1}"
        if top:
            self.rest += [
                closer,
                *top[::-1],
                Token("DERIVATIVE", f"{text} of", token.start, token.end),
                opener,
            ]
        else:
            self._mark("DERIVATIVE", text, token)
        return True

    def _operator(self, token: Token) -> None:
        self._emit(token)
        if token.type == "INTEGRAL":
            self.frames[-1].integrals += 1
        if token.text == "limit" and self._peek(1).text == "to" and self._peek().type == "NAME":
            self._mark("_SUB", "", token)
            self._mark("OPEN", "{", token)
            self._emit(self.rest.pop())
            self._emit(self.rest.pop())
            self._argument(token)
            self._mark("CLOSE", "}", token)
        self._scripts()

    def _caret(self, token: Token) -> None:
        """`^+` is a side or a positive part, and `^nC_k` a binomial coefficient."""
        first = self._peek()
        if first.text == "{" and self._peek(1).type == "SIGN" and self._peek(2) is first.mate:
            self._mark("MARK", self._peek(1).text, token)
            del self.rest[-3:]
        elif first.type == "SIGN" and self._peek(1).type not in (
            *_ATOMS,
            "OPEN",
            "COMMAND",
            "FUNCTION",
        ):
            self._mark("MARK", self.rest.pop().text, token)
        elif not self.ends_operand and self._peek(self._length(0)).text.startswith("C_"):
            self._mark("COMMAND", "binomial", token)
            self._argument(token)
            below = self._peek()
            below.text = below.text[2:]
            below.type = "NUMBER" if below.text.isdigit() else "NAME"
            self._argument(token)
        else:
            self._emit(token)

    def _sign(self, token: Token) -> None:
        """The sign of `x → 0+` is a side."""
        is_side = self._peek().type == "CLOSE" and any(t.text == "to" for t in self.out[-2:])
        self._mark("MARK" if is_side else "SIGN", token.text, token)

    def _underscore(self, token: Token) -> None:
        if not (self.out and self.out[-1].text == "1"):
            raise self.source.error("a subscript must follow a letter", token.start)
        self._mark("_INDEX", "", token)
        self._argument(token)
        if self.out[-2].type in _ATOMS | {"CLOSE"} and self._is_set_indicator():
            self._mark("_OF", "", token)
            self._group(self.rest.pop())

    def _is_set_indicator(self) -> bool:
        return self.out[-2].text in (")", "]") and self._peek().text == "("

    def _bar(self, token: Token) -> None:
        frame = self.frames[-1]
        if self.ends_operand and frame.bars:
            frame.bars -= 1
            self._mark("CLOSE", "abs", token)
        elif self.ends_operand and (
            self._peek().type == "underscore" or self._script_then("underscore")
        ):
            self._mark("_BAR", "", token)
            self._scripts()
            self.ends_operand = True
        elif self.ends_operand and frame.conditional and self._bars_ahead() % 2 == 0:
            frame.conditional = False
            self._mark("SEPARATOR", "|", token)
        else:
            frame.bars += 1
            self._mark("OPEN", "abs", token)

    def _bars_ahead(self) -> int:
        count = ahead = 0
        while (token := self._peek(ahead)) is not self.frames[-1].closer:
            count += token.type == "bar"
            ahead += self._length(ahead)
        return count

    def _separator(self, token: Token) -> None:
        """Within `cases`, any run of commas, ampersands and words such as "if" is one comma."""
        opener = self.frames[-1].opener
        if opener == "cases":
            if self.out[-1].text == ",":
                self.out.pop()
            if token.type != "stop":
                self._mark("SEPARATOR", ";" if token.text == ";" else ",", token)
            if token.type in ("_OTHERWISE", "_ELSE"):
                self._mark("CONSTANT", "true", token)
        elif token.type == "ampersand":
            self._mark(
                *(("SEPARATOR", ",") if opener == "matrix" else ("CONNECTIVE", "and")), token
            )
        elif token.type != "SEPARATOR" or self._peek().type not in _CONDITIONS:
            self._emit(token)

    def _unit(self, token: Token) -> None:
        """One token for `minutes`, `/hour`, `hour^-1` and `customers per hour`."""
        text = token.text
        if (
            token.type == "noun"
            and self._peek().text in ("/", "per")
            and self._peek(1).type == "unit"
        ):
            return
        if token.type == "unit" and self.out and self.out[-1].text in ("/", "per"):
            self.out.pop()
            text = f"/{text}"
        elif token.type == "unit" and self._peek().type == "_CARET":
            power = [self._peek(i).text for i in range(1, 5)]
            if power == ["{", "-", "1", "}"] or power[:2] == ["-", "1"]:
                del self.rest[-5 if power[0] == "{" else -3 :]
                text = f"/{text}"
        if self.out and self.out[-1].text == "in":
            self._mark("NUMBER", "1", token)
        self._mark("UNIT", text, token)


def _is_word(name: str, source: Source) -> bool:
    from symbolic.notation.vocabulary import GREEK

    return name not in GREEK and not source.knows(name)


_HANDLERS = {
    "OPEN": Tokeniser._open,
    "NUMBER": Tokeniser._number,
    "NAME": Tokeniser._name,
    "law": Tokeniser._law,
    "KEYWORD": Tokeniser._keyword,
    "FUNCTION": Tokeniser._function,
    "COMMAND": Tokeniser._command,
    "OPERATOR": Tokeniser._operator,
    "INTEGRAL": Tokeniser._operator,
    "_CARET": Tokeniser._caret,
    "SIGN": Tokeniser._sign,
    "underscore": Tokeniser._underscore,
    "bar": Tokeniser._bar,
    **dict.fromkeys(("SEPARATOR", "ampersand", "stop", *_CONDITIONS), Tokeniser._separator),
    **dict.fromkeys(("unit", "noun"), Tokeniser._unit),
}
