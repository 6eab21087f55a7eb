"""Any text as LaTeX. XeLaTeX and LuaLaTeX set every script; pdfLaTeX gets a stand-in for each letter that it lacks."""

import re
import unicodedata
from itertools import groupby

LONGEST_WORD = 30  # in running text; a longer one may break at a line's end


def _paired(marks: str, words: str) -> dict[str, str]:
    return dict(zip(marks, words.split(), strict=True))


_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma T Upsilon Phi X Psi Omega"
)
_GREEK = {
    letter: name if len(name) == 1 else f"\\{name}"
    for letter, name in zip("αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ", _GREEK_NAMES.split(), strict=True)
}
_MATHS = _paired(
    "−≥≤≠≈±×→←↔∞√′ₕₜ²³₀₁₂₃₄₅₆₇₈₉",
    r"- \geq \leq \neq \approx \pm \times \rightarrow \leftarrow \leftrightarrow \infty \surd ' _h _t ^2 ^3 "
    "_0 _1 _2 _3 _4 _5 _6 _7 _8 _9",
)
_COMMANDS = _paired(
    '\\~^|<>`"…',
    "textbackslash textasciitilde textasciicircum textbar textless textgreater textasciigrave textquotedbl dots",
)
_ESCAPES = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*"},  # after a row's end they would be read as its arguments
    **{mark: f"\\{command}{{}}" for mark, command in _COMMANDS.items()},
    **{mark: f"${maths}$" for mark, maths in _MATHS.items()},
    **_paired("–—“”‘’\u00a0", "-- --- `` '' ` ' ~"),
}
# Each letter's place in wncyr10, the one Cyrillic font that even the smallest TeX has.
_CYRILLIC = {
    **dict(zip("абвгґдезиклмнопрстуфхцчшщыјьъ№", b"abvggdeziklmnoprstufhcqxwyj~\x7f}", strict=True)),
    **dict(zip("АБВГҐДЕЗИКЛМНОПРСТУФХЦЧШЩЫЈЬЪ", b"ABVGGDEZIKLMNOPRSTUFHCQXWYJ^_", strict=True)),
    **dict(zip("ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя", range(32), strict=True)),
}
_ACCENTS = _paired(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
    "` ' ^ ~ = u . \" r H v d c k",
)
_BEYOND_LATIN_1 = "ŁłŒœĐđıŊŋ„‚€•"  # the other characters that pdfLaTeX knows
CYRILLIC_FONT = r"\DeclareFontFamily{U}{wncy}{}\DeclareFontShape{U}{wncy}{m}{n}{<->wncyr10}{}"
UNKNOWN = "?"


def escaped(text: str, longest: float = LONGEST_WORD) -> str:
    """A Greek letter alone is a symbol. A word with more than `longest` characters may break anywhere."""
    text = unicodedata.normalize("NFC", " ".join(text.splitlines()))
    return "".join(_word(word, longest) for word in re.split(r"(\s)", text))


def _word(word: str, longest: float) -> str:
    pieces = []
    for is_greek, run in groupby(word, key=lambda mark: "\u0370" <= mark <= "\u03ff"):
        marks = list(run)
        if is_greek and len(marks) == 1 and marks[0] in _GREEK:
            pieces.append(f"${_GREEK[marks[0]]}$")
        else:
            pieces += [_ESCAPES.get(mark, mark if mark.isprintable() else " ") for mark in marks]
    return (r"\allowbreak{}" if len(pieces) > longest else "").join(pieces)


def stand_ins(text: str) -> dict[str, str]:
    """What pdfLaTeX is to set for each character of this escaped text that it does not know."""
    return {mark: _stand_in(mark) for mark in sorted(set(text)) if mark > "ÿ" and mark not in _BEYOND_LATIN_1}


def _stand_in(mark: str) -> str:
    if mark in _CYRILLIC:
        return rf"{{\usefont{{U}}{{wncy}}{{m}}{{n}}\char{_CYRILLIC[mark]}}}"
    letter, *accents = list(unicodedata.normalize("NFD", mark))
    if letter in _GREEK:
        return (
            rf"\ensuremath{{\acute{{{_GREEK[letter]}}}}}"
            if "\u0301" in accents
            else rf"\ensuremath{{{_GREEK[letter]}}}"
        )
    if accents and letter in _CYRILLIC:
        return _stand_in(letter)
    if not (letter.isascii() and letter.isalpha()):
        return UNKNOWN
    for accent in reversed(accents):  # TeX stacks a mark below on an accented letter, but not the other way round
        if accent in _ACCENTS:
            letter = f"\\{_ACCENTS[accent]}{{{letter}}}"
    return letter
