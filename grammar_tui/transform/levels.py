"""A nonterminal for each level of precedence.

A prefix operator that binds more loosely than a binary one can still stand to its right, as in `2 ^ -3`.
To keep such sentences, each level also knows which prefix operators may be open at its right edge.

E → E + E | E * E | n, with both operators to the left and * the tighter, becomes three layers:
E → E + T | T, T → T * F | F and F → n, under fresh names.
"""

from dataclasses import dataclass

from grammar_tui.model.draft import DraftRule
from grammar_tui.model.grammar import Associativity, Grammar, Rule
from grammar_tui.properties.digraph import reachable
from grammar_tui.transform.rewriter import Key, Rewriter, made, spliced

# The usual order, loosest first, for operators that have no declaration.
_USUAL: list[tuple[Associativity, str]] = [
    ("left", "; ,"),
    ("right", "= := += -= *= /= <- assign"),
    ("right", "? : -> => → ⇒ implies"),
    ("left", "|| or ∨"),
    ("left", "&& and ∧"),
    ("left", "|"),
    ("left", "&"),
    ("left", "== != <> eq ne"),
    ("left", "< > <= >= lt gt le ge"),
    ("left", "<< >>"),
    ("left", "+ - plus minus add sub"),
    ("left", ""),  # any other
    ("left", "* / % × ÷ times star mul mult div divide slash mod"),
    ("right", "^ ** ↑ pow power"),
    ("left", ". ( ["),
]
OTHER_LEVEL = next(level for level, (_, signs) in enumerate(_USUAL) if not signs)
# A level with a fraction lies between two whole ones.
PREFIX_LEVEL = len(_USUAL) - 2.5  # tighter than a product, looser than a power
JUXTAPOSITION_LEVEL = OTHER_LEVEL + 0.5  # E → E E is just looser than a product
LOOSEST_LEVEL, TIGHTEST_LEVEL = 0, 1e6
POSTFIX_STEP = 0.25  # above the tightest binary operator
JUST_TIGHTER = 0.01  # less than the gap between any two levels

Rank = tuple[float, Associativity]


def usual_rank(grammar: Grammar, terminal: int) -> Rank:
    symbol = grammar.symbols[terminal]
    texts = {symbol.name.lower(), symbol.pattern.value.lower() if symbol.pattern else ""}
    return next(
        ((n, side) for n, (side, signs) in enumerate(_USUAL) if texts & set(signs.split())), (OTHER_LEVEL, "left")
    )


def shape_of(rule: Rule) -> tuple[bool, bool]:
    """Whether the rule has its own left side as an operand on the left, and on the right."""
    return (rule.rhs[0] == rule.lhs, rule.rhs[-1] == rule.lhs) if len(rule.rhs) > 1 else (False, False)


def operator_of(grammar: Grammar, rule: Rule) -> int | None:
    return next((symbol for symbol in rule.rhs if grammar.is_terminal(symbol)), None)


@dataclass
class _Operator:
    rule: DraftRule
    left: bool
    right: bool
    level: float
    side: Associativity

    @property
    def operand_level(self) -> float:
        """The loosest level that may stand unbracketed in its right operand."""
        return self.level if self.side in ("right", "precedence") else self.level + JUST_TIGHTER


def _operators(rewriter: Rewriter, grammar: Grammar, key: int, guess: bool) -> list[_Operator]:
    rules = [rule for rule in grammar.rules_of[key] if any(shape_of(rule))]
    declared = not guess or any(grammar.precedence_of(rule) for rule in rules)
    found = []
    for rule in rules:
        (left, right), token = shape_of(rule), operator_of(grammar, rule)
        own = grammar.precedence_of(rule)
        if left and not rule.prec and token is not None:
            own = grammar.symbols[token].precedence or own
        # What shifting at every conflict comes to.
        rank: Rank = (LOOSEST_LEVEL, "right") if right else (TIGHTEST_LEVEL, "left")
        if own:
            rank = (own.level, own.associativity)
        elif not declared and right and not left:
            rank = (PREFIX_LEVEL, "right")
        elif not declared and right:
            rank = (JUXTAPOSITION_LEVEL, "left") if token is None else usual_rank(grammar, token)
        found.append(_Operator(DraftRule(*rule[1:])._replace(prec=None), left, right, *rank))
    binary = max((o.level for o in found if o.left and o.right), default=0)
    for postfix in (o for o in found if not o.right and o.level <= binary):
        rewriter.note(
            f"{rewriter.spell(postfix.rule.rhs)} is made to bind tighter than the binary operators, so that no "
            "sentence is lost."
        )
        postfix.level = binary + POSTFIX_STEP
    return found


