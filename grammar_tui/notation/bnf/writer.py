"""Writes a grammar without helpers as plain BNF."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import groupby

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import END, Grammar, Pattern, Rule
from grammar_tui.model.words import visible
from grammar_tui.model.written import Part
from grammar_tui.notation import writing
from grammar_tui.notation.writing import identifier, literal, quoted

_BRACKETS = {
    ("group", False): ("(", ")"),
    ("option", True): ("[", "]"),
    ("loop", True): ("{", "}"),
    ("loop", False): ("(", ")+"),
}
_PLAIN = re.compile(r"[^\W\d]\w*")
_REGEX_PART = re.compile(r"(?s)\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?#[^)]*\)|\(\?([a-zA-Z]*)(?:-([a-z]+))?([:)])|.")


def write_checked(grammar: Grammar, notes: list[str], reread: Callable[[str], Grammar]) -> str:
    """The plainest text that reads back as the grammar."""
    with suppress(GrammarTuiError):
        if writing.shape(reread(text := write_bnf(grammar, [*notes], careful=False))) == writing.shape(grammar):
            return text
    text = write_bnf(grammar, [*notes], careful=True)
    with suppress(GrammarTuiError):
        if not inline_patterns(grammar) or _keeps_patterns(grammar, reread(text)):
            return text
    return write_bnf(grammar, [*notes], careful=True, inline=False)


def _keeps_patterns(grammar: Grammar, again: Grammar) -> bool:
    """Whether each pattern in a rule is read as one terminal. Its name may change."""
    sizes = [[len(rule.rhs) for rule in one.rules] for one in (grammar, again)]
    return sizes[0] == sizes[1] and len(inline_patterns(grammar)) == len(inline_patterns(again))


def write_bnf(grammar: Grammar, notes: list[str], careful: bool, inline: bool = True) -> str:
    """With care, every terminal is quoted and every name that might be misread is in angle brackets.

    `inline` leaves a pattern that has no %token in its rules, where the parser chooses among those that overlap.
    """
    taken = {*grammar.names, *(alias for symbol in grammar.symbols for alias in symbol.aliases)}
    words, tokens = _terminals(grammar, taken, careful, inline)
    for number in grammar.nonterminals:
        name = grammar.names[number]
        if not re.fullmatch(r"\w[^<>|]*", name):
            name = fresh_name(identifier(name), taken, "_")
        simple = re.fullmatch(r"[^\W\d][-\w]*'*", name) and not (careful and len(name.rstrip("'")) < 3)
        words[number] = name if simple else f"<{name}>"
    declarations, precs = writing.precedences(grammar, words, taken)
    unranked = fresh_name("NO_PRECEDENCE", taken, "_")
    notes = (
        notes + ["White space in a text is skipped here, which the original did not."] * grammar.conventions.characters
    )
    head = [*writing.comments("#", [*notes, *_lost(grammar, inline)]), *writing.expectations(grammar), *tokens]
    head += [*(f"%ignore {_regex(pattern)}" for _, pattern in grammar.settings.ignore), *declarations]
    if writing.by_priority(grammar)[0].lhs != grammar.start:
        head.append(f"%start {words[grammar.start]}")

    def body(rule: Rule) -> str:
        text, last = " ".join(words[symbol] for symbol in rule.rhs) or "ε", grammar.last_terminal(rule)
        if rule.prec:
            return f"{text} %prec {precs[rule.prec]}"
        withheld = not grammar.settings.default_prec and last is not None and grammar.symbols[last].precedence
        return f"{text} %prec {unranked}" if withheld else text

    def form(lhs: int, bodies: list[str]) -> str:
        joint = " | " if sum(map(len, bodies)) < 70 else f"\n{' ' * len(words[lhs])}  | "
        return f"{words[lhs]} -> {joint.join(bodies)}"

    return "\n".join([*head, *[""] * bool(head), *writing.definitions(grammar, body, form), ""])


def write_ebnf(grammar: Grammar) -> str | None:
    settings, written = grammar.settings, {one.span: one.parts for one in grammar.settings.written}
    declares = any(symbol.pattern and symbol.pattern.declared for symbol in grammar.symbols)
    if not written or declares or grammar.precedences or settings.ignore or writing.expectations(grammar):
        return None

    def spelled(part: Part) -> str:
        if part.kind == "symbol":
            number = grammar.by_name.get(part.name, END)
            text = literal(grammar.symbols[number])
            return f"<{part.name}>" if not grammar.is_terminal(number) else _literal(text) if text else part.text
        left, right = _BRACKETS.get((part.kind, part.optional), (part.text, part.close))
        return f"{left} {' | '.join(map(sequence, part.choices))} {right}".strip()

    def sequence(parts: list[Part]) -> str:
        return " ".join(map(spelled, parts)) or "ε"

    lines = [f"%start <{grammar.names[grammar.start]}>"] * (grammar.rules[1].lhs != grammar.start)
    own = (rule for rule in grammar.rules[1:] if not grammar.symbols[rule.lhs].helper)
    for lhs, rules in groupby(own, lambda rule: rule.lhs):
        head = f"<{grammar.names[lhs]}> ::= "
        lines.append(head + f"\n{'| ':>{len(head)}}".join(sequence(written.get(rule.span, [])) for rule in rules))
    return "\n".join([*lines, ""])


def inline_patterns(grammar: Grammar) -> list[int]:
    patterns = ((t, grammar.symbols[t].pattern) for t in writing.used_terminals(grammar))
    return [t for t, pattern in patterns if pattern and pattern.is_regex and not pattern.declared]


def _terminals(grammar: Grammar, taken: set[str], careful: bool, inline: bool) -> tuple[dict[int, str], list[str]]:
    def precedence_in_ties(terminal: int) -> tuple[int, int]:
        pattern = grammar.symbols[terminal].pattern
        return (-pattern.priority, pattern.rank) if pattern else (0, 0)

    # A %token that no rule uses still takes its text away from the others.
    idle = [
        t for t in grammar.terminals if (p := grammar.symbols[t].pattern) and p.declared and grammar.notation != "yacc"
    ]
    words, tokens, texts = {}, [], set[str]()
    for terminal in sorted(dict.fromkeys([*writing.used_terminals(grammar), *idle]), key=precedence_in_ties):
        symbol = grammar.symbols[terminal]
        name, text, pattern = (*symbol.aliases, symbol.name)[0], literal(symbol), symbol.pattern
        named = pattern and pattern.declared and _PLAIN.fullmatch(name)
        if pattern and (pattern.is_regex or pattern.flags):
            if inline and not pattern.declared:
                words[terminal] = name if name.startswith(("[", "#x", "/")) and not careful else _regex(pattern)
            else:
                words[terminal] = name if named else fresh_name("TOKEN", taken, "_")
                tokens.append(f"%token {words[terminal]} {_regex(pattern)}")
        elif terminal == END or (text or name) in texts:
            # Two terminals with one text must not become one.
            words[terminal] = fresh_name("END" if terminal == END else identifier(name), taken, "_")
            tokens.append(f"%token {words[terminal]}")
        elif text and named and text != name and name not in texts:
            words[terminal] = name
            tokens.append(f"%token {name} {_literal(text)}")
            texts |= {name, text}
        else:
            bare = not careful and text == name and re.fullmatch(r"\w+|[-+*/%^=<>!&~,;:()\[\]{}]+", name)
            words[terminal] = name if bare else _literal(text or name)
            texts.add(text or name)
    return words, tokens


def _literal(text: str) -> str:
    """Never with `\\'`, which the reader may take for a lone backslash in quotes."""
    if '"' not in text and "'" in text:
        return quoted(text, '"')
    return "'" + "\\x27".join(quoted(part)[1:-1] for part in text.split("'")) + "'"


def _regex(pattern: Pattern) -> str:
    text = _on_one_line(pattern.value) if pattern.is_regex else f"(?{pattern.flags}:{re.escape(pattern.value)})"
    # An escaped control character loses its backslash, since `visible` spells it with one.
    escaped = re.sub(r"(?s)\\(.)|/", lambda m: "\\/" if m[0] == "/" else m[0] if m[1].isprintable() else m[1], text)
    return f"/{visible(escaped)}/"


def _on_one_line(regex: str) -> str:
    """Without the layout and comments of its verbose parts, where a line end written as \\n would have to match."""
    kept, verbose, position = [], [False], 0
    while part := _REGEX_PART.match(regex, position):
        position = part.end()
        if verbose[-1] and part[0] == "#":
            position = regex.find("\n", position) + 1 or len(regex)
        elif not (verbose[-1] and part[0] in " \t\n\r\f\v"):
            kept.append(part[0])
        if part[3]:
            verbose.append((verbose[-1] or "x" in part[1]) and "x" not in (part[2] or ""))
        elif part[0] == "(":
            verbose.append(verbose[-1])
        elif part[0] == ")" and len(verbose) > 1:
            verbose.pop()
    return "".join(kept)


def _lost(grammar: Grammar, inline: bool) -> list[str]:
    settings, notes = grammar.settings, [*writing.lost_from_yacc(grammar), *writing.lost_priorities(grammar)]
    if grammar.conventions.drops_cut_off_states and grammar.precedences and not settings.keep_unreachable_states:
        notes.append("Bison drops any state that precedence cuts off. Here it stays, and its conflicts count.")
    if not settings.default_prec:
        notes.append("In place of %no-default-prec, rules name a precedence that is not declared.")
    if grammar.notation == "lark":
        notes.append("Here the longest match wins and white space is skipped; Lark's order of terminals breaks ties.")
    if not inline and inline_patterns(grammar):
        notes.append("Where patterns overlap, the earliest %token wins here, and not the one that the parser can take.")
    return notes
