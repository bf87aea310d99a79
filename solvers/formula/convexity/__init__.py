"""Proofs that a formula is convex: by rules of composition, and where they fail, from its second derivatives."""

import numpy as np

from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.arrays.function import ArrayFunction
from solvers.formula.convexity.arrays import ArrayProver
from solvers.formula.convexity.rules import Prover

__all__ = ["prove_convex"]

MOST_WRITTEN_OUT = 1000  # operations of an array formula that is tried entry by entry, where its own rules fail


def prove_convex(function: Function, box: Box | None) -> bool:
    """True if f is proved convex on the part of the box, or of all space, where it has a value. False proves nothing.

    The box's sides may be infinite.
    """
    if function.declared_convex is not None:
        return function.declared_convex
    everywhere = np.full(len(function.variables), np.inf)
    box = box or Box(-everywhere, everywhere)
    with np.errstate(all="ignore"):
        if isinstance(function, ArrayFunction):
            if function.affine() is not None or ArrayProver(function, box).bends(function.arrays.result, 1):
                return True
            if function.operations > MOST_WRITTEN_OUT:
                return False
        return Prover(function, box).bends(function.tape.result, 1)
