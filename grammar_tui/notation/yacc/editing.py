"""How a yacc file is edited. Names, tags and actions travel with their symbols, and `$n` follows them."""

import re
from functools import cached_property

from grammar_tui.model.grammar import Grammar, Helper, Precedence, Rule, Symbol
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.notation.editing.carrying import CarryingSyntax
from grammar_tui.notation.editing.outline import Definition, Edit, Written, line_start, lines_after, lines_before
from grammar_tui.notation.editing.syntax import Report
from grammar_tui.notation.yacc.declarations import ASSOCIATIVITY
from grammar_tui.notation.yacc.outline import SYMBOLS, Outline, Part, Parts
from grammar_tui.notation.yacc.references import OWN, Names, carried, position_of, reaches_below, references
from grammar_tui.notation.yacc.scanner import token_span
from grammar_tui.properties.digraph import reachable

_NO_PARTS = Parts([], None, [], None, 0)
_LR_TYPES = {"lalr": "lalr", "ielr": "ielr", "lr1": "canonical-lr"}


class YaccSyntax(CarryingSyntax):
    empty = "%empty"
    free_layout = True
    has_precedence = True

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.grammar)

    @cached_property
    def definitions(self) -> list[Definition]:
        return self.outline.definitions

    @cached_property
    def all_comments(self) -> list[Span]:
        return self.outline.comments

    def is_empty(self, written: Written) -> bool:
        return not self.outline.parts(written).body

    def _parts(self, span: Span) -> tuple[Parts, Names]:
        """Of the alternative that holds this place."""
        origin = self.origin(span)
        if origin is None:
            return _NO_PARTS, []
        parts, head = self.outline.parts(origin[1]), origin[0].head
        names = [part.name or self._slice(part.span) for part in parts.body]
        return parts, [self.outline.head_names[head] or origin[0].name, *names]

    def code_of(self, rule: Rule) -> str:
        action = None if self.grammar.symbols[rule.lhs].helper else self._parts(rule.span)[0].action
        code = self._slice(rule.span if self.grammar.symbols[rule.lhs].helper else action.span if action else NOWHERE)
        return code if code.strip("{} \t\n") else ""

    def complaints(self) -> list[str]:
        found = [d.message for d in self.grammar.diagnostics if d.code == "refused"]
        for written in self.outline.items:
            parts, names = self._parts(written.extent)
            if parts.action and parts.action.whole.start < parts.action.span.start:
                found.append("a final action has a type")
            for at, part in enumerate([*parts.body, parts.action], 1):
                used = references(self._slice(part.span)) if part and part.is_action else ()
                found += [m[0] for m in used if position_of(m["name"], names, at) is None]
        return found

    # Rules.

    def _head_name(self, new: Grammar, symbol: int) -> str:
        """What the left side is called in the actions of its rules."""
        name = new.names[symbol]
        own = [definition for definition in self.definitions if definition.name == name]
        origins = [found[0] for rule in new.rules_of[symbol] if (found := self.origin(rule.span))]
        names = {self.outline.head_names[definition.head] for definition in own or origins[:1]}
        # Where the definitions differ, a rule may land in any of them, so no name can be relied on.
        return (names.pop() or name) if len(names) == 1 else "" if names else name

    def _tag(self, symbol: Symbol) -> str | None:
        base = self._base(symbol)
        return self.outline.tags.get(base.spelling) or self.outline.tags.get(base.name)

    def body(self, new: Grammar, rule: Rule, report: Report) -> str:
        if not rule.rhs and rule.span in self._mid_rule:  # such an action has become a rule of its own
            code = self._slice(rule.span)
            if any(found["name"] != "$" for found in references(code)):
                report.stranded.add(self.grammar.source.line_of(rule.span.start))
            return f"{self.empty} {code}"
        old = self._by_span.get(rule.span)
        parts, old_names = self._parts(rule.span) if old else (_NO_PARTS, [])
        sources = self._sources(new, rule, old)
        words, names = [], [self._head_name(new, rule.lhs)]
        for symbol, source in zip(map(new.symbols.__getitem__, rule.rhs), sources, strict=True):
            part = parts.body[source - 1] if source else None
            same = part and symbol.name in self.grammar.by_name
            words.append(self._slice(part.span) if part and same else symbol.spelling)
            names.append(part.name if part and part.name else words[-1])
        moved: dict[int, int | None] = {source: at for at, source in enumerate(sources, 1) if source}

        def action(part: Part, was: tuple[Names, int], at: int, positions: dict[int, int | None]) -> str:
            code = self._slice(part.span)
            written = carried(code, was, (names, at), positions.get)
            report.renumbered |= written not in (None, code)
            if written is None:
                report.stranded.add(self.grammar.source.line_of(part.span.start))
            return self.text[part.whole.start : part.span.start] + (written or code)

        for at, (symbol, source) in enumerate(zip(map(new.symbols.__getitem__, rule.rhs), sources, strict=True), 1):
            part = parts.body[source - 1] if source else None
            if symbol.helper is Helper.ACTION:
                home, home_names = self._parts(symbol.span)
                was, own = next((n, found) for n, found in enumerate(home.body, 1) if found.span == symbol.span)
                words[at - 1] = action(own, (home_names, was), at, (moved if part else {}) | {OWN: OWN})
            if part and part.name:
                words[at - 1] += f"[{part.name}]"
        tail = [f"%prec {self._slice(parts.prec)[5:].strip()}"] if parts.prec and rule.prec else []
        tail += map(self._slice, parts.notes)
        if parts.action and old:
            keeps_value = OWN if self._passes_value(new, rule, old) else None
            tail.append(action(parts.action, (old_names, len(old_names)), len(names), moved | {OWN: keeps_value}))
        elif rule.rhs and new.symbols[rule.rhs[-1]].helper and re.search(r"^<|\]$|\$", words[-1]):
            tail.append("{}")  # or the last mid-rule action would become the rule's own, with another $$
        return " ".join([*(words or [self.empty]), *tail])

    def _passes_value(self, new: Grammar, rule: Rule, old: Rule) -> bool:
        """Whether `$$` still reaches those who want it. The tail of a factored rule hands its value to nobody."""
        ours, theirs = new.symbols[rule.lhs], self.grammar.symbols[old.lhs]
        return ours.name == theirs.name or (self._tag(ours) == self._tag(theirs) and len(rule.rhs) == len(old.rhs))

    def check(self, new: Grammar, report: Report) -> None:
        """An action with `$0` needs the symbols before its nonterminal to stay as they are."""
        old = self.grammar
        if not re.search(r"[$@>](?:0|-\d)", self.text):
            return
        readers = [rule for rule in old.rules[1:] if reaches_below(self.code_of(rule))]
        users: list[list[int]] = [[rule.lhs for rule, at in uses if not at] for uses in old.uses]
        for reader in readers:
            owner = old.uses[reader.lhs][0][0].lhs if old.symbols[reader.lhs].helper else reader.lhs
            for rule, at in (use for symbol in reachable(users, owner) for use in old.uses[symbol]):
                prefix = [old.names[symbol] for symbol in rule.rhs[: at + 1]]
                heirs = ([self._base(new.symbols[s]).name for s in r.rhs] for r in new.rules if r.span == rule.span)
                if rule.number and any(names[: at + 1] != prefix for names in heirs):
                    report.stranded.add(old.line_of(reader))

    def separator(self, definition: Definition) -> str:
        found = super().separator(definition)
        return found if len(definition.alternatives) > 1 and found != " | " else "\n  | "

    def definition(self, new: Grammar, symbol: int, bodies: list[str], like: Definition) -> str:
        name, own = self._head_name(new, symbol), new.names[symbol]
        return f"{own}{f'[{name}]' * (name != own)}:\n    " + "\n  | ".join(bodies) + "\n  ;"

    # Declarations.

    def declarations(self, new: Grammar, added: list[int], gone: list[str]) -> list[Edit]:
        typed: dict[str, list[str]] = {}
        for symbol in map(new.symbols.__getitem__, added):
            if tag := self._tag(symbol):
                typed.setdefault(tag, []).append(symbol.name)
        lines = [f"%type {tag} {' '.join(names)}" for tag, names in typed.items()]
        edits = [lines_before(self.text, self.outline.rules_begin, lines)] if lines else []
        for declaration in (d for d in self.outline.declarations if d.tokens[0] in ("%type", "%nterm")):
            names = [token for token in declaration.tokens if token.type in SYMBOLS]
            tags = sum(token.type == "TAG" for token in declaration.tokens)
            if names and all(token in gone for token in names):
                start, end = declaration.span
                alone = line_start(self.text, start) == start and self.text[end : end + 1] == "\n"
                edits.append(Edit(start, end + alone, ""))
            elif tags < 2:  # or a tag might be left without a name
                spans = [token_span(token) for token in names if token in gone]
                edits += [Edit(start - (self.text[start - 1] == " "), end, "") for start, end in spans]
        return edits

    def set_prec(self, rule: Rule, name: str) -> Edit:
        parts = self._parts(rule.span)[0]
        if parts.prec:
            return Edit(*parts.prec, f"%prec {name}")
        at = parts.symbols_end
        return Edit(at, at, f" %prec {name}" + " " * (self.text[at : at + 1] not in " \t\n;"))

    def declare(self, lines: list[str], loosest: bool) -> Edit:
        levels = [found for found in self.outline.declarations if found.tokens[0] in ASSOCIATIVITY]
        if not levels or (loosest and levels[0].among_rules):
            return lines_before(self.text, self.outline.rules_begin, lines)
        if loosest:
            return lines_before(self.text, levels[0].span.start, lines)
        return lines_after(self.text, levels[-1].span.end, [line + ";" * levels[-1].among_rules for line in lines])

    def join_level(self, level: Precedence, token: Symbol) -> Edit:
        home = next(d for d in self.outline.declarations if d.span.start <= level.span.start < d.span.end)
        plain = all(found.type not in ("TAG", "INT") for found in home.tokens)  # else the token would get them too
        at = level.span.end if plain else token_span(home.tokens[0]).end
        return Edit(at, at, f" {token.spelling}")

    def select_method(self, method: str) -> list[Edit]:
        if method not in _LR_TYPES or method == self.grammar.settings.method:
            return []
        line = f"%define lr.type {_LR_TYPES[method]}"
        old = [
            d for d in self.outline.declarations if [token.value for token in d.tokens[:2]] == ["%define", "lr.type"]
        ]
        ends = [token_span(token).end for d in old[:1] for token in d.tokens if token.type != "SEMICOLON"]
        return [Edit(old[0].span.start, ends[-1], line) if old else self.declare([line], True)]
