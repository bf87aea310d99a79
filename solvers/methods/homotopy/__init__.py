"""Equations solved by following a path from an easy problem to the hard one."""
