"""Lexemes to the grammar's tokens: everything that depends on what stands nearby."""

from __future__ import annotations

from dataclasses import dataclass

from symbolic.notation import idioms
from symbolic.notation.source import MAX_BRACKETS, Source, Token
from symbolic.notation.stream import ATOMS, Stream, like
from symbolic.notation.words import is_word
from symbolic.written import STATISTICS

_OPERAND_ENDS = ATOMS | {"CLOSE", "MARK", "ATTRIBUTE", "UNIT", "DIFFERENTIAL"}
_OPERAND_STARTS = ATOMS | {"OPEN", "COMMAND", "FUNCTION"}
_CONDITIONS = ("_IF", "_OTHERWISE", "_ELSE")
_CALL_BRACKETS = ("(", "[", "{", "set")


@dataclass(slots=True)
class _Frame:
    """The state within one pair of brackets. A `conditional` one may yet hold a `|` for "given"."""

    opener: str
    closer: Token
    conditional: bool = False
    bars: int = 0
    integrals: int = 0


class Tokeniser:
    def __init__(self, source: Source, lexemes: list[Token]) -> None:
        while lexemes and (lexemes[-1].type == "stop" or lexemes[-1].text in (",", ";")):
            lexemes.pop()
        self.source = source
        self.stream = Stream(lexemes, Token("end", "", len(source.text), len(source.text)))
        self.peek, self.pop = self.stream.peek, self.stream.pop
        self.out = [Token("start", "", 0, 0)]
        self.frames: list[_Frame] = []
        self.ends_operand = False

    def tokenise(self) -> list[Token]:
        self._within(_Frame("", self.stream.end))
        return self.out[1:]

    def _emit(self, token: Token) -> None:
        self.out.append(token)
        self.ends_operand = token.type in _OPERAND_ENDS

    def _mark(self, near: Token, type_: str, text: str = "") -> None:
        self._emit(like(near, type_, text))

    def _within(self, frame: _Frame) -> None:
        if len(self.frames) > 2 * MAX_BRACKETS:
            raise self.source.error("the formula is nested too deeply", self.peek().start)
        self.frames.append(frame)
        while (token := self.peek()) is not frame.closer and token.type != "end":
            if handler := _HANDLERS.get(token.type):
                handler(self, self.pop())
            else:
                self._emit(self.pop())
        if frame.bars or frame.integrals:
            reason = "a '|' is never closed" if frame.bars else "the integral has no dx"
            raise self.source.error(reason, token.start)
        self.frames.pop()

    def _group(self, role: str = "") -> None:
        """The next bracket. Its `role` may be to hold the arguments of a `law` or a `statistic`."""
        opener = self.pop()
        self._emit(opener)
        conditional = role == "statistic" or opener.text == "set"
        self._within(_Frame(role or opener.text, opener.mate or self.stream.end, conditional))
        if self.out[-1].type == "SEPARATOR" and opener.text in ("cases", "matrix"):
            self.out.pop()
        self._emit(self.pop())

    def _open(self, opener: Token) -> None:
        if opener.text == "{" and self.peek() is opener.mate and self.peek(1).text in ("^", "_"):
            self.pop()  # the empty base of {}^nC_k
            self.ends_operand = False
            return
        if idioms.idle_brackets(self.stream, opener):
            return
        is_member = self.frames[-1].opener in ("[", "law") and not self.ends_operand
        self.stream.replace(0, [opener])
        self._group()
        if opener.text == "[" and is_member and self.peek().text in (",", "]", ")"):
            opener.type = "LIST"
        if self.peek().text == "_" and self.stream.script(1)[:1] and self._side(self.peek(), 1):
            return
        if self.stream.has_subscript():
            self._ends("_BETWEEN", self.peek())

    def _ends(self, type_: str, near: Token) -> None:
        self._mark(near, type_)
        self._scripts()
        self.ends_operand = True

    def _argument(self, owner: Token, one_digit: bool = False) -> None:
        """A TeX argument, as a group: whatever is in brackets, or else a single token."""
        token = self.peek()
        if token.type == "OPEN":
            self._group()
            return
        self._mark(token, "OPEN", "{")
        if token.type == "SIGN" and not one_digit:
            self._emit(self.pop())
            token = self.peek()
        if token.type == "NUMBER" and one_digit and token.text[1:2].isdigit():
            self._mark(token, "NUMBER", token.text[0])
            token.text, token.start = token.text[1:], token.start + 1
        elif token.type in ATOMS:
            self._emit(self.pop())
        elif token.type == "COMMAND" and owner.type != "COMMAND":
            self._command(self.pop())
        else:
            shown = self.source.text[owner.start : owner.end]
            raise self.source.error(f"'{shown}' lacks an argument", token.start)
        self._mark(token, "CLOSE", "}")

    def _scripts(self) -> None:
        """The lower script and then the upper, in whichever order they were written."""
        self.stream.lower_first()
        for written, type_ in (("underscore", "_SUB"), ("_CARET", "_SUPER")):
            if self.peek().type == written:
                self._mark(self.peek(), type_)
                self._argument(self.pop())
        self.ends_operand = False

    def _number(self, token: Token) -> None:
        stream = self.stream
        if not (idioms.infix_choice(stream, token, self.source) or self._indicator(token)):
            self._emit(token)

    def _indicator(self, token: Token) -> bool:
        return self.out[-1].type != "_CARET" and idioms.indicator(self.stream, token)

    def _name(self, token: Token) -> None:
        name, after, source = token.text, self.peek(), self.source
        if name == "d" and (
            self._differential(token) or idioms.slashed_derivative(self.stream, token)
        ):
            return
        if name.partition("_")[0] == "C" and idioms.scripted_choice(self.stream, token, source):
            return
        if idioms.infix_choice(self.stream, token, source) or self._indicator(token):
            return
        is_call = after.type == "OPEN" and name not in source.functions | source.sequences
        # A sequence takes no round brackets, so P(A) is a probability even beside P_n.
        is_statistic = is_call or (after.text == "(" and name not in source.functions)
        if is_statistic and name in ("P", "E") and after.text in _CALL_BRACKETS:
            self._function(like(token, "FUNCTION", name))
        elif is_call and name == "Gamma" and after.text in ("(", "{") and not after.commas:
            self._function(like(token, "FUNCTION", "gamma"))
        elif name == "Pi" and after.type == "underscore" and self.peek(3).text == "=":
            self._operator(like(token, "OPERATOR", "product"))
        elif name == "U" and self.out[-1].type == "CLOSE" and after.commas == 1:
            self._mark(token, "CUP", "union")
        else:
            self._emit(token)
            self._suffixes(token)

    def _suffixes(self, head: Token) -> None:
        """The attribute, index, primes and arguments that belong to a name."""
        base, source = head.text.partition("_")[0], self.source
        is_function = head.text in source.functions or base in source.functions
        is_function = is_function or (is_word(base) and not source.knows(base))
        is_sequence = is_function or head.text in source.sequences
        if self.peek().type == "ATTRIBUTE":
            self._emit(self.pop())
            is_function = is_sequence = True
        primes = self._primes()
        if self.out[-1] is head and self.stream.has_subscript():
            idioms.raised_label(self.stream, head)
        after = self.peek()
        if after.type == "underscore":
            self._mark(after, "_INDEX")
            self._argument(self.pop())
        elif after.text == "[" and after.start == self.out[-1].end:
            if is_sequence or (self.peek(2) is after.mate and self.peek(1).type in ATOMS):
                self._mark(after, "_INDEX")
                self._group()
        if primes := primes + self._primes():
            self._mark(after, "MARK", "'" * primes)
        after = self.peek()
        # No product has a comma in it, so C(n, k) is applied whatever C is.
        listed = after.commas and after.mate is not None and after.mate.text == ")"
        if after.text == "(" and (is_function or primes or listed):
            self._mark(after, "_OF")
            self._group()

    def _primes(self) -> int:
        count = 0
        while self.peek().text == "'":
            self.pop()
            count += 1
        return count

    def _law(self, token: Token) -> None:
        self._mark(token, "LAW", token.text)
        if self.peek().type == "OPEN":
            self._mark(token, "_OF")
            self._group("law")

    def _keyword(self, token: Token) -> None:
        self.pop()
        self._emit(token)

    def _function(self, token: Token) -> None:
        if token.text == "limit" and idioms.limit_in_line(self.stream, token):
            return
        self._emit(token)
        self._scripts()
        if self.peek().type == "OPEN" and self.peek().text in _CALL_BRACKETS:
            self._mark(token, "_OF")
            self._group("statistic" if token.text in STATISTICS else "")
        else:
            self._mark(token, "_BARE")

    def _command(self, token: Token) -> None:
        if token.text == "div":
            if idioms.fraction_derivative(self.stream, token):
                return
            if self.frames[-1].integrals:
                idioms.differential_in_numerator(self.stream)
        self._emit(token)
        if token.text == "root" and self.peek().text != "[":
            self._mark(token, "OPEN", "{")
            self._mark(token, "CLOSE", "}")
        else:
            self._argument(token, one_digit=True)
        self._argument(token, one_digit=token.text != "root")

    def _differential(self, token: Token) -> bool:
        variable, after = self.peek(), self.peek(1)
        if not self.frames[-1].integrals or variable.type != "NAME":
            return False
        if after.type == "_CARET" or (variable.text == "d" and after.type == "NAME"):
            return False
        if self.out[-1].text == "*":
            self.out.pop()
        elif idioms.differential_over(self.stream, token, alone=not self.ends_operand):
            return True
        self.frames[-1].integrals -= 1
        self._emit(Token("DIFFERENTIAL", variable.text, token.start, self.pop().end))
        return True

    def _operator(self, token: Token) -> None:
        if token.text == "limit" and idioms.limit_in_line(self.stream, token):
            return
        self._emit(token)
        self._scripts()
        self.frames[-1].integrals += token.type == "INTEGRAL"

    def _side(self, token: Token, ahead: int = 0) -> bool:
        """A script that is only a sign: the side of a limit, or a positive part."""
        script, length = self.stream.script(ahead), self.stream.length(ahead)
        if len(script) != 1 or script[0].type != "SIGN":
            return False
        if length == 1 and self.peek(ahead + 1).type in _OPERAND_STARTS:
            return False
        self.stream.replace(ahead + length)
        self._mark(token, "MARK", script[0].text)
        return True

    def _caret(self, token: Token) -> None:
        if not self._side(token) and (
            self.ends_operand or not idioms.prefix_choice(self.stream, token)
        ):
            self._emit(token)

    def _sign(self, token: Token) -> None:
        """The sign of `x → 0+` is a side."""
        is_side = self.peek().type == "CLOSE" and any(t.text == "to" for t in self.out[-2:])
        self._emit(like(token, "MARK", token.text) if is_side else token)

    def _underscore(self, token: Token) -> None:
        """A subscript that follows no name: that of an indicator's 1, or of `_nC_k`."""
        if self.out[-1].text != "1":
            if self.ends_operand or not idioms.prefix_choice(self.stream, token):
                raise self.source.error("a subscript must follow a letter", token.start)
            return
        script = self.stream.script()
        self._mark(token, "_INDEX")
        self._argument(token)
        if script and script[0].commas and self.peek().text == "(":
            self._mark(token, "_OF")
            self._group()

    def _bar(self, token: Token) -> None:
        frame = self.frames[-1]
        if self.ends_operand and frame.bars:
            frame.bars -= 1
            self._mark(token, "CLOSE", "abs")
        elif self.ends_operand and self.stream.has_subscript():
            self._ends("_BAR", token)
        elif self.ends_operand and frame.conditional and self._bars_ahead() % 2 == 0:
            frame.conditional = False
            self._mark(token, "SEPARATOR", "|")
        else:
            frame.bars += 1
            self._mark(token, "OPEN", "abs")

    def _bars_ahead(self) -> int:
        count = ahead = 0
        while (token := self.peek(ahead)) not in (self.frames[-1].closer, self.stream.end):
            count += token.type == "bar"
            ahead += self.stream.length(ahead)
        return count

    def _separator(self, token: Token) -> None:
        opener = self.frames[-1].opener
        if opener == "cases":
            self._between_cases(token)
        elif token.type == "ampersand":
            self._mark(
                token, *(("SEPARATOR", ",") if opener == "matrix" else ("CONNECTIVE", "and"))
            )
        elif token.type != "SEPARATOR" or self.peek().type not in _CONDITIONS:
            self._emit(token)

    def _between_cases(self, token: Token) -> None:
        """Any run of punctuation and words such as "if" is one separator."""
        text = ";" if token.text == ";" else ","
        if self.out[-1].type == "SEPARATOR" and self.out.pop().text == ";":
            text = ";"
        self._mark(token, "SEPARATOR", text)
        if token.type in ("_OTHERWISE", "_ELSE"):
            self._mark(token, "CONSTANT", "true")

    def _unit(self, token: Token) -> None:
        """One token for `minutes`, `/hour`, `hour^-1`, `minutes^2` and `customers per hour`."""
        text = token.text
        if token.type == "noun":
            if self.peek().text in ("/", "per") and self.peek(1).type == "unit":
                return
        elif self.out[-1].text in ("/", "per"):
            self.out.pop()
            text = f"/{text}"
        else:
            text = idioms.unit_with_power(self.stream, text)
        if self.out[-1].text == "in":
            self._mark(token, "NUMBER", "1")
        self._mark(token, "UNIT", text)


_HANDLERS = {
    "OPEN": Tokeniser._open,
    "NUMBER": Tokeniser._number,
    "NAME": Tokeniser._name,
    "LAW": Tokeniser._law,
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