def precedence_levels(rewriter: Rewriter, only: Key = None, guess: bool = False) -> None:
    """With `guess`, operators that have no declarations get the usual order."""
    view = rewriter.view()
    grammar = view.sets.grammar
    for number in grammar.nonterminals:
        key, rules = view.keys[number], grammar.rules_of[number]
        shapes = [shape_of(rule) for rule in rules]
        ranked = guess or any(grammar.precedence_of(rule) for rule in rules if any(shape_of(rule)))
        if only in (None, key) and ranked and any(left for left, _ in shapes) and any(right for _, right in shapes):
            operators = _operators(rewriter, grammar, number, guess)
            for operator in operators:
                operator.rule = operator.rule._replace(rhs=tuple(view.keys[symbol] for symbol in operator.rule.rhs))  # type: ignore[call-overload]
            operands = [rule for rule, shape in zip(rewriter.rules[key], shapes, strict=True) if not any(shape)]
            _Layers(rewriter, key, operators, operands).build()
            if outer := _ends_in(grammar, number):
                rewriter.note(
                    f"{grammar.show(outer)} also ends in {rewriter.label(key)}, so the declarations stay for it."
                )
            elif not guess:
                _forget_precedence(rewriter, operators)


def _ends_in(grammar: Grammar, key: int) -> Rule | None:
    """A rule with a precedence that is no operator of this nonterminal, and yet can end in it."""
    lasts = grammar.last_symbols
    others = (
        r for r in grammar.rules if r.rhs and grammar.precedence_of(r) and not (r.lhs == key and any(shape_of(r)))
    )
    inside = reachable(lasts, key)
    return next((rule for rule in others if rule.lhs in inside and key in reachable(lasts, rule.rhs[-1])), None)


def _forget_precedence(rewriter: Rewriter, operators: list[_Operator]) -> None:
    """A token's declaration stays only while a rule that was not rewritten uses the token."""
    places = {operator.rule.span for operator in operators}
    others = {
        key
        for rules in rewriter.rules.values()
        for rule in rules
        if rule.span not in places and len(rule.rhs) > 1
        for key in rule.rhs
    }
    for key in {key for operator in operators for key in operator.rule.rhs} - others:
        if key in rewriter.draft.terminals:
            rewriter.draft.terminals[key] = rewriter.draft.terminals[key]._replace(precedence=None)


class _Layers:
    def __init__(self, rewriter: Rewriter, key: Key, operators: list[_Operator], operands: list[DraftRule]) -> None:
        self.rewriter, self.key, self.operators, self.operands = rewriter, key, operators, operands
        self.levels = sorted({operator.level for operator in operators if operator.left})
        self.prefixes = [operator for operator in operators if not operator.left]
        self.layers: dict[tuple[int, tuple[int, ...]], Key] = {(0, tuple(range(len(self.prefixes)))): key}
        self.queue = list(self.layers)

    def layer(self, level: float, prefixes: tuple[int, ...]) -> Key:
        place = (sum(other < level for other in self.levels), prefixes)
        if place not in self.layers:
            self.layers[place] = self.rewriter.fresh(self.key, "")
            self.queue.append(place)
        return self.layers[place]

    def build(self) -> None:
        changes: dict[Key, list[DraftRule]] = {}
        for index, prefixes in self.queue:
            key = self.layers[index, prefixes]
            if index == len(self.levels):
                changes[key] = [*(self._placed(self.prefixes[n], prefixes) for n in prefixes), *self.operands]
            else:
                own = [o for o in self.operators if o.left and o.level == self.levels[index]]
                rules = [self._placed(operator, prefixes) for operator in own]
                changes[key] = [*rules, made(key, self.layer(self.levels[index] + JUST_TIGHTER, prefixes))]
        signs = [
            " ".join(
                self.rewriter.spell(o.rule.rhs[1 : len(o.rule.rhs) - o.right])
                for o in self.operators
                if o.left and o.level == level
            )
            for level in self.levels
        ]
        name = self.rewriter.label(self.key)
        self.rewriter.change(
            f"{name} gets a nonterminal for each level, loosest first: {', then '.join(signs)}.", changes
        )

    def _placed(self, operator: _Operator, prefixes: tuple[int, ...]) -> DraftRule:
        rule, size = operator.rule, len(operator.rule.rhs)
        if operator.left:
            # Only a prefix operator that is finished before this one comes may end the left operand.
            finished_prefixes = tuple(
                n for n, prefix in enumerate(self.prefixes) if prefix.operand_level > operator.level
            )
            same_level = operator.side == "left" or not operator.right
            rule = spliced(rule, 0, 1, self.layer(operator.level + JUST_TIGHTER * (not same_level), finished_prefixes))
        return spliced(rule, size - 1, size, self.layer(operator.operand_level, prefixes)) if operator.right else rule
