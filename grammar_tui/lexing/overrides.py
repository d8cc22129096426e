"""--token and --ignore: the user's own regexes, laid over any lexer."""

import re
import warnings
from difflib import get_close_matches
from re import _parser
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED, Context, Lexer, LexRule, Offer, Setting, stray_end
from grammar_tui.lexing.names import Names
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch, watchdog
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span

_WILD = re.compile(r"\\[wdSp]|\[[^\]]*-|\[\^|\[\[:|(?<!\\)[.*+]|\{\w\w")


class Override(NamedTuple):
    kind: int  # a terminal, or IGNORED
    regex: re.Pattern[str]
    rule: LexRule


def overrides_of(lexer: Lexer) -> list[Override]:
    """In the order that settles ties."""
    found = []
    for name, pattern in lexer.options.tokens:
        source = Source("--token", f"{name}={pattern}")
        found.append(_override(_terminal(lexer.names, name, source), source, len(name) + 1))
    return found + [_override(IGNORED, Source("--ignore", pattern), 0) for pattern in lexer.options.ignore]


def _terminal(names: Names, name: str, source: Source) -> int:
    grammar, terminal = names.grammar, names.lookup(name)
    if terminal != UNKNOWN:
        return terminal
    if name in grammar.by_name and not grammar.is_terminal(grammar.by_name[name]):
        message = f"{name} is a nonterminal, and only a terminal can have a regex"
    else:
        folded = {known.casefold(): known for known in reversed(names.exact)}
        close = get_close_matches(name.casefold(), folded, 1, 0.5)
        message = f"the grammar has no terminal {name}" + (f"; did you mean {folded[close[0]]}?" if close else "")
    raise SourceError(source, Span(0, len(name)), message)


def _override(kind: int, source: Source, start: int) -> Override:
    pattern, whole = source.text[start:], Span(start, len(source.text))
    try:
        with warnings.catch_warnings(action="ignore"):
            regex, shortest = re.compile(pattern), _parser.parse(pattern).getwidth()[0]
    except re.error as error:
        at = start + (error.pos or 0)
        raise SourceError(source, Span(at, at + 1), f"/{pattern}/ is no regular expression: {error.msg}") from None
    except (OverflowError, RecursionError):
        raise SourceError(source, whole, "the regular expression is too large") from None
    if not shortest:
        raise SourceError(source, whole, f"/{pattern}/ can match the empty string; make it take a character at least")
    if posix := re.search(r"\[:[a-z]+:\]", pattern):
        at = start + posix.start()
        raise SourceError(source, Span(at, at + 1), f"Python's regexes lack {posix[0]}; write a range, such as a-z")
    return Override(kind, regex, LexRule(f"{source.name} {source.text}"))


def with_overrides(lexer: Lexer) -> Lexer:
    if lexer.takes_overrides or not (lexer.options.tokens or lexer.options.ignore):
        return lexer
    return Overruled(lexer)


class Overruled(Lexer):
    """The longest of the options' matches and the lexer's own. On a tie a keyword wins, and then an option."""

    def __init__(self, inner: Lexer) -> None:
        super().__init__(Setting(inner.grammar, inner.names, inner.context, inner.options))
        self.inner, self.exact, self.notes = inner, inner.exact, inner.notes
        self.overrides = overrides_of(inner)
        self.replaced = {override.kind for override in self.overrides} - {IGNORED}
        self._inside = {0: False}

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        own = self.inner.offers(text, position, watch, mode)
        given = []
        for kind, regex, rule in self.overrides:
            if match := watch.match(regex, text, position):
                # Where the lexer's rule would have made this token, its change of mode still happens.
                after = next((offer.mode for offer in own if offer.kind == kind != IGNORED), mode)
                given.append(Offer(match.end(), kind, rule, after))
        if given and self._inside_a_token(mode, watch):
            given = [offer for offer in given if any(offer.kind == other.kind != IGNORED for other in own)]
        own = [offer for offer in own if offer.kind not in self.replaced]
        keywords = [offer for offer in own if given and self._is_keyword(offer, text[position : offer.end])]
        return keywords + given + [offer for offer in own if offer not in keywords]

    def _inside_a_token(self, mode: int, watch: Watch) -> bool:
        """Whether the mode is one for a comment or a string: unlike the first, it makes no token of a word."""
        if mode not in self._inside:
            here, usually = ([self._longest(probe, watch, m) for probe in ("x 1", "1 x")] for m in (mode, 0))
            runs_on = all(offer and (offer.kind == IGNORED or offer.end > 1) for offer in here)
            self._inside[mode] = runs_on and [o and o.rule for o in here] != [o and o.rule for o in usually]
        return self._inside[mode]

    def _longest(self, text: str, watch: Watch, mode: int) -> Offer | None:
        return max(self.inner.offers(text, 0, watch, mode), key=lambda offer: offer.end, default=None)

    def _is_keyword(self, offer: Offer, text: str) -> bool:
        """Whether its rule spells out the word, or its terminal is named after it."""
        if offer.kind < 0 or not text.isidentifier():
            return False
        named = text.casefold() in self.grammar.symbols[offer.kind].spelling.casefold().split("_")
        return (named and len(text) > 1) or not _WILD.search(re.sub(r"^<.*?>", "", offer.rule.pattern))

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        if loser.end == winner.end and any(winner.rule == override.rule for override in self.overrides):
            return "an option wins a tie"
        return self.inner.why_lost(loser, winner)

    def cut(self, source: Source) -> Tokens:
        tokens, text, position, mode = Tokens(source, notes=list(self.notes)), source.text, 0, 0
        context = self.context()
        tried: set[int] = set()  # the modes at this position, since a rule may take no text
        opened: tuple[int, int] | None = None  # where a string began that several rules assemble, and the mode
        with watchdog(tokens) as watch:
            while position < len(text):
                watch.reach(position)
                tried.add(mode)
                found = [o for o in self.offers(text, position, watch, mode) if o.end > position or o.mode not in tried]
                end, kind, _, after = _best(found, context) or (stray_end(text, position), UNKNOWN, None, mode)
                inside = self._inside_a_token(after, watch)
                if kind != IGNORED:
                    whole = opened and not inside and not text[position:end].isspace()
                    start, began = opened if opened and whole else (position, mode)
                    tokens.add(kind, start, end)
                    tokens.modes.append(began)
                    context.feed(kind)
                if kind != IGNORED or not inside:
                    opened = None
                elif not self._inside_a_token(mode, watch):
                    opened = position, mode
                if end > position:
                    tried.clear()
                position, mode = end, after
        return check_length(tokens)


def _best(offers: list[Offer], context: Context) -> Offer | None:
    """One rule may give several terminals: then the first that the parser can take."""
    best = max(offers, key=lambda offer: offer.end, default=None)
    if best is None or best.kind < 0 or context.allowed >> best.kind & 1:
        return best
    given = best.rule.source is None
    same = (o for o in offers if o.end == best.end and (o.rule == best.rule or (given and o.rule.source is None)))
    return next((offer for offer in same if offer.kind >= 0 and context.allowed >> offer.kind & 1), best)
