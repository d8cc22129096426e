"""Other ways to lower the same EBNF: right-recursive, or written out in place."""

from collections.abc import Hashable, Iterable
from itertools import product
from math import prod

from grammar_tui.model.draft import Draft, DraftRule, fresh_name
from grammar_tui.model.grammar import Grammar, Helper, Symbol


def right_recursive(grammar: Grammar) -> Grammar:
    """For top-down methods: `x* → x x* | ε` and `x+ → x x*`."""
    if not any(symbol.helper in (Helper.STAR, Helper.PLUS) for symbol in grammar.symbols):
        return grammar
    draft = Draft.of(grammar)
    loops = _Loops(draft)
    stars = {key: loops.twin(key, Helper.STAR) for key in loops.keys(Helper.PLUS)}
    rules = []
    for rule in draft.rules:
        again = rule.lhs in loops.bodies and rule.rhs[:1] == (rule.lhs,)
        if rule.lhs in stars:
            if not again:
                rules.append(rule._replace(rhs=(*rule.rhs, stars[rule.lhs]), rhs_spans=(*rule.rhs_spans, rule.span)))
        elif again:
            spans = (*rule.rhs_spans[1:], rule.span)
            rules.append(rule._replace(rhs=(*rule.rhs[1:], rule.lhs), rhs_spans=spans, shape=None))
        else:
            rules.append(rule)
    draft.rules = rules
    return draft.finish(grammar.start)


def written_out(grammar: Grammar, helpers: Iterable[int], most_rules: int) -> Grammar | None:
    """Put each helper's alternatives in the rules that use it; `x*` becomes nothing or `x+`.

    None if the grammar would pass `most_rules`.
    """
    draft = Draft.of(grammar)
    for helper in sorted(helpers):
        own = [rule for rule in draft.rules if rule.lhs == helper]
        if draft.nonterminals[helper].helper is Helper.STAR:
            plus = _Loops(draft).twin(helper, Helper.PLUS)
            own = [own[-1]._replace(rhs=(plus,), rhs_spans=(own[-1].span,)), own[-1]]
        others = [rule for rule in draft.rules if rule.lhs != helper]
        if sum(prod(len(own) for s in rule.rhs if s == helper) for rule in others) > most_rules:
            return None
        draft.rules = [new for rule in others for new in substituted(rule, helper, own)]
        del draft.nonterminals[helper]
    return draft.finish(grammar.start)


def substituted(rule: DraftRule, symbol: Hashable, alternatives: list[DraftRule]) -> list[DraftRule]:
    """The rule once for each way of replacing the symbol by its alternatives."""
    if symbol not in rule.rhs:
        return [rule]
    choices = [
        [[(inner, span) for inner in option.rhs] for option in alternatives] if part == symbol else [[(part, span)]]
        for part, span in zip(rule.rhs, rule.rhs_spans, strict=True)
    ]
    bodies = ([placed for piece in choice for placed in piece] for choice in product(*choices))
    return [rule._replace(rhs=tuple(s for s, _ in body), rhs_spans=tuple(at for _, at in body)) for body in bodies]


class _Loops:
    """The left-recursive star and plus helpers of a draft, by what they repeat."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        kinds = (Helper.STAR, Helper.PLUS)
        self.bodies: dict[Hashable, list[DraftRule]] = {
            key: [] for key, symbol in draft.nonterminals.items() if symbol.helper in kinds
        }
        for rule in draft.rules:
            if rule.lhs in self.bodies and rule.rhs[:1] == (rule.lhs,):
                self.bodies[rule.lhs].append(rule._replace(rhs=rule.rhs[1:], rhs_spans=rule.rhs_spans[1:]))
        self.by_shape = {self._shape(key, draft.nonterminals[key].helper): key for key in self.bodies}
        symbols = [*draft.terminals.values(), *draft.nonterminals.values()]
        self.names, self.labels = {s.name for s in symbols}, {s.label for s in symbols}

    def _shape(self, key: Hashable, kind: Helper | None) -> Hashable:
        return kind, self.draft.nonterminals[key].lazy, tuple(tuple(body.rhs) for body in self.bodies[key])

    def keys(self, kind: Helper) -> list[Hashable]:
        return [key for key in self.bodies if self.draft.nonterminals[key].helper is kind]

    def twin(self, key: Hashable, kind: Helper) -> Hashable:
        """The star for a plus or the plus for a star, added if the grammar has none."""
        shape = self._shape(key, kind)
        if shape in self.by_shape:
            return self.by_shape[shape]
        old, sign = self.draft.nonterminals[key], "*" if kind is Helper.STAR else "+"
        name, label = (text.rstrip("*+?" if old.lazy else "*+") for text in old[:2])
        name = fresh_name(name + sign + "?" * old.lazy, self.names)
        label = fresh_name(label + sign + "?" * old.lazy, self.labels)
        if self.draft.conventions.characters:  # ABNF's signs come first
            text = "1" * (kind is Helper.PLUS) + old.spelling.removeprefix("1").removeprefix("0")
            name = label = fresh_name(text, self.names)
        twin = self.by_shape[shape] = ("twin", key)
        self.draft.nonterminals[twin] = Symbol(name, label, old.span, name, helper=kind, lazy=old.lazy)
        bodies = self.bodies[twin] = [body._replace(lhs=twin) for body in self.bodies[key]]
        self.draft.rules += [b._replace(rhs=(twin, *b.rhs), rhs_spans=(b.span, *b.rhs_spans)) for b in bodies]
        self.draft.rules += bodies if kind is Helper.PLUS else [DraftRule(twin, (), old.span, ())]
        return twin
