"""Reads one `.g4` file."""

from functools import lru_cache
from typing import Literal

from grammar_tui.model.progress import collector_paused
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.antlr.syntax.scanner import literal_value, words
from grammar_tui.notation.antlr.syntax.tree import (
    DEFAULT_MODE,
    Alternative,
    Atom,
    Block,
    CharSet,
    Code,
    Command,
    Element,
    File,
    Name,
    Not,
    Option,
    Range,
    Ref,
    Rule,
    Text,
    Wildcard,
)
from grammar_tui.notation.cursor import Cursor, Word

MAX_NESTING = 60
_BEGINS_ELEMENT = frozenset(("NAME", "TEXT", "SET", "CODE", "ARGUMENTS", "(", "~", "."))
_MODIFIERS = ("public", "private", "protected")


@lru_cache(maxsize=16)  # the lexer asks for the same files again, and so does each edit
def read_file(source: Source) -> File:
    with collector_paused():
        return _Reader(source, words(source)).file()


class _Reader(Cursor):
    in_token = False

    def since(self, first: Word) -> Span:
        return Span(first.span.start, self.last.span.end)

    def name(self, wanted: str) -> Name:
        word = self.need(wanted, "NAME")
        return Name(word.text, word.span)

    def file(self) -> File:
        kind: Literal["combined", "lexer", "parser"]
        kind = "lexer" if self.take("lexer") else "parser" if self.take("parser") else "combined"
        self.need("a first line such as grammar Name;", "grammar")
        name = self.name("the grammar's name")
        self.need("; after the grammar's name", ";")
        options, imports, actions = list[Option](), list[Name](), list[Name]()
        listed: dict[str, list[Name]] = {"tokens": [], "channels": []}
        while word := self.take("options", "import", "tokens", "channels", "@"):
            if word.kind == "options":
                options += self.options()
            elif word.kind == "import":
                imports += self.imports()
            elif word.kind == "@":
                actions.append(self.named_action(word))
            elif word.kind == "channels" and kind != "lexer":
                raise self.fault(word, "only a lexer grammar can declare channels")
            else:
                listed[word.kind] += self.names()
        modes, rules = self.rules(kind)
        tokens, channels = map(tuple, listed.values())
        return File(self.source, kind, name, (*options,), (*imports,), tokens, channels, (*actions,), modes, rules)

    def rules(self, kind: str) -> tuple[tuple[Name, ...], tuple[Rule, ...]]:
        modes, rules = list[Name](), dict[str, Rule]()
        while self.next.kind != "END":
            if word := self.take("mode"):
                if kind != "lexer":
                    raise self.fault(word, "only a lexer grammar can have modes")
                modes.append(self.name("the mode's name"))
                self.need("; after the mode's name", ";")
                continue
            rule = self.rule(modes[-1].text if modes else DEFAULT_MODE)
            word = Word("NAME", rule.name, rule.name_span)
            if earlier := rules.get(rule.name):
                line = self.source.line_of(earlier.span.start)
                raise self.fault(word, f"{rule.name} is already defined, on line {line}")
            if kind == ("parser" if rule.is_token else "lexer"):
                other = "lexer" if rule.is_token else "parser"
                raise self.fault(word, f"by its first letter {rule.name} is a {other} rule, in a {kind} grammar")
            if rule.name == "EOF":
                raise self.fault(word, "EOF is ANTLR's own name for the end of the text")
            rules[rule.name] = rule
        return tuple(modes), tuple(rules.values())

    def options(self) -> list[Option]:
        found = []
        while not self.take("}"):
            first = self.need("an option, or }", "NAME")
            self.need("= after the option's name", "=")
            found.append(Option(first.text, self.value(), self.since(first)))
            self.need("; after the option", ";")
        return found

    def value(self) -> str:
        first = self.need("a value", "NAME", "TEXT", "NUMBER", "CODE")
        while first.kind == "NAME" and self.take("."):
            self.name("a name")
        return first.text[1:-1] if first.kind == "TEXT" else self.source.slice(self.since(first))

    def element_options(self) -> tuple[Option, ...]:
        found: list[Option] = []
        if self.take("<"):
            while not self.take(">"):
                if found:
                    self.need(", or >", ",")
                first = self.next
                found.append(Option(self.value(), self.value() if self.take("=") else "", self.since(first)))
        return tuple(found)

    def imports(self) -> list[Name]:
        found: list[Name] = []
        while not found or self.take(","):
            name = self.name("a grammar's name")
            found.append(self.name("a grammar's name") if self.take("=") else name)
        self.need("; after the imports", ";")
        return found

    def names(self) -> list[Name]:
        found = []
        while not self.take("}"):
            found.append(self.name("a name, or }"))
            if self.next.kind != "}":
                self.need(", or }", ",")
        return found

    def named_action(self, first: Word) -> Name:
        name = self.need("the action's name", "NAME", "lexer", "parser").text
        if self.take("::"):
            name += "::" + self.name("the action's name").text
        self.need("code in braces", "CODE")
        return Name(name, self.since(first))

    def rule(self, mode: str) -> Rule:
        first = self.next
        while self.next.text in _MODIFIERS and self.words[self.at + 1].kind in ("NAME", "fragment"):
            self.at += 1
        fragment = self.take("fragment")
        name = self.name("a rule")
        self.in_token = name.text[0].isupper()
        if fragment and not self.in_token:
            raise self.fault(fragment, "only a lexer rule, whose name begins with a capital, can be a fragment")
        options, code = list[Option](), list[Span]()
        parts = ("options",) if self.in_token else ("options", "ARGUMENTS", "returns", "locals", "throws", "@")
        while word := self.take(*parts):
            if word.kind == "options":
                options += self.options()
                continue
            if word.kind == "@":
                self.named_action(word)
            elif word.kind == "throws":
                self.value()
                while self.take(","):
                    self.value()
            elif word.kind != "ARGUMENTS":
                self.need(f"[…] after {word.kind}", "ARGUMENTS")
            code.append(self.since(word))
        colon = self.need(f": after {name.text}", ":")
        alternatives = self.alternatives(0)
        if self.next.kind == ":" and self.last.kind == "NAME":
            raise self.fault(self.last, f"the rule {name.text} lacks its ; before {self.last.text}")
        body = Span(colon.span.end, self.need(f"; at the end of {name.text}", ";").span.start)
        while word := self.take("catch", "finally"):
            if word.kind == "catch":
                self.need("[…] after catch", "ARGUMENTS")
            self.need("code in braces", "CODE")
            code.append(self.since(word))
        rest = (self.source, bool(fragment), mode, tuple(options), tuple(code))
        return Rule(name.text, name.span, self.since(first), body, alternatives, *rest)

    def alternatives(self, depth: int) -> tuple[Alternative, ...]:
        found = [self.alternative(depth)]
        while self.take("|"):
            found.append(self.alternative(depth))
        return tuple(found)

    def alternative(self, depth: int) -> Alternative:
        first, elements, label, commands = self.next, [], None, list[Command]()
        options = self.element_options() if first.kind == "<" else ()
        while self.words[self.at].kind in _BEGINS_ELEMENT:
            elements.append(self.element(depth))
        end = self.last.span.end
        span = Span(elements[0].span.start if elements else end, end)
        if word := self.take("#", "->"):
            if depth or self.in_token != (word.kind == "->"):
                what = "a label ends an alternative of a parser" if word.kind == "#" else "a command ends a lexer"
                raise self.fault(word, f"{what} rule, outside any parentheses")
            if word.kind == "#":
                label = self.name("the alternative's label")
            while word.kind == "->" and (not commands or self.take(",")):
                commands.append(self.command())
        whole = span if self.next is first else self.since(first)
        return Alternative(tuple(elements), span, whole, options, label, tuple(commands))

    def command(self) -> Command:
        first, argument = self.need("a command such as skip", "NAME", "mode"), ""
        if self.take("("):
            argument = self.need("a name or a number", "NAME", "NUMBER").text
            self.need(")", ")")
        # ANTLR finds Skip and Channel too, among its target's templates.
        return Command(first.text[0].lower() + first.text[1:], argument, self.since(first))

    def element(self, depth: int) -> Element:
        first, label = self.next, ""
        if first.kind == "NAME" and self.words[self.at + 1].kind in ("=", "+="):
            label = first.text
            self.at += 2
        atom = self.atom(depth)
        options = self.element_options() if self.next.kind == "<" else ()
        suffix = None if isinstance(atom, Code) else self.take("?", "*", "+")
        greedy = not (suffix and self.take("?"))
        return Element(atom, self.since(first), suffix.kind if suffix else "", greedy, label, options)

    def atom(self, depth: int) -> Atom:
        first = self.take("(", "~", ".", "CODE")
        if first is None:
            member = self.member()
            if isinstance(member, Ref) and not member.is_token:
                self.take("ARGUMENTS")
            return member
        if first.kind == ".":
            return Wildcard(first.span)
        if first.kind == "CODE":
            return Code(bool(self.take("?")), self.since(first))
        if first.kind == "~":
            members, several = list[Ref | Text | Range | CharSet](), self.take("(")
            while not members or (several and self.take("|")):
                members.append(self.member())
                if several:
                    self.element_options()
            if several:
                self.need("| or ), since ~ takes only single tokens or characters", ")")
            return Not(tuple(members), self.since(first))
        if depth >= MAX_NESTING:
            raise self.fault(first, f"nested deeper than the limit of {MAX_NESTING}")
        if self.next.kind in ("options", "@", ":"):
            while word := self.take("options", "@"):
                _ = self.options() if word.kind == "options" else self.named_action(word)
            self.need(": after the block's options", ":")
        alternatives = self.alternatives(depth + 1)
        self.need(f") for the ( on line {self.source.line_of(first.span.start)}", ")")
        return Block(alternatives, self.since(first))

    def member(self) -> Ref | Text | Range | CharSet:
        if self.next.kind == "ARGUMENTS":
            raise self.fault(self.next, "a set of characters can stand only in a lexer rule")
        word = self.need("a name, a literal or a set", "NAME", "TEXT", "SET")
        if word.kind == "NAME":
            if self.in_token and not word.text[0].isupper() and self.next.kind != ":":
                raise self.fault(word, f"a lexer rule cannot use the parser rule {word.text}")
            return Ref(word.text, word.span)
        if word.kind == "SET":
            return CharSet(word.text, word.span)
        first = literal_value(self.source, word)
        if not self.take(".."):
            return Text(word.text, first, word.span)
        last = literal_value(self.source, self.need("a literal after ..", "TEXT"))
        word = word._replace(span=self.since(word))
        if not self.in_token:
            raise self.fault(word, "a range can stand only in a lexer rule")
        if len(first) != 1 or len(last) != 1:
            raise self.fault(word, "each end of a range must be one character")
        if first > last:
            raise self.fault(word, "this range is empty")
        return Range(ord(first), ord(last), word.span)
