"""Vectors, matrices and sets, as lists of numbers or as conditions."""

from __future__ import annotations

import sympy as sp

from symbolic.algebra import equal
from symbolic.assumptions import Context
from symbolic.convert import to_sympy
from symbolic.errors import InputError
from symbolic.notation.forms import COLLECTIONS, is_statement, joined, relation
from symbolic.written import Node

Grid = list[list[Node]]


def grid(node: Node) -> Grid | None:
    """The entries of a vector or matrix, with `(4, 2, 1)/7` and `A + B` multiplied out.

    A column is given as a row.
    """
    if node.kind in ("tuple", "list", "matrix"):
        if all(arg.kind in ("tuple", "list") for arg in node.args):
            rows = [list(row.args) for row in node.args]
            return [[row[0] for row in rows]] if all(len(row) == 1 for row in rows) else rows
        return [list(node.args)]
    if node.kind not in ("neg", "mul", "div", "add"):
        return None
    parts = [grid(arg) for arg in node.args]
    found = [part for part in parts if part is not None]
    if not found:
        return None
    if node.kind == "add":
        fits = len(found) == len(parts) and len({size(part) for part in found}) == 1
    else:
        fits = len(found) == 1 and (node.kind != "div" or parts[1] is None)
    if not fits:
        raise InputError("vectors and matrices can only be added, or multiplied by a number")

    def entry(i: int, j: int) -> Node:
        args = (
            arg if part is None else part[i][j] for arg, part in zip(node.args, parts, strict=True)
        )
        return Node(node.kind, tuple(args), node.text)

    return [[entry(i, j) for j in range(len(row))] for i, row in enumerate(found[0])]


def size(rows: Grid) -> tuple[int, ...]:
    return tuple(map(len, rows))


def describe(node: Node) -> str:
    """What sort of thing `node` is, for a message."""
    if is_statement(node):
        return "a condition"
    if node.kind in ("set", "union", "interval"):
        return "a set"
    if (rows := grid(node)) is None:
        return "a number"
    if len(rows) > 1:
        return f"a {len(rows)} × {len(rows[0])} matrix"
    return "a pair or an interval" if len(rows[0]) == 2 else f"a list of {len(rows[0])} numbers"


def is_pair(node: Node) -> bool:
    return (
        node.kind in ("tuple", "list")
        and len(node.args) == 2
        and not COLLECTIONS & {a.kind for a in node.args}
    )


def is_set(node: Node) -> bool:
    """Whether `node` can stand for a set of numbers."""
    return node.kind in ("set", "union", "interval") or is_pair(node)


def may_rise(pair: Node, context: Context) -> bool:
    """Whether a pair could be the ends of an interval that is not empty."""
    lower, upper = map(to_sympy, pair.args)
    return lower is -sp.oo or upper is sp.oo or not context.nonnegative(lower - upper)


def is_distribution(pair: Node, context: Context) -> bool:
    parts = [to_sympy(arg) for arg in pair.args]
    if any(part.has(sp.oo, -sp.oo) for part in parts):
        return False
    return all(map(context.positive, parts)) and equal(sp.Add(*parts), sp.S.One, context)


def membership(variable: Node, where: Node) -> Node:
    """`variable ∈ where`, as inequalities and equations."""
    if where.kind == "union":
        return joined("or", [membership(variable, part) for part in where.args])
    if where.kind == "set":
        equations = [relation(variable, "=", member) for member in where.args]
        return joined("or", equations) if equations else Node("constant", text="false")
    if not is_set(where):
        raise InputError(f"{where} is not an interval or a set")
    brackets = {"tuple": "()", "list": "[]"}.get(where.kind, where.text)
    signs = " ".join("<" if bracket in "()" else "<=" for bracket in brackets)
    return Node("relation", (where.args[0], variable, where.args[1]), signs)
