"""Tables whose columns are fractions of the line, so that none can run into the margin."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from reports.document import Table, Text, alignment
from reports.latex.text import inline
from reports.mathematics.layout import text_width

_SMALL = 0.92
_PADDING = 1.0
_NARROWEST_WRAPPED = 8.0
_LONGEST_WHOLE_NUMBER = 16.0


def table(block: Table, page: float) -> str:
    """A table with too many columns continues below, repeating its first one."""
    natural = [
        0.4 + 1.06 * _SMALL * max(map(text_width, column))
        for column in zip(block.header, *block.rows, strict=True)
    ]
    least = [
        size if side == "r" and size <= _LONGEST_WHOLE_NUMBER else min(size, _NARROWEST_WRAPPED)
        for size, side in zip(natural, alignment(block), strict=True)
    ]
    parts = [_part(block, columns, least, natural, page) for columns in _groups(least, page)]
    if block.caption:
        parts.insert(
            0,
            rf"\qpneed{{5}}{{\medskip\centering\small {inline(block.caption, page)}\par}}\nobreak",
        )
    return "\n".join(parts)


def _groups(least: list[float], page: float) -> Iterator[list[int]]:
    group = [0]
    for column in range(1, len(least)):
        if sum(least[index] + _PADDING for index in (*group, column)) > page and group[1:]:
            yield group
            group = [0]
        group.append(column)
    yield group


def _widths(
    columns: list[int], least: list[float], natural: list[float], page: float
) -> list[float]:
    """Each column gets its least, and the rest is shared out evenly among those that can use it."""
    widths = {column: least[column] for column in columns}
    spare = page - sum(widths.values()) - _PADDING * len(columns)
    for count, column in enumerate(sorted(columns, key=lambda i: natural[i] - least[i])):
        extra = min(natural[column] - least[column], spare / (len(columns) - count))
        widths[column] += extra
        spare -= extra
    return list(widths.values())


def _column(side: str, share: float, one_line: bool) -> str:
    """A cell that should fit on one line is scaled down if it does not; others wrap."""
    ragged = rf"\ragged{'left' if side == 'r' else 'right'}\arraybackslash"
    column = rf"p{{\dimexpr{share - 0.0005:.4f}\linewidth-2\tabcolsep}}"
    return (
        rf">{{{ragged}\qpcell}}{column}<{{\qpendcell}}" if one_line else rf">{{{ragged}}}{column}"
    )


def _part(
    block: Table, columns: list[int], least: list[float], natural: list[float], page: float
) -> str:
    widths = _widths(columns, least, natural, page)
    sides = alignment(block)
    layout = "".join(
        _column(sides[column], (size + _PADDING) / page, size > natural[column] - 0.01)
        for column, size in zip(columns, widths, strict=True)
    )

    def row(cells: Sequence[Text]) -> str:
        texts = (inline(cells[i], size / _SMALL) for i, size in zip(columns, widths, strict=True))
        return " & ".join(texts) + r" \\"

    body = [row(cells) for cells in block.rows]
    stretch = 1.4 if any(r"\frac" in line for line in body) else 1.15
    for index in {0, len(body) - 2} & set(range(len(body) - 1)):
        body[index] += "*"  # no page holds just one row
    return "\n".join(
        [
            rf"{{\small\renewcommand\arraystretch{{{stretch}}}\begin{{longtable}}{{{layout}}}",
            rf"\toprule {row(block.header)} \midrule \endhead \bottomrule \endlastfoot",
            *body,
            r"\end{longtable}\addtocounter{table}{-1}}",
        ]
    )
