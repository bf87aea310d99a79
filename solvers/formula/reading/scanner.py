"""Text to tokens. Python, MATLAB, LaTeX and Unicode all become the same few kinds, each with its place in the text."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from solvers.formula.errors import Refusal, Span, shortened
from solvers.formula.names import GREEK, GREEK_NAMES, OTHER_SPELLINGS
from solvers.formula.reading.pastes import tidied
from solvers.formula.reading.vocabulary import ARRAY_FUNCTIONS, BORROWED, FUNCTIONS


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


# Kind, then the text that later stages see, then its other spellings.
_SYMBOL_TABLE = r"""
    SIGN +
    SIGN - − – — ‐ ‑ ‒
    TIMES * .* · ⋅ × ∗ ∙ • \cdot \cdotp \times \ast ⊙ ∘ \odot \circ
    OVER / ./ ÷ ∕ ⁄ \div
    ATOP \over
    MODULO % \bmod \mod \%
    POWER ^ ** .^ ˆ
    BANG !
    RELATION < \lt
    RELATION > \gt
    RELATION <= =< ≤ ⩽ ≦ \le \leq \leqq \leqslant ⪯ \preceq
    RELATION >= => ≥ ⩾ ≧ \ge \geq \geqq \geqslant ⪰ \succeq
    RELATION = == := ≔ ≡ ≜ \coloneqq \coloneq \equiv \triangleq
    RELATION != ~= <> ≠ \ne \neq
    AND & && ∧ \land \wedge
    OR ∨ \lor \vee
    NOT ~ \sim ∼ ¬ \neg \lnot
    OPEN ( \lparen
    OPEN [ \lbrack
    OPEN { 〖 \{ \lbrace
    OPEN ⌊ \lfloor
    OPEN ⌈ \lceil
    OPEN \lvert \lVert
    OPEN \begin{cases} \begin{dcases}
    CLOSE ) \rparen
    CLOSE ] \rbrack
    CLOSE } 〗 \} \rbrace
    CLOSE ⌋ \rfloor
    CLOSE ⌉ \rceil
    CLOSE \rvert \rVert
    CLOSE \end{cases} \end{dcases}
    BAR | ∣ │ ‖ ∥ \| \vert \Vert \mid
    ANGLE ⟨ \langle
    ANGLE ⟩ \rangle
    COMMA ,
    COLON :
    SEMICOLON ;
    QUESTION ?
    AT @
    ARROW -> ↦ → \mapsto \to
    UNDERSCORE _
    IN in ∈ \in
    ROW \\
    FRACTION \frac \dfrac \tfrac \cfrac
    ROOT sqrt √ \sqrt
    ROOT cbrt ∛
    SERIES sum ∑ Σ \sum
    SERIES prod ∏ Π \prod
    INFINITY inf ∞ \infty
