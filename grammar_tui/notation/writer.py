"""Writes a grammar without helpers as BNF, yacc or Lark."""

import json
import re
from collections.abc import Callable
from dataclasses import replace

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import Grammar, Pattern, Precedence, Rule, Symbol
from grammar_tui.model.source import Source
from grammar_tui.model.words import visible
from grammar_tui.notation.reading import read_grammar

FORMATS = ("bnf", "yacc", "lark")
_PLAIN = re.compile(r"[^\W\d]\w*")


def _quoted(text: str, quote: str = "'") -> str:
    return quote + visible(text.replace("\\", "\\\\").replace(quote, f"\\{quote}")) + quote


def _bnf_literal(text: str) -> str:
    """Never with `\\'`, which the reader may take for a lone backslash in quotes."""
    if '"' not in text and "'" in text:
        return _quoted(text, '"')
    return "'" + "\\x27".join(_quoted(part)[1:-1] for part in text.split("'")) + "'"


def _regex(pattern: Pattern) -> str:
    text = pattern.value if pattern.is_regex else f"(?{pattern.flags}:{re.escape(pattern.value)})"
    # An escaped control character loses its backslash, since `visible` spells it with one.
    escaped = re.sub(r"(?s)\\(.)|/", lambda m: "\\/" if m[0] == "/" else m[0] if m[1].isprintable() else m[1], text)
    return f"/{visible(escaped)}/"


def _literal(symbol: Symbol) -> str | None:
    return symbol.pattern.value if symbol.pattern and not symbol.pattern.is_regex else None


def _used(grammar: Grammar) -> list[int]:
    return [terminal for terminal in grammar.terminals if grammar.uses[terminal]]


def _precedences(grammar: Grammar, words: dict[int, str], taken: set[str]) -> tuple[list[str], dict[Precedence, str]]:
    """The declarations still in use, and the word for each of their names."""
    named = {p: words[t] for t in _used(grammar) if (p := grammar.symbols[t].precedence)}
    for rule in grammar.rules:
        if rule.prec and rule.prec not in named:
            named[rule.prec] = fresh_name(re.sub(r"\W", "", rule.prec.label) or "LEVEL", taken, "_")
    levels: dict[tuple[int, str], list[str]] = {}
    for precedence in sorted(named):
        levels.setdefault(precedence[:2], []).append(named[precedence])
    return [f"%{side} {' '.join(names)}" for (level, side), names in levels.items() if level], named


def _definitions(grammar: Grammar, body: Callable[[Rule], str], form: Callable[[int, list[str]], str]) -> list[str]:
    runs: list[tuple[int, list[str]]] = []
    for rule in grammar.rules[1:]:
        if not runs or runs[-1][0] != rule.lhs:
            runs.append((rule.lhs, []))
        runs[-1][1].append(body(rule))
    return [form(*run) for run in runs]


def _bnf(grammar: Grammar, careful: bool) -> str:
    """With care, every terminal is quoted and every name that might be misread is in angle brackets."""
    words, tokens, taken = {0: "'$'"}, [], set(grammar.names)
    for terminal in _used(grammar):
        symbol = grammar.symbols[terminal]
        text, pattern = _literal(symbol), symbol.pattern
        if pattern and pattern.declared and _PLAIN.fullmatch(symbol.name) and (text != symbol.name or pattern.flags):
            words[terminal] = symbol.name
            tokens.append(
                f"%token {symbol.name} {_bnf_literal(text) if text and not pattern.flags else _regex(pattern)}"
            )
        elif pattern and (pattern.is_regex or pattern.flags):
            own = symbol.name.startswith(("[", "#x")) and not careful
            words[terminal] = symbol.name if own else fresh_name("TOKEN", taken, "_")
            if not own:
                tokens.append(f"%token {words[terminal]} {_regex(pattern)}")
        else:
            bare = not careful and text == symbol.name and re.fullmatch(r"\w+|[-+*/%^=<>!&~,;:()\[\]{}]+", text)
            words[terminal] = symbol.name if bare else _bnf_literal(text or symbol.name)
    for number in grammar.nonterminals:
        name = grammar.names[number]
        if not re.fullmatch(r"\w[^<>|]*", name):
            name = fresh_name(_identifier(name), taken, "_")
        simple = re.fullmatch(r"[^\W\d][-\w]*'*", name) and not (careful and len(name.rstrip("'")) < 3)
        words[number] = name if simple else f"<{name}>"
    declarations, precs = _precedences(grammar, words, taken)
    head = [*tokens, *(f"%ignore {_regex(pattern)}" for _, pattern in grammar.settings.ignore), *declarations]
    if grammar.rules[1].lhs != grammar.start:
        head.append(f"%start {words[grammar.start]}")

    def body(rule: Rule) -> str:
        return (" ".join(words[symbol] for symbol in rule.rhs) or "ε") + (
            f" %prec {precs[rule.prec]}" if rule.prec else ""
        )

    def form(lhs: int, bodies: list[str]) -> str:
        joint = " | " if sum(map(len, bodies)) < 70 else f"\n{' ' * len(words[lhs])}  | "
        return f"{words[lhs]} -> {joint.join(bodies)}"

    return "\n".join([*head, *[""] * bool(head), *_definitions(grammar, body, form), ""])


