"""Writes a grammar without helpers for Lark."""

import re
import warnings
from itertools import pairwise

from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import END, Grammar, Pattern
from grammar_tui.model.words import listing, visible
from grammar_tui.notation import writing
from grammar_tui.notation.writing import identifier, literal, quoted
from grammar_tui.properties.sets import Sets

_RULE = re.compile(r"_?[a-z][_a-z0-9]*")
_TERMINAL = re.compile(r"_?[A-Z][_A-Z0-9]*")
_REGEX_PART = re.compile(r'(?s)\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})|\\\\"|\\.|/')


def write_lark(grammar: Grammar, notes: list[str]) -> str:
    own = grammar.notation == "lark"
    taken: set[str] = set() if grammar.names[grammar.start] == "start" else {"start"}
    words = {}
    for number in grammar.nonterminals:
        name = grammar.names[number]
        words[number] = fresh_name(name if own and _RULE.fullmatch(name) else identifier(name).lower(), taken, "_")
    tail = _terminals(grammar, words, taken)
    tail += _ignored(grammar, words, taken) + (
        [] if own or grammar.conventions.characters else _white_space(grammar, taken)
    )
    head = writing.comments("//", [*notes, *_lost(grammar)])
    if words[grammar.start] != "start":
        head.append(f"start: {words[grammar.start]}")
    for number in grammar.nonterminals:
        rules = grammar.rules_of[number]
        bodies = [" ".join(words[s] for s in rule.rhs) for rule in rules] or [words[number]]
        priority = max((rule.priority for rule in rules), default=0)
        head.append(f"{words[number]}{_dotted(priority)}: " + "\n    | ".join(dict.fromkeys(bodies)))
    return "\n".join([*head, "", *tail, ""])


def _dotted(priority: int) -> str:
    return f".{priority}" if priority else ""


def _terminals(grammar: Grammar, words: dict[int, str], taken: set[str]) -> list[str]:
    """Fills in their words. A Lark file's terminals keep their names, or their lack of one, which break ties."""
    own, lines, seen = grammar.notation == "lark", [], set()
    for terminal in writing.used_terminals(grammar):
        symbol = grammar.symbols[terminal]
        name, text, pattern = (*symbol.aliases, symbol.name)[0], literal(symbol), symbol.pattern
        written = _pattern(pattern, own) if pattern and terminal != END else None
        if own:
            anonymous = symbol.spelling[:1] in ('"', "/")
        else:
            anonymous = bool(text) and not (_TERMINAL.fullmatch(name) and text != name)
        if written and anonymous and written not in seen:
            words[terminal] = written
        else:
            words[terminal] = fresh_name(name if _TERMINAL.fullmatch(name) else identifier(name).upper(), taken, "_")
            if pattern and written and (own or not text or written not in seen):
                lines.append(f"{words[terminal]}{_dotted(pattern.priority * own)}: {written}")
            else:
                lines.append(f"%declare {words[terminal]}")
        seen.add(written)
    return lines


def _ignored(grammar: Grammar, words: dict[int, str], taken: set[str]) -> list[str]:
    own, lines = grammar.notation == "lark", []
    for name, pattern in grammar.settings.ignore:
        if own and _TERMINAL.fullmatch(name):
            word = words.get(grammar.by_name.get(name, END))
            if word is None or grammar.symbols[grammar.by_name[name]].pattern != pattern:
                word = fresh_name(name, taken, "_")
                lines.append(f"{word}{_dotted(pattern.priority)}: {_pattern(pattern, own)}")
            lines.append(f"%ignore {word}")
        else:
            lines.append(f"%ignore {_pattern(pattern, own)}")
    return lines


def _patterns(grammar: Grammar) -> list[Pattern]:
    return [pattern for terminal in grammar.terminals if (pattern := grammar.symbols[terminal].pattern)]


