"""LaTeX: its arrows, bars and fonts become the plain ones, and its layout becomes blanks."""

import re
import unicodedata
from collections.abc import Iterator

from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.markup.latex_macros import closing_braces, expand_macros
from grammar_tui.notation.bnf.markup.plain import Change
from grammar_tui.notation.files.pasting import blanked
from grammar_tui.notation.writing import quoted

_SIGNS = {
    name: sign
    for sign, names in {
        " → ": "to rightarrow longrightarrow textrightarrow mapsto Coloneqq coloneqq",
        " ⇒ ": "Rightarrow Longrightarrow implies",
        " | ": "mid alt vert textbar bnfor lvert rvert |",
        " ε ": "epsilon varepsilon textepsilon bnfes",
        " ": "quad qquad enspace thinspace space bnfsp hline midrule toprule bottomrule noindent indent nonumber notag "
        "selectfont kill linebreak "
        "centering hfill left right big Big bigl bigr displaystyle small footnotesize scriptsize large Large "
        "normalsize it bf tt rm sf em sc ttfamily bfseries itshape medskip smallskip bigskip newpage maketitle "
        ", ; : ! > = ( ) [ ] / -",
        "  ": "newline par item cr tabularnewline",
        "⟨": "langle textlangle",
        "⟩": "rangle textrangle",
        "<": "textless lt",
        ">": "textgreater gt",
        "{": "lbrace textbraceleft",
        "}": "rbrace textbraceright",
        "[": "lbrack",
        "]": "rbrack",
        "…": "dots ldots cdots bnfsk",
        "'": "prime textquotesingle",
        '"': "textquotedbl",
        "\\": "backslash textbackslash",
        "_": "textunderscore",
        "^": "textasciicircum",
        "~": "textasciitilde sim",
        "*": "ast star",
        ":": "colon",
        "/": "slash",
        "±": "pm",
        "∘": "circ",
        "⊕": "oplus",
        "↔": "leftrightarrow",
        "$": "textdollar",
        "×": "times",
        "÷": "div",
        "·": "cdot",
        "≤": "le leq",
        "≥": "ge geq",
        "≠": "ne neq",
        "¬": "neg lnot",
        "∧": "wedge land",
        "∨": "vee lor",
        "∪": "cup",
        "∩": "cap",
        "∅": "emptyset varnothing",
        "λ": "lambda",
        "Λ": "Lambda",
        "←": "leftarrow gets",
        "↑": "uparrow",
    }.items()
    for name in names.split()
}
_TERMINAL_FONTS = frozenset("texttt mathtt textbf mathbf boldsymbol lit".split())
_WORD_FONTS = frozenset("text textit textrm textsf textsc textsl mathit mathrm mathsf emph mbox operatorname".split())
# Commands whose first argument is no part of the text.
_HIDDEN = frozenset(
    "linespread scalebox rule "
    "label tag hspace vspace color textcolor colorbox phantom caption footnote setlength section subsection "
    "subsubsection paragraph chapter title author date usepackage documentclass cline intertext".split()
)
_VERBATIM = (
    r"\\begin\{(?P<kind>[vV]erbatim|lstlisting|minted)\}(?:[\[{][^\n]*)?"
    r"(?P<kept>(?s:.*?))(?P<end>\\end\{(?P=kind)\}|\Z)"
)
_FORMULA = (
    r"\$\$[^$]{1,50000}\$\$|\$(?=[^$\n]*\\)(?:[^\s$][^$\n]{0,500})?[^\s$]\$|\$ ?\\[a-z]+ ?\$"
    r"|\\begin\{(?s:.{0,5000}?)\\end\{[\w*]+\}"
)
# Words in a column of their own, after a right side.
_REMARK = re.compile(
    r"(?m)(?:\\to|\\rightarrow|::=|\\mid|\|)[ \t$]*&?[^&\n]{0,200}[^&\s$][ \t$]*"
    r"(?:&[ \t]*){1,2}(\\text(?:rm|it)?\{[^{}\n]{3,80}\})[ \t]*(?:\\\\|$)"
)
_COMMAND = r"|(?<![\\'\"])\\[A-Za-z]{2,}(?:\{(?:\\.|[^{}\n\\]){0,200}\})?"
_TOKEN = re.compile(
    rf"{_VERBATIM}|\\verb\*?(?P<edge>[^\w\s])(?P<verb>[^\n]{{1,200}}?)(?P=edge)"
    r"|(?P<blank>\\(?:begin|end)\{[\w*]+\}(?:\[[^\]\n]{0,40}\])?(?:\{(?:[^{}\n]|\{[^{}\n]*\}){0,80}\})?"
    r"|\\\\\*?(?:\[[-\d.]+\w\w\])?)|\\(?P<name>[A-Za-z]+\*?|.)"
    r"|``(?P<double>[^\n]{1,80}?)''|`(?P<single>[^\n]{1,80}?)['`]|(?<!\w)\"[^\"\s\\]{1,40}\""
    r"|(?P<script>[_^])(?:\{(?P<group>[^{}\n]{0,40})\}|(?P<one>[*+?']|\\prime|\\ast))|[{}$&~]"
)


