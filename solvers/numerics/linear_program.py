"""Linear programs are solved by HiGHS."""

from solvers.common.linear_program import linear_program, solved

__all__ = ["linear_program", "solved"]
