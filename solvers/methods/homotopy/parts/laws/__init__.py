"""Force laws with jumps: equations whose graph is filled in with a vertical segment at each jump."""
