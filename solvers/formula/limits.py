"""How large a formula may be. Each limit keeps reading and evaluating quick, and Python's stack shallow."""

MAX_CHARACTERS = 10_000
MAX_BRACKET_DEPTH = 50
MAX_BAR_DEPTH = 12  # directly within one pair of brackets
MAX_OPERATION_DEPTH = 120
MAX_TERMS = 2_000  # of all sums and products over an index, together
MAX_OPERATIONS = 40_000  # once sums are written out
MAX_OVER_WEIGHT = 50  # how many times the operations in the term of a max_over count
MAX_NAMES = 200

MAX_ENTRIES = 5_000_000  # of one array
MAX_ENTRIES_IN_ALL = 25_000_000  # of the constants and of the arrays that are computed from them, together
MAX_UNKNOWNS = 2_000  # counting each entry of a vector
MAX_CONDITIONS = 5_000  # entries of one equation or constraint
MAX_WRITTEN_OUT = 12_000  # operations, for a method that reads an array formula entry by entry
