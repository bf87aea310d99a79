"""Lagrangian duals: constraints are replaced by prices, and any convex method adjusts the prices."""