def _white_space(grammar: Grammar, taken: set[str]) -> list[str]:
    """Outside Lark it is skipped, but only where no terminal matches."""
    patterns = _patterns(grammar)
    if not any(p.is_regex or p.value[0].isspace() for p in [*patterns, *(p for _, p in grammar.settings.ignore)]):
        return ["%ignore /\\s+/"]
    regex = r"\s"
    # Unless the parser guides the cutting, such a terminal is one even where the parser cannot take it.
    if not any(not p.declared if p.is_regex else p.value.isspace() for p in patterns):
        with warnings.catch_warnings(action="ignore"):
            regexes = [_scoped(p.value) if p.is_regex else re.escape(p.value) for p in patterns]
            blank = [r for r in regexes if any(re.match(r, space) for space in (" ", "\t", "\n", "\r\n", " " * 8))]
        regex = "".join(f"(?!{r})" for r in blank) + regex
    name = fresh_name("WHITE_SPACE", taken, "_")
    return [f"{name}.-1: {_pattern(Pattern(regex, is_regex=True), False)}", f"%ignore {name}"]


def _scoped(regex: str) -> str:
    """Lark joins its regexes into one, in which flags cannot be global."""
    flags = re.match(r"\(\?([a-zA-Z]+)\)", regex)
    return f"(?{flags[1]}:{regex[flags.end() :]})" if flags else regex


def _pattern(pattern: Pattern, own: bool) -> str:
    """Lark evaluates some escapes before `re` sees them. Its own regexes keep their length, which orders them."""
    if not pattern.is_regex:
        return quoted(pattern.value, '"') + pattern.flags
    layers = len(pattern.flags)  # each flag is a (?f:...) around the regex
    regex = pattern.value[4 * layers : len(pattern.value) - layers] if own else _scoped(pattern.value)
    exact = own or bool(re.search(r"\(\?[a-z]*x", regex))

    def protected(match: re.Match[str]) -> str:
        part = match[0]
        if part == "/":
            return "\\x2f" if own else "\\/"
        if part == '\\\\"':
            return "\\\\\\x22"
        if len(part) > 2:
            changes = exact or 0x20 <= int(part[2:], 16) < 0x7F
        else:
            changes = not part[1].isprintable() or (exact and part[1] in 'nftr"')
        return f"\\x5c{part[1:]}" if changes else part

    return f"/{visible(_REGEX_PART.sub(protected, regex))}/{pattern.flags}"


def _lost(grammar: Grammar) -> list[str]:
    notes = writing.lost_from_yacc(grammar)
    if grammar.precedences:
        notes.append("Lark has no precedence declarations, so those of the original are left out.")
    if expected := writing.expectations(grammar):
        notes.append(f"Lark cannot say {listing(expected)}. It shifts in silence, and refuses reduce/reduce conflicts.")
    if len({(rule.lhs, rule.rhs) for rule in grammar.rules}) < len(grammar.rules):
        notes.append("Lark refuses a rule that comes twice, so repeats are left out, and their conflicts with them.")
    if any(len({rule.priority for rule in rules}) > 1 for rules in grammar.rules_of):
        notes.append("Alternatives of different priorities now share a rule, which has the highest of them.")
    if grammar.notation == "lark":
        if re.search(r"(?m)^[?!]|->|\[", grammar.source.text):
            notes.append("Any ?rule, !rule, alias or placeholder is left out, so Lark's trees may differ in shape.")
        return notes
    sets = Sets(grammar)
    if any(number not in sets.productive for number in grammar.nonterminals):
        notes.append("Lark builds states for rules that derive no sentence too, and may find conflicts in them.")
    patterns = [*_patterns(grammar), *(pattern for _, pattern in grammar.settings.ignore)]
    texts = sorted(pattern.value for pattern in patterns)
    if len(patterns) > 1 and (any(p.is_regex for p in patterns) or any(b.startswith(a) for a, b in pairwise(texts))):
        notes.append("Where terminals overlap, Lark takes the first that its parser can use, and not the longest.")
    return notes
