"""Proofs that a formula is convex: by rules of composition, and where they fail, from its second derivatives."""

from solvers.formula.convexity.rules import prove_convex

__all__ = ["prove_convex"]
