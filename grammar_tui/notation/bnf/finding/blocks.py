"""Runs of rules with something else between them: parts of one grammar, a second grammar, or prose with arrows."""

from bisect import bisect_left
from collections import Counter
from itertools import pairwise

from grammar_tui.model.diagnostics import warning
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.finding.prose import Vocabulary
from grammar_tui.notation.bnf.finding.versions import Block, Rule, grammars
from grammar_tui.notation.bnf.lexeme import Kind, Line


def other_blocks(attempt: Attempt, rules: list[Rule], words: Vocabulary, dropped: list[int]) -> dict[str, list[Line]]:
    """The lines to skip, by reason."""
    blocks = _blocks(attempt, rules, dropped)
    if len(blocks) < 2:
        return {}
    defined = Counter(name for block in blocks for name in block.heads)
    stray = [_is_stray(block, words) or _is_legend(block, words, defined) for block in blocks]
    strays = [block for block, lost in zip(blocks, stray, strict=True) if lost and not all(stray)]
    for block in strays[:MOST_WARNINGS]:
        message = f"the rule for {block.rules[0][0][0].text} is skipped, since it has nothing to do with the others"
        attempt.say(warning("skipped", message, _head(block)))
    versions = grammars([block for block, lost in zip(blocks, stray, strict=True) if not lost or all(stray)], words)
    ranges = [_range(attempt, version) for version in versions]
    if len(versions) > 1:
        attempt.offer("lines", ranges)
    chosen = attempt.given.get("lines", "all") != "all"
    for version, lines in list(zip(versions, ranges, strict=True))[1:MOST_WARNINGS] if not chosen else ():
        message = f"a second grammar is skipped; --lines {lines} reads it"
        attempt.say(warning("skipped", message, _head(version[0])))
    found = {"prose": strays, "another grammar": [] if chosen else [b for version in versions[1:] for b in version]}
    return {reason: [line for b in part for line in b.lines] for reason, part in found.items() if part}


def _head(block: Block) -> Span:
    return block.rules[0][0][0].span


def _range(attempt: Attempt, blocks: list[Block]) -> str:
    whole = attempt.plain.in_file(Span(_head(blocks[0]).start, blocks[-1].rules[-1][-1][-1].end))
    return f"{attempt.source.line_of(whole.start)}-{attempt.source.line_of(whole.end - 1)}"


def _blocks(attempt: Attempt, rules: list[Rule], dropped: list[int]) -> list[Block]:
    """A block also begins where the very first left side comes back after a gap."""
    breaks = sorted(
        span.start for span, reason in attempt.skipped if reason not in ("comment", "action", "weight", "features")
    )
    blocks, in_file = [Block([rules[0]], True)], attempt.plain.in_file
    markdown = attempt.guesses["markup"].answer == "Markdown" and "part" not in attempt.guesses  # its headings part
    for before, rule in pairwise(rules):
        last, first = before[-1][-1], rule[0][0]
        start, end = in_file(Span(last.end, first.start))
        parted = bisect_left(dropped, last.line) < bisect_left(dropped, first.line)
        parted |= bisect_left(breaks, start) < bisect_left(breaks, end) or "\\end{" in attempt.source.text[start:end]
        parted |= markdown and "\n#" in attempt.source.text[start:end]
        if parted or (first.line > last.line + 1 and first.text == rules[0][0][0].text != before[0][0].text):
            blocks.append(Block([], parted))
        blocks[-1].rules.append(rule)
    return blocks


def _is_stray(block: Block, words: Vocabulary) -> bool:
    bodies = [x for rule in block.rules for x in [*rule[0][1:], *(x for line in rule[1:] for x in line)]]
    linked = any(map(words.is_used, block.heads)) or bool(words.named_heads(bodies))
    linked = linked or (
        any(x.mark == "|" for x in bodies) and (not words.quotes or any(x.kind is Kind.QUOTED for x in bodies))
    )
    angled = block.rules[0][0][0].kind is Kind.ANGLE
    marked = any(x.kind in (Kind.ANGLE, Kind.QUOTED) for x in bodies) if angled else bodies[0].mark == "::="
    marked |= (
        words.quotes_words
        and sum(x.kind is Kind.QUOTED for x in bodies) > 1
        and not any(x.mark in ("+", ",") for x in bodies)
    )
    return block.parted and not (linked or marked)


def _is_legend(block: Block, words: Vocabulary, defined: Counter[str]) -> bool:
    """As `NP => noun phrase`: plain words for names that have their rules elsewhere."""
    bodies = block.symbols
    plain = all(x.kind is Kind.WORD and x.text not in words.heads for x in bodies)
    again = sum(defined[name] > 1 for name in block.heads)
    return (
        plain
        and len(block.rules) == len(block.heads) > 2
        and again * 4 >= len(block.heads) * 3
        and len(bodies) > len(block.rules)
    )
