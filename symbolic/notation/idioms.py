"""Notation that is spelt with ordinary letters: d/dx, nCk, the dx of an integral.

Each function looks at what comes next, and rewrites the stream in the usual form if it finds its
idiom there.
"""

from __future__ import annotations

from symbolic.notation.source import Source, Token
from symbolic.notation.stream import ATOMS, Stream, braced, like


def _order(stream: Stream, ahead: int) -> tuple[str, int]:
    """The order of a derivative that is raised so far ahead, and the lexemes that it takes."""
    if stream.peek(ahead).type != "_CARET":
        return "1", 0
    script = stream.script(ahead + 1)
    is_simple = len(script) == 1 and (script[0].type == "NAME" or script[0].text.isdigit())
    return script[0].text if is_simple else "", 1 + stream.length(ahead + 1)


def _denominator(stream: Stream, ahead: int, order: str) -> tuple[str, int]:
    """The variable of `dx` or `dx²`, and where that ends."""
    letter, variable = stream.view(ahead, ahead + 2)
    power, length = _order(stream, ahead + 2)
    fits = letter.text == "d" and variable.type == "NAME" and order and power == order
    return variable.text if fits else "", ahead + 2 + length


def slashed_derivative(stream: Stream, token: Token) -> bool:
    """`d/dx` and `d²/dx²`."""
    order, length = _order(stream, 0)
    variable, end = _denominator(stream, length + 1, order)
    if stream.peek(length).text != "/" or not variable:
        return False
    stream.replace(end, [like(token, "DERIVATIVE", f"{variable} {order}")])
    return True


def fraction_derivative(stream: Stream, token: Token) -> bool:
    """The fractions d/dx, d²/dx² and df/dx."""
    if stream.texts(2) != ["{", "d"]:
        return False
    above = stream.length()
    both = above + stream.length(above)
    order, length = _order(stream, 2)
    variable, end = _denominator(stream, above + 1, order)
    if not variable or end != both - 1:
        return False
    if top := stream.view(2 + length, above - 1):
        sign = like(token, "DERIVATIVE", f"{variable} {order} of")
        stream.replace(both, braced(token, [sign, *top]))
    else:
        stream.replace(both, [like(token, "DERIVATIVE", f"{variable} {order}")])
    return True


def differential_in_numerator(stream: Stream) -> None:
    """Move the dx that ends a fraction's numerator to the end of the fraction."""
    above = stream.length()
    if above < 4 or stream.peek(above - 3).text != "d" or stream.peek(above - 2).type != "NAME":
        return
    both = stream.view(0, above + stream.length(above))
    differential = both[above - 3 : above - 1]
    both[above - 3 : above - 1] = [like(differential[0], "NUMBER", "1")] if above == 4 else []
    stream.replace(above + stream.length(above), both + differential)


def differential_over(stream: Stream, token: Token, alone: bool) -> bool:
    """Move the dx of `dx/(1 + x)` to the end of the fraction."""
    if stream.peek(1).text != "/" or stream.peek(2).type not in (*ATOMS, "OPEN"):
        return False
    end = 2 + stream.length(2)
    if stream.peek(end).type == "_CARET":
        end += 1 + stream.length(end + 1)
    one = [like(token, "NUMBER", "1")] if alone else []
    stream.replace(end, [*one, *stream.view(1, end), token, stream.peek()])
    return True


def _binomial(near: Token, top: list[Token], bottom: list[Token]) -> list[Token]:
    return [like(near, "COMMAND", "binomial"), *braced(near, top), *braced(near, bottom)]


def _label(name: Token) -> Token:
    label = name.text.partition("_")[2]
    return like(name, "NUMBER" if label.isdigit() else "NAME", label)


def infix_choice(stream: Stream, top: Token, source: Source) -> bool:
    """`5C2` and `nCk`, written without spaces."""
    letter = stream.peek()
    if letter.text != "C" or top.end != letter.start or source.knows("C"):
        return False
    bottom = stream.peek(1)
    if bottom.type not in ("NUMBER", "NAME") or letter.end != bottom.start:
        return False
    stream.replace(2, _binomial(top, [top], [bottom]))
    return True


