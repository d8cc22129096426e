"""Has Lark's loader expand a grammar, and keeps track of where each symbol came from.

The loader forgets positions. So before it expands anything, a marker that knows its place is put
before each alternative and each symbol. All markers compare equal, so Lark shares helpers and drops
repeated expansions just as it would without them. This relies on Lark's internals, hence the narrow pin.
"""

from dataclasses import dataclass
from pathlib import Path
from types import FunctionType
from typing import Any

from lark import Token, Tree, load_grammar
from lark.grammar import Rule, Terminal
from lark.lexer import TerminalDef
from lark.tree import SlottedTree

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.larkfile.faults import check_quotes, check_size, located


class Marker(Terminal):
    def __init__(self, span: Span, opens: bool) -> None:
        super().__init__("@", filter_out=True)
        self.span, self.opens = span, opens


@dataclass
class Expansion:
    rules: list[Any]  # Lark's, with markers
    terminals: list[TerminalDef]
    ignored: list[str]
    places: dict[str, Span]  # of each name that the file defines or imports
    declared: set[str]  # terminals without a pattern
    definitions: list[Any]  # the trees of the file's own rules, whose tokens have positions


def span_of(tree: Tree[Token]) -> Span | None:
    tokens = list(tree.scan_values(lambda value: isinstance(value, Token)))
    return Span(min(t.start_pos or 0 for t in tokens), max(t.end_pos or 0 for t in tokens)) if tokens else None


class _Builder(load_grammar.GrammarBuilder):
    """Pairs each definition with its twin in a second parse, whose tokens still have positions."""

    def __init__(self, source: Source, import_paths: tuple[str, ...]) -> None:
        super().__init__(import_paths=list(import_paths))
        self.spans: dict[int, Span] = {}
        self.places: dict[str, Span] = {}
        self.imports: dict[str, Span] = {}
        self.twins = []
        load_grammar._parse_grammar(source.text, source.name)  # type: ignore[no-untyped-call]
        for statement in load_grammar._get_parser().parse(source.text + "\n", "start").children:  # type: ignore[no-untyped-call]
            if statement.data in ("rule", "term", "override", "extend"):
                self.twins.append(statement if statement.data in ("rule", "term") else statement.children[0])
            elif statement.data in ("import", "declare"):
                for token in statement.scan_values(lambda value: isinstance(value, Token)):
                    self.imports[token.value] = Span(token.start_pos, token.end_pos)
        self.definitions = [twin for twin in self.twins if twin.data == "rule"]
        self.twins.reverse()

    def _unpack_definition(self, tree: Any, mangle: Any) -> Any:
        name, is_term, body, *rest = super()._unpack_definition(tree, mangle)  # type: ignore[no-untyped-call]
        twin = self.twins.pop()
        token = next(child for child in twin.children if isinstance(child, Token))
        self.places.setdefault(name, Span(token.start_pos or 0, token.end_pos or 0))
        pairs = [] if is_term else [(body, twin.children[-1])]
        alternatives = set(map(id, twin.children[-1].children)) if pairs else set()
        for ours, raw in pairs:
            if (ours is body or ours.data == "value" or id(raw) in alternatives) and (span := span_of(raw)):
                self.spans[id(ours)] = span
            if ours.data != "value":
                pairs += [pair for pair in zip(ours.children, raw.children, strict=True) if isinstance(pair[0], Tree)]
        return name, is_term, body, *rest

    def place(self, name: str) -> Span:
        """Whatever was imported stands at its %import."""
        return (
            self.places.get(name)
            or self.imports.get(name)
            or self.imports.get(name.lstrip("_").split("__")[0], Span(0, 0))
        )

    def mark(self, name: str, body: Tree[Any]) -> None:
        alternatives = list(body.children)
        for alternative in alternatives:
            if alternative.data == "expansions":  # from %extend
                alternatives += alternative.children
                continue
            span = self.spans.get(id(alternative), self.place(name))
            sequence = alternative.children[0] if alternative.data == "alias" else alternative
            nodes = [sequence]
            for node in nodes:
                for index, child in enumerate(node.children):
                    if isinstance(child, Tree) and child.data == "value":
                        node.children[index] = Tree(
                            "expansion", [Marker(self.spans.get(id(child), span), False), child]
                        )
                    elif isinstance(child, Tree):
                        nodes.append(child)
            sequence.children.insert(0, Marker(span, True))


class _DistinctRule(Rule):
    __eq__ = object.__eq__
    __hash__ = object.__hash__


class _RuleSize(load_grammar.FindRuleSize):
    def _will_not_get_removed(self, sym: Any) -> bool:
        return not isinstance(sym, Marker) and super()._will_not_get_removed(sym)


class _Lowering(load_grammar.EBNF_to_BNF):
    def maybe(self, children: list[Any]) -> Any:  # type: ignore[override]
        """A marker gets no placeholder, even in a rule that keeps all its tokens."""
        size = _RuleSize(bool(self.rule_options and self.rule_options.keep_all_tokens)).transform(children[0])
        return SlottedTree("expansions", [children[0], SlottedTree("expansion", [load_grammar._EMPTY] * size)])


# Lark's compiler refuses two equal rules, whose conflict we want to show. This is the same code, but
# making rules that are never equal. Lark's own module stays untouched for other users of the process.
_compile = FunctionType(
    load_grammar.Grammar.compile.__code__, vars(load_grammar) | {"Rule": _DistinctRule, "EBNF_to_BNF": _Lowering}
)


def expand(source: Source, import_paths: tuple[str, ...] = ()) -> Expansion:
    check_quotes(source)
    with located(source):
        builder = _Builder(source, import_paths)
        builder.load_grammar(source.text, source.path or str(Path.cwd() / "grammar.lark"))
        grammar = builder.build()
        check_size(source, grammar.rule_defs, builder.place)
        for name, _, body, _ in grammar.rule_defs:
            builder.mark(name, body)
        starts = [name for name, parameters, _, _ in grammar.rule_defs if not parameters]
        if not starts:
            raise SourceError(source, Span(0, 0), "no rules found; a Lark rule looks like  start: item+")
        terminals, rules, ignored = _compile(grammar, starts, set())
    named = [name for name, _, _, _ in grammar.rule_defs] + [name for name, _ in grammar.term_defs]
    declared = {name for name, (body, _) in grammar.term_defs if body is None}
    places = {name: builder.place(name) for name in named}
    return Expansion(rules, terminals, ignored, places, declared, builder.definitions)
