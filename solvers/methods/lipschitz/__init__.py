"""Global minimisation by underestimators: if f has a limit to its slope, each value rules out a cone below it."""
