"""Makes an instance of each parameterized or anonymous rule for each list of arguments that it is used with."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import count, shorten
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.menhir.standard import standard_library
from grammar_tui.notation.menhir.tree import SIGNS, Actual, Branch, Definition

MAX_DEPTH = 100  # of the arguments of an instance
MAX_NAME = 5_000
MAX_USES = 500_000  # of symbols, in all the instances
LONGEST_ANONYMOUS = 48


class Production(NamedTuple):
    branch: Branch
    rhs: tuple["Term", ...]
    spans: tuple[Span, ...]  # the symbols that an inlined rule brings all have the span of its use
    prec: tuple[str, Span] | None = None


@dataclass(eq=False, slots=True)
class Term:
    """A token, a nonterminal, or a parameterized rule that is passed on without its arguments."""

    name: str
    label: str
    span: Span  # for one of the library, the name or the sign in its first use
    definition: Definition | None = None
    standard: bool = False
    arguments: dict[str, "Term"] = field(default_factory=dict)
    depth: int = 0
    productions: list[Production] = field(default_factory=list)

    @property
    def inline(self) -> bool:
        return bool(self.definition and self.definition.inline)

    @property
    def wanted(self) -> int:
        """How many arguments it lacks."""
        return len(self.definition.parameters) - len(self.arguments) if self.definition else 0


def actuals(branches: list[Branch]) -> Iterator[Actual]:
    """Those inside others too."""
    pending = [producer.actual for branch in branches for producer in branch.producers]
    for actual in pending:
        yield actual
        pending += [*actual.arguments, *(p.actual for branch in actual.branches for p in branch.producers)]


class Expansion:
    def __init__(
        self,
        source: Source,
        rules: dict[str, Definition],
        token: Callable[[Word], str | None],
        declared: Iterable[str],
    ) -> None:
        """`token` gives the name of the token that a word stands for."""
        self.source, self.token, self.declared = source, token, declared
        self.own = {name: Term(name, name, found.name.span, found) for name, found in rules.items()}
        self.library = {name: Term(name, name, Span(0, 0), found, True) for name, found in standard_library().items()}
        self.nonterminals = [term for term in self.own.values() if not term.wanted]
        self.uses: dict[Term, dict[Actual, None]] = {}  # where the file applies a rule to get each instance
        self._known: dict[Hashable, Term] = {}
        self._mentioned: dict[Actual, set[str]] = {}
        self._alike: Counter[str] = Counter()
        self._waiting: set[Term] = set()  # instances that so far are only arguments, and may never be needed
        self._work = 0
        for term in self.nonterminals:
            assert term.definition
            term.productions = [self._production(term, branch) for branch in term.definition.branches]

    def _production(self, home: Term, branch: Branch) -> Production:
        rhs, spans = [], []
        for actual, _ in branch.producers:
            rhs.append(self._term(home, actual))
            spans.append(home.span if home.standard else actual.span)
            if rhs[-1].wanted:
                raise self._arity(spans[-1], rhs[-1], 0)
            if rhs[-1] in self._waiting:
                self._waiting.remove(rhs[-1])
                self.nonterminals.append(rhs[-1])
        word = branch.prec
        given = word and home.arguments.get(word.text)
        prec = word and (given.name if given else self.token(word) or word.text, word.span)
        return Production(branch, tuple(rhs), tuple(spans), prec)

    def _arity(self, span: Span, term: Term, given: int) -> SourceError:
        takes = count(term.wanted, "argument") if term.wanted else "no arguments"
        return SourceError(self.source, span, f"{term.label} takes {takes}, but has {given or 'none'} here")

    def _term(self, home: Term, actual: Actual) -> Term:
        span = home.span if home.standard else actual.span
        self._work += 1
        if not self._work & 1023:
            report("symbols expanded", self._work)
        if self._work > MAX_USES:
            raise SourceError(self.source, span, f"expanding the rules passes the limit of {MAX_USES:,} symbols here")
        if actual.branches:
            return self._anonymous_rule(home, actual)
        head = self._named(home, actual.head)
        if not actual.arguments:
            return head
        if len(actual.arguments) != head.wanted:
            raise self._arity(span, head, len(actual.arguments))
        arguments = [self._term(home, argument) for argument in actual.arguments]
        key = (head, *arguments)
        if key not in self._known:
            self._known[key] = self._instance(
                head, arguments, actual.head, home.span if home.standard else actual.head.span
            )
        if not home.standard:
            self.uses.setdefault(self._known[key], {})[actual] = None
        return self._known[key]

    def _named(self, home: Term, word: Word) -> Term:
        name = SIGNS.get(word.text, word.text)
        if found := home.arguments.get(name) or (None if home.standard else self.own.get(name)):
            return found
        if not home.standard and (token := self.token(word)):
            return self._known.setdefault(token, Term(token, token, word.span))
        if name in self.library:
            return self.library[name]
        if word.kind == "alias":
            raise SourceError(self.source, word.span, f"no token has the alias {name}")
        close = get_close_matches(name, [*self.own, *self.library, *self.declared], 1)
        advice = f"add  %token {name}" if name[0].isupper() else "a rule from another file must be pasted in"
        message = (
            f"{name} has no rule and is not declared as a token; {f'did you mean {close[0]}?' if close else advice}"
        )
        raise SourceError(self.source, word.span, message)

    def _instance(self, head: Term, arguments: list[Term], word: Word, span: Span) -> Term:
        assert head.definition
        callee, shown = head.name, arguments
        if head.standard and callee == "loption" and arguments[0].name.startswith("separated_nonempty_list("):
            callee, shown = "separated_list", list(arguments[0].arguments.values())
        name, label = (f"{callee}({', '.join(getattr(term, how) for term in shown)})" for how in ("name", "label"))
        if word.kind in SIGNS and (arguments[0].arguments or " " not in arguments[0].label):
            label = arguments[0].label + word.text
        bound = {parameter.text: term for parameter, term in zip(head.definition.parameters, arguments, strict=True)}
        place = span if head.standard else head.span
        return self._added(Term(name, label, place, head.definition, head.standard, bound), span)

    def _anonymous_rule(self, home: Term, actual: Actual) -> Term:
        """It is inlined, and has as parameters those of the rule around it that it uses."""
        if actual not in self._mentioned:
            inner = [actual, *actuals(actual.branches)]
            precs = (branch.prec.text for found in inner for branch in found.branches if branch.prec)
            self._mentioned[actual] = {*precs, *(found.head.text for found in inner if not found.branches)}
        bound = {name: term for name, term in home.arguments.items() if name in self._mentioned[actual]}
        key = (actual, *bound.values())
        if key not in self._known:
            rows = (" ".join(self._term(home, p.actual).label for p in b.producers) or "ε" for b in actual.branches)
            name = shorten(" | ".join(rows), LONGEST_ANONYMOUS)
            rule = Definition(actual.head, actual.span, [actual.head] * len(bound), actual.branches, inline=True)
            self._known[key] = self._added(Term(name, name, actual.span, rule, False, bound), actual.span)
        return self._known[key]

    def _added(self, term: Term, use: Span) -> Term:
        term.depth = 1 + max((argument.depth for argument in term.arguments.values()), default=0)
        if term.depth > MAX_DEPTH or len(term.name) > MAX_NAME:
            message = f"expanding this never ends: its arguments keep growing, as in {shorten(term.label, 60)}"
            raise SourceError(self.source, use, message)
        if not term.inline:  # two anonymous rules may read alike
            self._alike[term.name] += 1
            if (same := self._alike[term.name]) > 1:
                term.name, term.label = f"{term.name}·{same}", f"{term.label}·{same}"
        self._waiting.add(term)
        return term
