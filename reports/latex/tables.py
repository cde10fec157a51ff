"""Tables whose columns are fractions of the line, so that none can run into the margin."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from reports.document import Table, Text, alignment
from reports.latex.text import inline
from reports.mathematics.layout import text_width

_SMALL = 0.92
_PADDING = 1.0
_NARROWEST_WRAPPED = 8.0


def table(block: Table, page: float) -> str:
    """A table with too many columns continues below, repeating its first one."""
    natural = [
        0.5 + 1.08 * _SMALL * max(map(text_width, column))
        for column in zip(block.header, *block.rows, strict=True)
    ]
    parts = [_part(block, columns, natural, page) for columns in _groups(natural, page)]
    if block.caption:
        parts.insert(0, rf"\qpneed{{5}}{{\small {inline(block.caption, page)}\par}}\nobreak")
    return "\n".join(parts)


def _groups(natural: list[float], page: float) -> Iterator[list[int]]:
    least = [min(size, _NARROWEST_WRAPPED) + _PADDING for size in natural]
    group = [0]
    for column in range(1, len(natural)):
        if sum(least[index] for index in group) + least[column] > page:
            yield group
            group = [0]
        group.append(column)
    yield group


def _widths(natural: list[float], page: float) -> list[float]:
    """Narrow columns get what they need, and the wide ones share the rest."""
    left = page - _PADDING * len(natural)
    for count, size in enumerate(sorted(natural)):
        share = left / (len(natural) - count)
        if size > share:
            return [min(each, share) for each in natural]
        left -= size
    return natural


def _part(block: Table, columns: list[int], natural: list[float], page: float) -> str:
    widths = _widths([natural[column] for column in columns], page)
    sides = alignment(block)
    layout = "".join(
        rf">{{\ragged{'left' if sides[column] == 'r' else 'right'}\arraybackslash}}"
        rf"p{{\dimexpr{(size + _PADDING) / page - 0.0005:.4f}\linewidth-2\tabcolsep}}"
        for column, size in zip(columns, widths, strict=True)
    )

    def row(cells: Sequence[Text]) -> str:
        texts = (inline(cells[i], size / _SMALL) for i, size in zip(columns, widths, strict=True))
        return " & ".join(texts) + r" \\"

    body = [row(cells) for cells in block.rows]
    for index in {0, len(body) - 2} & set(range(len(body) - 1)):
        body[index] += "*"  # no page holds just one row
    return "\n".join(
        [
            rf"{{\small\renewcommand\arraystretch{{1.15}}\begin{{longtable}}{{{layout}}}",
            rf"\toprule {row(block.header)} \midrule \endhead \bottomrule \endlastfoot",
            *body,
            r"\end{longtable}\addtocounter{table}{-1}}",
        ]
    )
