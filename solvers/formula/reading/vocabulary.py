"""The functions that can be typed, and their spellings in other languages."""

import math

ONE_ARGUMENT = frozenset({
    "sin", "cos", "tan", "sec", "csc", "cot", "asin", "acos", "atan", "sinh", "cosh", "tanh", "sech", "csch", "coth",
    "asinh", "acosh", "atanh", "exp", "expm1", "ln", "log2", "log10", "log1p", "sqrt", "cbrt", "square", "erf", "erfc",
    "abs", "sign", "floor", "ceil", "round", "heaviside", "relu", "factorial",
})  # fmt: skip

# The least and the greatest number of arguments.
ARITY: dict[str, tuple[int, float]] = dict.fromkeys(sorted(ONE_ARGUMENT), (1, 1)) | {
    "log": (1, 2), "pow": (2, 2), "root": (2, 2), "atan2": (2, 2), "mod": (2, 2), "clip": (3, 3), "norm": (1, 2),
    "max": (2, math.inf), "min": (2, math.inf), "hypot": (2, math.inf),
    "if": (3, 3), "piecewise": (1, math.inf), "sum": (4, 4), "prod": (4, 4), "range": (1, 2), "max_over": (4, 4),
    "heaviside": (1, 2),
}  # fmt: skip

FUNCTIONS = {name: name for name in ARITY} | {
    "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctg": "atan", "arctan2": "atan2", "tg": "tan",
    "cosec": "csc", "arcsinh": "asinh", "arccosh": "acosh", "arctanh": "atanh", "arsinh": "asinh", "arcosh": "acosh",
    "artanh": "atanh", "lg": "log10", "fabs": "abs", "absolute": "abs", "sgn": "sign", "signum": "sign",
    "ceiling": "ceil", "power": "pow", "nthroot": "root", "surd": "root", "cuberoot": "cbrt", "clamp": "clip",
    "maximum": "max", "fmax": "max", "amax": "max", "minimum": "min", "fmin": "min", "amin": "min",
    "where": "if", "ifelse": "if", "symsum": "sum", "product": "prod",
}  # fmt: skip

# Other languages' functions, which `calls` writes in terms of ours. Without a bracket straight after, these are names.
BORROWED = {
    "unitstep": "unitstep", "heavisidetheta": "heaviside", "ramp": "relu", "realabs": "abs", "realsign": "sign",
    "realsqrt": "sqrt", "reallog": "log", "sigmoid": "sigmoid", "logisticsigmoid": "sigmoid", "expit": "sigmoid",
    "boole": "boole", "which": "which", "plus": "plus", "times": "times", "rational": "rational",
}  # fmt: skip
BORROWED_ARITY: dict[str, tuple[int, float]] = {
    "unitstep": (1, 1), "sigmoid": (1, 1), "boole": (1, 1), "rational": (2, 2),
    "which": (2, math.inf), "plus": (2, math.inf), "times": (2, math.inf),
}  # fmt: skip

# Where there are no arrays, these are names too.
ARRAY_ARITY: dict[str, tuple[int, float]] = {
    "mean": (1, 1), "diff": (1, 1), "cumsum": (1, 1), "logsumexp": (1, 1), "length": (1, 1), "transpose": (1, 1),
    "array": (1, 1), "dot": (2, 2), "multiply": (2, 2), "randn": (0, 2), "rand": (0, 2), "ones": (1, 2),
    "zeros": (1, 2), "eye": (1, 2), "diag": (1, 2), "linspace": (3, 3),
}  # fmt: skip
ARRAY_FUNCTIONS = {name: name for name in ARRAY_ARITY} | {
    "inner": "dot", "matmul": "dot", "len": "length", "numel": "length", "identity": "eye", "asarray": "array",
}  # fmt: skip

RULE_ARITY: dict[str, tuple[int, float]] = {"f": (1, 1), "g": (1, 1), "project": (1, 1)}  # in a typed method only

KEYWORDS = {
    "if": "IF", "when": "IF", "then": "THEN", "else": "ELSE", "otherwise": "ELSE", "for": "FOR", "in": "IN",
    "and": "AND", "or": "OR", "not": "NOT", "true": "TRUTH", "false": "TRUTH", "inf": "INFINITY",
}  # fmt: skip

INVERSES = {name: f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}

_ONLY_THE_FUNCTION = "Type only the function: the sense, the box and any constraints are given separately."
_NOT_FINITE = "A formula can hold only finite numbers."
REFUSED_WORDS = {
    **dict.fromkeys(("minimize", "minimise", "maximize", "maximise", "subject", "solve"), _ONLY_THE_FUNCTION),
    **dict.fromkeys(("infinity", "nan"), _NOT_FINITE),
}
