"""Equations split into a linear frame, K u − l, and the force law of each node."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from sympy import Expr

from solvers.common.arrays import Matrix
from solvers.formula import Function
from solvers.formula.algebra import ZERO, add, negate
from solvers.formula.arrays.function import function_of
from solvers.formula.expression import Operation
from solvers.problems.equations import Equations

CORNERED = {"less", "floor", "abs", "max", "min"}


class Frame(NamedTuple):
    planes: Matrix  # a row for each equation: its slopes, and then its value at 0
    laws: list[Expr]  # the terms with a switch or a kink

    @property
    def sign(self) -> int:
        """−1 if the load was typed on the left."""
        return -1 if np.trace(self.planes) < 0 else 1


def frame_of(problem: Equations) -> Frame | None:
    """None unless each equation's law holds only its own unknown, and its other terms are linear."""
    planes, laws = [], []
    for name, function in zip(problem.variables, problem.functions, strict=True):
        if not function.can_be_written_out:
            return None
        terms = list(_terms(written_out(function)))
        cornered = [each for each in terms if _has_corner(each, function.variables)]
        law, rest = add(ZERO, *cornered), add(ZERO, *(each for each in terms if each not in cornered))
        plane = function_of(rest, function.variables, function.constants).affine()
        if not plane or not {each.name for each in law.free_symbols} <= {name, *function.constants}:
            return None
        planes.append(np.append(*plane))
        laws.append(law)
    return Frame(np.array(planes), laws)


def written_out(function: Function) -> Expr:
    return function.tape.steps[function.tape.result].expression


def _terms(expression: Expr) -> Iterator[Expr]:
    name = expression.name if isinstance(expression, Operation) else ""
    if name not in ("add", "negate"):
        yield expression
        return
    for operand in expression.operands:
        yield from (negate(term) if name == "negate" else term for term in _terms(operand))


def _has_corner(term: Expr, variables: Sequence[str]) -> bool:
    return any(
        node.name in CORNERED and any(each.name in variables for each in node.free_symbols)
        for node in term.atoms(Operation)
    )
