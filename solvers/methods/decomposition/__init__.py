"""Decomposition: a large program is solved by a master that sets prices or decisions, and parts that answer."""
