"""Methods that the user brings: a typed rule, recorded points, or Python."""