def undo_latex(attempt: Attempt, whole: bool, displayed: bool) -> None:
    """Unless it is LaTeX as a `whole`, just its formulas are. `displayed` says that a rule is one."""
    name, text = attempt.source.name.lower(), attempt.text
    typeset = whole and (displayed or name.endswith(".tex") or bool(re.search(r"\\(?:begin|[{\\]|\[\s)|& *\\", text)))
    if typeset:
        found = re.finditer(rf"{_VERBATIM}|\\.|`%'|(?P<comment>%.*)", text)
        attempt.skip((Span(*match.span()) for match in found if match["comment"]), "comment")
    expand_macros(attempt)
    if (body := attempt.text.find("\\begin{document}")) >= 0:
        attempt.skip([Span(0, body)], "markup")
    attempt.replace(r"(?<=\\begin) (?=\{)|(?<=\\end) (?=\{)", "")
    attempt.change(_cases(attempt.text))
    attempt.skip((Span(*match.span(1)) for match in _REMARK.finditer(attempt.text)), "comment")
    text = attempt.text
    parts = [(0, len(text))] if typeset else [match.span() for match in re.finditer(_FORMULA + _COMMAND * whole, text)]
    closing = closing_braces(text)
    attempt.change(change for start, end in parts for change in _changes(attempt, start, end, closing))


def _cases(text: str) -> Iterator[Change]:
    """The rows under one large brace are alternatives, and what follows an `&` is a remark."""
    for rows in re.finditer(
        r"(?s)\\begin\{cases\}((?:(?!\\begin\{cases).){0,5000}?)\s{0,200}(?:\\\\\s{0,200})?\\end\{cases\}", text
    ):
        for match in re.compile(r"(?<!\\)&(?:(?!\\\\).)*|\\\\").finditer(text, *rows.span(1)):
            yield *match.span(), "| " if match[0] == "\\\\" else blanked(match[0])


def _sign(name: str) -> str | None:
    if name in _SIGNS or not name.isalpha():
        return _SIGNS.get(name, name)
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name}")
    except KeyError:
        return None


def _literal(text: str) -> str:
    """The characters that a short piece prints."""
    return re.sub(
        r"\\([A-Za-z]+) ?|\\(.)|[{}$]", lambda m: m[2] or (_sign(m[1]) or "" if m[1] else "").strip(), text
    ).strip()


def _changes(attempt: Attempt, at: int, end: int, closing: dict[int, int]) -> Iterator[Change]:
    text = attempt.text
    in_syntax = text.find("\\begin{grammar}", at, end) >= 0  # whose quotes hold their text as it is
    while match := _TOKEN.search(text, at, end):
        start, at = match.span()
        if match["kind"]:
            for span in (start, match.start("kept")), match.span("end"):
                yield *span, blanked(text[slice(*span)])
        elif match["verb"]:
            yield start, at, _in_font(attempt, match["verb"], "texttt") or match["verb"]
        elif inner := match["single"] or match["double"]:
            yield start, at, quoted(inner if in_syntax and "\\" not in inner else _literal(inner) or inner, '"')
        elif match["script"]:
            inner = _literal(match["group"] or match["one"] or "")
            yield start, at, inner if match["script"] == "^" else f"_{inner}"
        elif match["name"]:
            at, new = _command(attempt, match, closing)
            yield start, at, new
        elif re.fullmatch(r'"\$.+\$"', match[0]):
            yield start, at, match[0].replace("$", "")
        elif match[0][0] != '"':
            yield start, at, "" if match[0] in "{}$" else blanked(match[0])


def _command(attempt: Attempt, match: re.Match[str], closing: dict[int, int]) -> tuple[int, str]:
    """Where the text that it stands for ends, and that text."""
    text, name, end = attempt.text, match["name"].rstrip("*") or "*", match.end()
    if name in "'`\"^~" and text.startswith("{}", end):  # an accent on nothing
        return end + 2, quoted(name, '"')
    if name in _HIDDEN:
        options = re.compile(r"(?:\[[^\]\n]{0,200}\])?").match(text, end)
        end = closing.get(options.end() if options else end, end - 1) + 1
        return end, blanked(text[match.start() : end])
    if end in closing and name in _TERMINAL_FONTS | _WORD_FONTS and closing[end] - end < 200:
        inside = text[end + 1 : closing[end]]
        word = None if re.search(r"\\[a-z]+\{\w", inside) else _in_font(attempt, _literal(inside), name)
        return (closing[end] + 1, word) if word else (end, "")
    if twice := re.compile(r"\\(mid|vert|textbar) ?\\\1\b").match(text, match.start()):
        return twice.end(), " || "
    if (sign := _sign(name)) is not None:
        return match.start() + 1 + len(name), sign
    if end in closing:
        return end, ""
    attempt.strange.append(attempt.plain.in_file(Span(*match.span())))
    return end, f" {name} "


def _in_font(attempt: Attempt, word: str, font: str) -> str | None:
    """One symbol, or None if the font holds more."""
    if font == "lit" and word:
        return quoted(word, '"').center(len(word) + 4)
    if re.fullmatch(r"\w[-\w]*", word):
        attempt.whole.add(word)
        return word if len(word) == 1 else f" {word}"
    if font in _TERMINAL_FONTS and re.fullmatch(r"""[^\w\s'"`()]+""", word) and word != "::=":
        return quoted(word, '"').center(len(word) + 4)
    if font in _TERMINAL_FONTS and not re.search(r"""[<→|'"`⟨]|::=|->""", word):
        return (
            " " + re.sub(r"[-+*/=!&:]+|[^\w\s]", lambda sign: " " + quoted(sign[0], '"') + " ", word) if word else None
        )
    return None