"""
_SYMBOLS = {
    spelling: (kind, spellings[0])
    for kind, *spellings in map(str.split, _SYMBOL_TABLE.strip().splitlines())
    for spelling in spellings
    if not spelling.isalpha() or not spelling.isascii()
}
_SYMBOL = "|".join(
    re.escape(spelling) + ("(?![A-Za-z])" if re.fullmatch(r"\\[A-Za-z]+", spelling) else "")
    for spelling in sorted(_SYMBOLS, key=len, reverse=True)
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣʸᵏᵗᵃᵇᶜᵈᵐᵖᶻ"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙ"
FRACTIONS = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛"
_LETTER = f"[A-Za-z{''.join(GREEK)}À-ÖØ-öø-ÿ]"
_INDEX = r"\s*(?:[0-9]+|[0-9]*[i-n](?:\s*[+-]\s*[0-9]+)?)\s*"
_SUBSCRIPT = (
    rf"_[0-9]+|_[i-n](?=[xyz](?!{_LETTER}))|(?:_{_LETTER}+[0-9]*)+|[{_LOWERED}]+"  # a_nx^n is a_n x^n
    rf"|_\{{{_INDEX}\}}|_\({_INDEX}\)|_\{{\s*\\?(?:{_LETTER}|[0-9])+\s*\}}"
)
_SPACE = r"\s|[\u200b-\u200d\u2061-\u2063\ufeff▒├┤]|\\[,;:!> \n]"
_BAR = r"\s*(?:\\?\||\\[vV]ert(?![A-Za-z]))"
_ARRAY = r"\{(?:array|matrix|aligned)\}"
_TOP = r"(?:\\top|\\intercal|⊤)"
_RULES = {
    "array": rf"\\left\s*\\(?:\{{|lbrace)\s*(?:\{{\s*)?\\begin{_ARRAY}(?:\{{[lcr]+\}})?|\{{[█■]\(",
    "end_array": rf"\\end{_ARRAY}\s*(?:\}}\s*)?\\right\s*\.|\)\s*┤",
    "left_bar": rf"\\left{_BAR}",
    "right_bar": rf"\\right{_BAR}",
    "layout": rf"(?:{_SPACE})+|\\(?:left|right)\.|\\(?:m?left|m?right|middle|[bB]igg?[lrm]?|q?quad|(?:thin|en)space"
    r"|(?:display|text|script)style|(?:no)?limits|math(?:open|close)(?:\{\})?|funcapply|rm|it|bf)(?![A-Za-z])",
    "number": r"(?P<digits>[0-9]+(?:(?:_|\\,)[0-9]{3}(?![0-9]))*(?:\.(?![*/^])[0-9]*|\.(?=\*\^))?|\.[0-9]+)"
    r"(?:`[0-9.]*)?(?:(?:[eE]|\*\^)(?P<exponent>[+\-−]?[0-9]+))?",
    "full_stop": rf"\.(?=(?:{_SPACE}|\\q?quad)*(?:\}}|\\\\|\\end|$))",
    "transpose": rf"\^\s*(?:{_TOP}|\{{\s*{_TOP}\s*\}})|\.T(?!\w)|\.?['′’]|ᵀ",
    "method": r"\.(?P<reduction>sum|mean|max|min)\(\)|\.dot(?=\()",
    "symbol": _SYMBOL,
    "library": r"(?:np|numpy|math|Math|sympy|sp|scipy|jnp|torch)\.(?:linalg\.|special\.|random\.)?"
    r"(?P<member>[A-Za-z]\w*)",
    "word": rf"(?P<letters>\\[A-Za-z]+|{_LETTER}(?:{_LETTER}|[0-9])*)"
    rf"(?:(?:(?P<power>\^\{{[^{{}}]*\}})?\s*(?=_))?(?P<subscript>{_SUBSCRIPT}|\[{_INDEX}\]))?",
    "fourth_root": "∜",
    "raised": f"[{_RAISED}]+",
    "order": "(?<=[|∣‖∥])[₁-₉]",
    "fraction": f"[{FRACTIONS}]",
}
_SIDED_BARS = (r"\lvert", r"\rvert")
_COMMANDS = {"exponentialE": "e", "ee": "e", "ell": "l"}
_KNOWN_COMMANDS = {*FUNCTIONS, *GREEK_NAMES, *OTHER_SPELLINGS, *_COMMANDS.values()}
_UNREADABLE = {
    "placeholder": "This box of the formula is still empty. Fill it in.",
    **dict.fromkeys(("dots", "ldots", "cdots"), "Dots cannot stand for terms. Write a sum, as in sum(x^k, k, 1, 5)."),
}
_TOKEN = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _RULES.items()))


def scan(text: str) -> list[Token]:
    """The tokens of a text. Words are left whole: what they mean depends on their neighbours."""
    tokens = list(_tokens(tidied(text), 0, len(text)))
    sides = [token.text for token in tokens if token.text in _SIDED_BARS]
    if 2 * sides.count(r"\lvert") == len(sides):
        return tokens
    # A paste that was edited by hand may pair \left| with a plain bar.
    return [token._replace(kind="BAR", text="|") if token.text in _SIDED_BARS else token for token in tokens]


def _tokens(text: str, position: int, end: int) -> Iterator[Token]:
    while position < end:
        match = _TOKEN.match(text, position, end)
        if match is None:
            if text[max(position - 1, 0) :].lower().startswith("s.t"):
                reason = "Leave out s.t.: the function and its constraints are given separately."
                raise Refusal(reason, Span(position - 1, position + 2))
            raise Refusal(_stray(text[position]), Span(position, position + 1))
        start, position = match.span()
        match match.lastgroup:
            case "number":
                exponent = f"e{match['exponent']}".replace("−", "-") if match["exponent"] else ""
                yield Token("NUMBER", re.sub(r"_|\\,", "", match["digits"]) + exponent, start, position)
            case "left_bar":
                yield Token("OPEN", r"\lvert", start, position)
            case "right_bar":
                yield Token("CLOSE", r"\rvert", start, position)
            case "symbol":
                yield Token(*_SYMBOLS[match[0]], start, position)
            case "transpose":
                yield Token("POSTFIX", "transpose", start, position)
            case "method":
                yield Token("POSTFIX" if match["reduction"] else "DOT", match["reduction"] or "dot", start, position)
            case "array":
                yield Token("OPEN", r"\begin{cases}", start, position)
            case "end_array":
                yield Token("CLOSE", r"\end{cases}", start, position)
            case "library":
                yield _library_member(match["member"], Span(start, position))
            case "word":
                yield from _word(match)
                if match["power"]:  # x^{2}_{1}
                    yield from _tokens(text, *match.span("power"))
            case "fourth_root":
                yield from (token._replace(start=start, end=position) for token in _tokens("√[4]", 0, 4))
            case "order":
                yield Token("UNDERSCORE", "_", start, start)
                yield Token("NUMBER", unicodedata.normalize("NFKC", match[0]), start, position)
            case "raised" | "fraction":
                if match.lastgroup == "raised":
                    yield Token("POWER", "^", start, start)
                yield Token("OPEN", "(", start, start)
                spelt_out = unicodedata.normalize("NFKC", match[0])
                yield from (t._replace(start=start, end=position) for t in _tokens(spelt_out, 0, len(spelt_out)))
                yield Token("CLOSE", ")", position, position)


def _word(match: re.Match[str]) -> Iterator[Token]:
    letters = match["letters"]
    if letters.startswith("\\"):
        letters = _COMMANDS.get(letters[1:], letters[1:])
        if letters not in _KNOWN_COMMANDS:
            reason = _UNREADABLE.get(letters, f"The LaTeX command \\{shortened(letters)} is not known here.")
            raise Refusal(reason, Span(*match.span("letters")))
    typed = match["subscript"] or ""
    is_function = letters.lower() in FUNCTIONS or (
        letters.lower() in BORROWED and letters[0].isupper() and "[" in typed
    )
    if typed and is_function and match[0].lower() != "max_over":
        # Sin[2] is a call and log_2 has a base: neither is a name with a subscript.
        start, end = match.span("subscript")
        yield Token("WORD", letters, match.start(), start)
        if typed[0] in _LOWERED:
            yield Token("UNDERSCORE", "_", start, start)
            yield Token("NUMBER" if typed.isdigit() else "WORD", unicodedata.normalize("NFKC", typed), start, end)
        else:
            yield from _tokens(match.string, start, end)
        return
    subscript = re.sub(r"^_|[\s{}\[\]()\\]", "", unicodedata.normalize("NFKC", typed))
    yield Token("WORD", f"{letters}_{subscript}" if subscript else letters, *match.span())


def _library_member(member: str, place: Span) -> Token:
    if member.lower() in {*FUNCTIONS, *BORROWED, *ARRAY_FUNCTIONS, "e", "pi", "inf"}:
        return Token("WORD", member.lower(), *place)
    raise Refusal(f"The library function '{shortened(member)}' is not available. Write it out as a formula.", place)


def _stray(character: str) -> str:
    if character == ".":
        return "This '.' is not part of a number. For a product, write *."
    shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
    return f"The character {shown} has no meaning in a formula. Remove it, or put an operator such as * in its place."