def prefix_choice(stream: Stream, token: Token) -> bool:
    """`^nC_k` and `_nC_k`, where the script has nothing to stand on."""
    length = stream.length()
    letter = stream.peek(length)
    if not letter.text.startswith("C_"):
        return False
    stream.replace(length + 1, _binomial(token, stream.script(), [_label(letter)]))
    return True


def scripted_choice(stream: Stream, token: Token, source: Source) -> bool:
    """`C_n^k` and `C^n_k` for a known n. Of two numbers, the larger is on top."""
    if stream.peek().type != "_CARET" or source.knows(token.text) or source.knows("C"):
        return False
    end = 1 + stream.length(1)
    if token.text != "C":
        top, bottom = [_label(token)], stream.script(1)
    elif stream.has_subscript():
        top, bottom = stream.script(1), stream.script(end + 1)
        end += 1 + stream.length(end + 1)
    else:
        return False
    if not (top and bottom):
        return False
    if top[0].type == bottom[0].type == "NUMBER" and len(top) == len(bottom) == 1:
        bottom, top = sorted((top, bottom), key=lambda part: (len(part[0].text), part[0].text))
    elif not source.knows(top[0].text) or bottom[0].text == "2":
        return False
    stream.replace(end, _binomial(token, top, bottom))
    return True


def indicator(stream: Stream, token: Token) -> bool:
    """`1{t > 0}` and `I(t > 0)`: a 1 or an I, then a condition in brackets."""
    if token.text not in ("1", "I", "chi") or stream.peek().type != "OPEN":
        return False
    ahead, end = 1, stream.length() - 1
    while ahead < end and stream.peek(ahead).type != "RELATION":
        ahead += stream.length(ahead)
    if ahead >= end or stream.peek().text not in ("(", "[", "{", "set"):
        return False
    stream.replace(0, [like(token, "FUNCTION", "indicator")])
    return True


def idle_brackets(stream: Stream, opener: Token) -> bool:
    """Brackets that group nothing: those of `{λ}_1` and of `12 (minutes)`."""
    inside, ahead = [], 0
    while ahead < 4 and stream.peek(ahead) is not opener.mate:
        inside.append(stream.peek(ahead))
        ahead += 1
    if not inside or stream.peek(ahead) is not opener.mate:
        return False
    is_base = opener.text == "{" and [t.type for t in inside] == ["NAME"]
    is_unit = inside[-1].type in ("unit", "noun") and all(
        token.type in ("unit", "noun") or token.text in ("/", "per") for token in inside
    )
    if not (is_unit or (is_base and stream.peek(2).type == "underscore")):
        return False
    stream.replace(ahead + 1, inside)
    return True


def raised_label(stream: Stream, token: Token) -> None:
    """Give `λ^2_1` its name, `λ_1`."""
    stream.lower_first()
    if stream.peek().type == "underscore" and "_" not in token.text:
        script = stream.script(1)
        if len(script) == 1 and script[0].type in ("NAME", "NUMBER") and script[0].text.isalnum():
            token.text += f"_{script[0].text}"
            stream.replace(1 + stream.length(1))


def unit_with_power(stream: Stream, unit: str) -> str:
    """Take the power of `hour^-1` or `minutes^2` into the unit."""
    if stream.peek().type != "_CARET":
        return unit
    length = 2 if stream.peek(1).type == "SIGN" else stream.length(1)
    power = "".join(token.text for token in stream.view(1, 1 + length)).strip("{}()")
    if power not in ("-1", "2"):
        return unit
    stream.replace(1 + length)
    return f"/{unit}" if power == "-1" else f"{unit}^2"


def limit_in_line(stream: Stream, token: Token) -> bool:
    """`lim n→∞ f` and `lim(n→∞) f`."""
    if stream.peek().type == "NAME" and stream.peek(1).text == "to":
        count = 3 + (stream.peek(2).type == "SIGN")
        script = braced(token, stream.view(0, count))
    elif stream.peek().type == "OPEN" and stream.peek(2).text == "to":
        count, script = 0, []
    else:
        return False
    operator = like(token, "OPERATOR", "limit")
    stream.replace(count, [operator, like(token, "underscore"), *script])
    return True
