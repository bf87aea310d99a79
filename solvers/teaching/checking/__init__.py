"""Check my steps: find the first of a student's points that the method cannot have made."""
