"""Chooses the lines and the markup of a file."""

import re
from unicodedata import normalize

from grammar_tui.model.diagnostics import note
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.markup.markdown import FENCE, undo_markdown
from grammar_tui.notation.files.line_ranges import line_range

_JFLAP = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)?<structure>")
_DISPLAYED = (
    r"(?m:^[ \t]*(?:\\\[|\$)[^\n$]{1,80}(?:::=|\\to|\\rightarrow)[^\n$]*(?:\\\]|\$)[ \t\\]*$)"  # a rule as a formula
)
_LATEX = re.compile(
    r"""(?<![\\'"`])\\(?:to|(?:long)?rightarrow|Rightarrow|[cC]oloneqq|mid|alt|varepsilon|langle|bnfprod)\b|\\begin\{\w|\$\\[a-z]{2}"""
    rf"|{_DISPLAYED}"
)
_DATA = re.compile(r"""(?m)^(?:[\w ]{1,40}=)?[ \t]*(?:\{\s*(['"])[^'"\n]{1,80}\1\s*:\s*[\[({'"]|\[\s*['"]\w+'? *->)""")
_MARKDOWN = re.compile(r"(?<![\w*)\]>])\*\*\w[^*\n]{0,80}\*\*|&(?:lt|rarr);|<br ?/?>")
_ARROW = r"(?:->|→|::=| = )"
_WIDE = re.compile(r"＜\w+＞|：：＝|－＞|\w ?｜ ?\w|．．．|（\d+）|[，；：] ?\w+ ?→")


def unwrap(attempt: Attempt) -> None:
    _keep_lines(attempt)
    text, name = attempt.text, attempt.source.name.lower()
    unquoted = re.sub(r"""(?<!\S)(?:"[^"\s]{1,80}"|'[^'\s]{1,80}')""", "", text)  # a grammar may be one of markup
    if _JFLAP.match(attempt.source.text):
        usual = "JFLAP"
    elif _DATA.search(text[:5000]) and not re.search(r"(?m)^[ \t]*[<\w][^\n\"']*(?:->|→|::=)", text):
        usual = "data"
    elif name.endswith((".md", ".markdown")) or FENCE.search(text):
        usual = "Markdown"
    elif _LATEX.search(re.sub(r"(?m)^[ \t]*(?:#|//).*", "", unquoted)) or (name.endswith(".tex") and "\\" in text):
        usual = "LaTeX"
    else:
        usual = "Markdown" if len(_MARKDOWN.findall(unquoted)) > 1 else NONE
    markup = attempt.decide("markup", usual, [NONE, "Markdown", *["LaTeX"] * ("\\" in text)])
    if markup == "JFLAP":
        from grammar_tui.notation.bnf.markup.jflap import undo_jflap

        undo_jflap(attempt)
    elif markup == "data":
        from grammar_tui.notation.bnf.markup.data import undo_data

        undo_data(attempt)
    elif markup == "Markdown":
        undo_markdown(attempt)
    if markup == "LaTeX" or (markup == "Markdown" and _LATEX.search(attempt.text)):
        from grammar_tui.notation.bnf.markup.latex import undo_latex

        undo_latex(attempt, markup == "LaTeX", bool(re.search(_DISPLAYED, attempt.text)))
    _uncomment(attempt)
    _undo_typesetting(attempt)
    attempt.replace(r"(?m)^% start (?=\S+$)", "%start  ")  # as NLTK has it
    if _WIDE.search(attempt.text):
        # Chinese and Japanese keyboards type wide signs. One in quotes is meant so.
        wide = re.finditer(r"""(['"‘“].['"’”])|[！-～]""", attempt.text)
        attempt.change((*match.span(), normalize("NFKC", match[0])) for match in wide if not match[1])


def _undo_typesetting(attempt: Attempt) -> None:
    """What a paste makes of raised primes, bars and double brackets."""
    text = attempt.text
    if re.search(r"(?m)^[^\w\n]{0,20}\w{1,80} ′ *(?:->|→)", text):
        attempt.replace(r"(?<=\w) (?=′)", "")
    if " 丨 " in text:  # the Chinese character that looks like a bar
        attempt.replace("(?<= )丨(?= )", "|")
    if re.search(r"⟧[*+]|\]\][*+]", text):
        # Only a whole doubled pair. In `[a [b]]*` or `"]]"` each bracket counts.
        pairs = re.finditer(r"""(?<!['"])(⟦|\[\[)(?!:)[^\[\]⟦⟧\n]{1,200}(⟧|\]\])(?!['"])""", attempt.text)
        attempt.change((*pair.span(n), "[]"[n - 1]) for pair in pairs for n in (1, 2))


def _uncomment(attempt: Attempt) -> None:
    """Some files put `#` or `//` before every rule, or all rules in one comment."""
    whole = re.fullmatch(r"(?s)\s*(/\*+)((?:(?!\*/).)*)(\*/)\s*", attempt.text)
    if (
        whole
        and len(re.findall(r"(?m)^[ \t*]*<?\w[^\n]{0,60}?(?:->|→|=)", whole[2])) > 1
        and attempt.fixed("comment") is None
    ):
        attempt.say(note("layout", "every rule stands in a comment, so those are read", Span(*whole.span(1))))
        stars = (match.span(1) for match in re.finditer(r"(?m)^[ \t]*(\*+)(?!\S)", attempt.text))
        attempt.change((start, end, " " * (end - start)) for start, end in [whole.span(1), *stars, whole.span(3)])
    marked = rf"(?m)^[ \t]*(?:#+|//)(?=[^\n]{{1,60}}?{_ARROW}| ?\w+: \S| {{1,80}}\| )"
    plain = rf"(?m)^(?![ \t]*(?:#|//|\|))[^\n]*?(?:{_ARROW}|\w *[:=])"
    found = list(re.finditer(marked, attempt.text))
    others = len(re.findall(r"(?m)^[ \t]*[^\s#/|]", attempt.text))
    if len(found) > max(others, 1) and attempt.fixed("comment") is None and not re.search(plain, attempt.text):
        attempt.say(note("layout", "every rule stands in a comment, so those are read", Span(*found[0].span())))
        attempt.replace(marked + r"|(?<=\s)##+[ \t]*$", "")


def _keep_lines(attempt: Attempt) -> None:
    source, answer = attempt.source, attempt.decide("lines", "all")
    if answer not in ("all", NONE):
        first, last = line_range(answer, len(source.lines))
        end = source.line_starts[last - 1] + len(source.lines[last - 1])
        attempt.skip([Span(0, source.line_starts[first - 1]), Span(end, len(source.text))], "outside the chosen lines")
