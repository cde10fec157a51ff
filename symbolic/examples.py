"""Working an example through: the lines of a checked derivation, with values put in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from symbolic.algebra import cancel, equal, resolve
from symbolic.assumptions import Context
from symbolic.calculus import closed_form
from symbolic.convert import relate, to_sympy
from symbolic.defined import require_defined
from symbolic.derivation import Chain, Derivation, Status, Step
from symbolic.errors import InputError, RuleError
from symbolic.notation import write
from symbolic.rules.base import Rule
from symbolic.rules.facts import Facts, nodes_of
from symbolic.terms import is_abstract
from symbolic.written import Node, symbol

Values = Mapping[str, Node]


@dataclass(frozen=True)
class Instance(Rule):
    """What is proved for all values holds for these."""

    start: Node
    step: Step
    values: tuple[tuple[str, Node], ...]

    @property
    def reason(self) -> str:
        return self.step.reason

    def justify(self, before: sp.Basic, relation: str, after: sp.Basic, context: Context) -> None:
        if self.step.status is not Status.PROVED:
            raise RuleError("the general step is not proved")
        lines = (to_sympy(_put(line, dict(self.values))) for line in (self.start, self.step.line))
        if (relation, before, after) != (self.step.relation, *lines):
            raise RuleError("this is not the general step with the values put in")

    def vouches_for(self, before: sp.Basic, after: sp.Basic, context: Context) -> bool:
        return True


@dataclass(frozen=True)
class WorkOut(Rule):
    """Arithmetic, with any sum that is left added up."""

    @property
    def reason(self) -> str:
        return "work out the value"

    def justify(self, before: sp.Basic, relation: str, after: sp.Basic, context: Context) -> None:
        if relation != "=" or not equal(
            closed_form(context.reduce(before), context), after, context
        ):
            raise RuleError("this is not the value of the line above")


def example(general: Derivation, values: Values) -> Derivation:
    """The chains of a checked derivation that apply at `values`, unchecked."""
    facts = Facts(general)
    _require_known(general, values)
    quantified = {name for given in general.givens for n in given.where for name in n.symbols()}
    quantified -= {s.name for s in facts.fixed}
    failure = _failure(general.assumptions, facts.base, values, everywhere=False)
    if failure:
        raise failure
    values = _with_consequences(values, facts.base)
    in_induction = {chain.name for chain in general.chains if chain.suppose is not None}
    chains: list[Chain] = []
    failures = []
    for chain in general.chains:
        own = {name for node in chain.where for name in node.symbols()}
        kept = own - {s.name for s in facts.fixed} if chain.name in in_induction else set()
        here = {name: value for name, value in values.items() if name not in kept}
        context = facts.declared(chain.where)
        used = {n: v for n, v in here.items() if n in own or n in chain.conclusion.symbols()}
        if failure := _failure(chain.where, context, here, everywhere=True, among=set(used)):
            failures += [failure] if chain.result else []
        else:
            chains.append(_instance(chain, here))
    chains = list(_without_repeats(chains))
    if not any(chain.result for chain in chains):
        raise failures[0]
    shared = {name: value for name, value in values.items() if name not in quantified}
    local = {name: value for name, value in values.items() if name in quantified}
    assumptions = (*general.assumptions, *_equations(shared, general.assumptions))
    worked = replace(general, assumptions=assumptions, exhibits=())
    chains = [_finished(chain, local, Facts(worked)) for chain in chains]
    return replace(worked, chains=tuple(chains))


def _require_known(general: Derivation, values: Values) -> None:
    wheres = (node for chain in general.chains for node in chain.where)
    names = set().union(*(node.symbols() for node in (*nodes_of(general), *wheres)))
    if general.model is not None:
        declared = (node.symbols() for node in general.model.declarations)
        names = names.union(*declared) - general.model.random
    for name, value in values.items():
        if name not in names:
            known = ", ".join(sorted(names)) or "none"
            raise InputError(f"{general.id} has no parameter {name}; it has {known}")
        if (
            value.symbols()
            or not isinstance(to_sympy(value), sp.Expr)
            or to_sympy(value).is_infinite
        ):
            raise InputError(f"{value} is not a finite number", name)
        try:
            require_defined(value, Context())
        except RuleError as error:
            raise InputError(str(error), name) from None


def _failure(
    conditions: tuple[Node, ...],
    context: Context,
    values: Values,
    *,
    everywhere: bool,
    among: set[str] | None = None,
) -> InputError | None:
    """Why the values lie outside the context, if they do."""
    names = among if among is not None else {n for c in conditions for n in c.symbols()}
    for name, value in values.items():
        number = to_sympy(value)
        if name in context.integers and not number.is_Integer:
            return InputError(f"{name} must be an integer, and {value} is not")
        if name in names and context.positive_by_default(sp.Symbol(name)):
            if not context.positive(number):
                return InputError(f"the result needs {name} > 0, which fails for {name} = {value}")
    at = Context(signed=context.signed, integers=context.integers)
    at = at.assume(
        *(
            relate(sp.Symbol(n), "=", to_sympy(v))
            for n, v in values.items()
            if n in names or n in context.signed or at.positive(to_sympy(v))
        )
    )
    for written in (*conditions, None):
        condition = written.args[0] if written and written.kind == "domain" else written
        if condition is None:
            at = at.assume(*context.facts)
        elif condition.kind != "symbol":
            at = at.assume(to_sympy(condition))
        if not at.consistent():
            shown = ", ".join(f"{name} = {value}" for name, value in values.items())
            return InputError(
                f"the result needs {condition or 'its assumptions'}, which fails for {shown}"
            )
    return None


def _with_consequences(values: Values, base: Context) -> Values:
    """Add what the values fix through a definition such as rho = lambda/mu."""
    equations = (relate(sp.Symbol(name), "=", to_sympy(value)) for name, value in values.items())
    defined = {s.name for fact in base.facts if isinstance(fact, sp.Eq) for s in fact.free_symbols}
    solved = base.assume(*(e for e in equations if e.lhs.name in defined)).solved
    return {**values} | {
        s.name: write(v) for s, v in solved.items() if not v.free_symbols and s.name not in values
    }


def _equations(values: Values, stated: tuple[Node, ...]) -> tuple[Node, ...]:
    found = (Node("relation", (symbol(name), value), "=") for name, value in values.items())
    return tuple(equation for equation in found if equation not in stated)


def _put(line: Node, values: Values) -> Node:
    """A variable of differentiation keeps its name until the derivative is taken."""
    moving = {node.args[1].text for node in line.walk() if node.kind == "derivative"}
    return line.substitute({name: value for name, value in values.items() if name not in moving})


def _instance(chain: Chain, values: Values) -> Chain:
    starts = (chain.start, *(step.line for step in chain.steps))
    steps = tuple(
        Step(step.relation, _put(step.line, values), Instance(start, step, tuple(values.items())))
        for start, step in zip(starts, chain.steps, strict=False)
    )
    suppose = chain.suppose and _put(chain.suppose, values)
    return replace(chain, start=_put(chain.start, values), steps=steps, suppose=suppose)


def _without_repeats(chains: list[Chain]) -> Iterator[Chain]:
    """A result that only gathers cases gives way to the one case that applies."""
    gathered = {
        chain.start
        for index, chain in enumerate(chains)
        if chain.result
        and chain.steps[-1].line.kind == "cases"
        and any(e.start == chain.start and e.where and e.suppose is None for e in chains[:index])
    }
    for chain in chains:
        if chain.start not in gathered:
            yield chain
        elif chain.steps[-1].line.kind != "cases":
            yield replace(chain, result=bool(chain.where))


def _finished(chain: Chain, local: Values, facts: Facts) -> Chain:
    """The chain with the values of its own variables, and a result with its exact value."""
    own = {name for node in chain.where for name in node.symbols()}
    if chain.suppose is None:
        mine = {name: value for name, value in local.items() if name in own}
        chain = replace(chain, where=(*chain.where, *_equations(mine, chain.where)))
    last, context = to_sympy(chain.steps[-1].line), facts.declared(chain.where)
    if not chain.result or not isinstance(last, sp.Expr) or is_abstract(last):
        return chain
    value = closed_form(resolve(context.reduce(last), context), context)
    line = min(map(write, (value, cancel(value, context))), key=lambda node: len(str(node)))
    if line == chain.steps[-1].line or value.is_infinite:
        return chain
    return replace(chain, steps=(*chain.steps, Step("=", line, WorkOut())))