def _identifier(name: str) -> str:
    word = re.sub(r"[^A-Za-z0-9]+", "_", name.replace("'", "_p")).strip("_")
    return word if word[:1].isalpha() else f"x{word}"


def _yacc(grammar: Grammar) -> str:
    taken = {"error", "YYEOF", "YYerror", "YYUNDEF", "if", "else", "while", "do", "for", "int", "char", "return"}
    own = grammar.like_bison
    words = {
        n: grammar.names[n] if own else fresh_name(_identifier(grammar.names[n]), taken, "_")
        for n in grammar.nonterminals
    }
    words[0], tokens = "YYEOF", []
    for terminal in _used(grammar):
        symbol, text = grammar.symbols[terminal], _literal(grammar.symbols[terminal])
        if own:
            words[terminal] = symbol.name
            if symbol.spelling[0] not in "'\"" and terminal != grammar.error:
                tokens.append(f"%token {symbol.spelling} {symbol.name}" if symbol.aliases else f"%token {symbol.name}")
        elif text and len(text) == 1 and " " <= text <= "~":
            words[terminal] = _quoted(text)
        else:
            name = _identifier(symbol.name)
            name = fresh_name(name.upper() if text else name, taken, "_")
            aliased = text is not None and name != symbol.name and text.isprintable()
            words[terminal] = _quoted(text or "", '"') if aliased else name
            tokens.append(f"%token {name}{f' {words[terminal]}' * aliased}")
    declarations, precs = _precedences(grammar, words, taken | set(words.values()))

    def body(rule: Rule) -> str:
        return (" ".join(words[s] for s in rule.rhs) or "%empty") + (f" %prec {precs[rule.prec]}" if rule.prec else "")

    rules = _definitions(grammar, body, lambda lhs, bodies: f"{words[lhs]}\n  : " + "\n  | ".join(bodies) + "\n  ;")
    head = [*tokens, *declarations, *["%no-default-prec"] * (not grammar.settings.default_prec)]
    head += [f"%nterm {words[n]}" for n in grammar.nonterminals if not grammar.rules_of[n]]
    return "\n".join([*head, f"%start {words[grammar.start]}", "%%", *rules, ""])


def _lark(grammar: Grammar) -> str:
    taken: set[str] = set() if grammar.names[grammar.start] == "start" else {"start"}
    words = {n: fresh_name(_identifier(grammar.names[n]).lower(), taken, "_") for n in grammar.nonterminals}
    tail = []
    for terminal in [*_used(grammar), *[0] * (len(grammar.uses[0]) > grammar.like_bison)]:
        symbol, text = grammar.symbols[terminal], _literal(grammar.symbols[terminal])
        pattern, named = symbol.pattern, bool(re.fullmatch(r"[A-Z][A-Z_0-9]*", symbol.name)) and text != symbol.name
        written = pattern and (json.dumps(text, ensure_ascii=False) + pattern.flags if text else _regex(pattern))
        if text and written and not named:
            words[terminal] = written
        else:
            words[terminal] = fresh_name(_identifier(symbol.name).upper(), taken, "_")
            priority = f".{pattern.priority}" if pattern and pattern.priority and grammar.notation == "lark" else ""
            tail.append(f"{words[terminal]}{priority}: {written}" if written else f"%declare {words[terminal]}")
    tail += [f"%ignore {_regex(pattern)}" for _, pattern in grammar.settings.ignore]
    if grammar.notation != "lark":
        tail.append("%ignore /\\s+/")
    head = []
    if grammar.precedences:
        head.append("// Lark has no precedence declarations, so those of the original are left out.")
    if words[grammar.start] != "start":
        head.append(f"start: {words[grammar.start]}")
    for number in grammar.nonterminals:
        bodies = [" ".join(words[s] for s in rule.rhs) for rule in grammar.rules_of[number]] or [words[number]]
        head.append(f"{words[number]}: " + "\n    | ".join(dict.fromkeys(bodies)))
    return "\n".join([*head, "", *tail, ""])


def shape(grammar: Grammar) -> list[list[str]]:
    """The start symbol and the rules, by name."""
    rules = ([grammar.names[symbol] for symbol in (rule.lhs, *rule.rhs)] for rule in grammar.rules[1:])
    return [[grammar.names[grammar.start]], *sorted(rules)]


def reads_back(grammar: Grammar, source: Source, notation: str | None = None) -> bool:
    try:
        return shape(read_grammar(source, notation)) == shape(grammar)
    except GrammarTuiError:
        return False


def write_grammar(grammar: Grammar, notation: str, extension: str = ".bnf") -> str:
    if notation != "bnf":
        return _yacc(grammar) if notation == "yacc" else _lark(grammar)
    text = _bnf(grammar, careful=False)
    source = replace(grammar.source, name=f"written{extension}", text=text)
    return text if reads_back(grammar, source) else _bnf(grammar, careful=True)
