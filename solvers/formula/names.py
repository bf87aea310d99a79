"""Names of unknowns and constants: their one spelling, their order, and how they are typeset."""

import re
import unicodedata
from collections.abc import Iterable

GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta", "η": "eta", "θ": "theta",
    "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma",
    "τ": "tau", "υ": "upsilon", "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta",
    "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}  # fmt: skip
GREEK_NAMES = frozenset(GREEK.values())
OTHER_SPELLINGS = {
    "varepsilon": "epsilon", "varphi": "phi", "vartheta": "theta", "varrho": "rho", "lamda": "lambda",
    "Pi": "pi", "PI": "pi",
}  # fmt: skip
CONSTANTS = frozenset({"e", "pi"})

_PARTS = re.compile(r"([^\W\d_]+)_?(.*)", re.DOTALL)


def stem_and_subscript(name: str) -> tuple[str, str]:
    """x1 -> (x, 1), k_on -> (k, on), y -> (y, nothing)."""
    match = _PARTS.fullmatch(name)
    return (match[1], match[2]) if match else (name, "")


def subscripted(stem: str, subscript: str) -> str:
    """The one spelling: digits follow the stem directly, anything else follows an underscore."""
    return stem + subscript if subscript.isdecimal() or not subscript else f"{stem}_{subscript}"


def canonical_name(text: str) -> str:
    """The spelling used in `Formula.names`: x_1, x₁, x_{1} and x[1] are x1; λ and \\lambda are lambda."""
    plain = re.sub(r"(?=[ₐ-ₜᵢ-ᵥⱼ])(?<![ₐ-ₜᵢ-ᵥⱼ])", "_", text)
    plain = re.sub(r"[\s\\$}\])]", "", unicodedata.normalize("NFKC", plain))
    stem, subscript = stem_and_subscript(re.sub(r"_?[{\[(]", "_", plain))
    return subscripted(GREEK.get(stem) or OTHER_SPELLINGS.get(stem, stem), subscript)


def natural_order(names: Iterable[str]) -> list[str]:
    """Alphabetical, with numbers in the order of their size: x2 comes before x10."""

    def key(name: str) -> tuple[list[tuple[int, str]], str]:
        pieces = re.split(r"([0-9]+)", name.lower())
        return [(len(piece) if piece.isdecimal() else 0, piece) for piece in pieces], name

    return sorted(names, key=key)


def name_latex(name: str) -> str:
    """A name in LaTeX: x_{1}, \\lambda, \\mathit{speed}."""
    stem, subscript = stem_and_subscript(name)
    if not subscript:
        return _word_latex(stem)
    return f"{_word_latex(stem)}_{{{_word_latex(subscript)}}}"


def array_latex(name: str) -> str:
    """A vector or a matrix is bold."""
    stem, subscript = stem_and_subscript(name)
    bold = rf"\boldsymbol{{\{stem}}}" if stem in GREEK_NAMES else rf"\mathbf{{{stem}}}"
    return name_latex(name) if not stem.isalpha() else bold + f"_{{{_word_latex(subscript)}}}" * bool(subscript)


def _word_latex(word: str) -> str:
    if word in GREEK_NAMES:
        return f"\\{word}"
    word = re.sub(r"[^\w+-]|_", ",", word)
    return rf"\mathit{{{word}}}" if len(word) > 1 and word.isalpha() else word
