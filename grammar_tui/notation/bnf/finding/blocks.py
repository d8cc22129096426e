"""Runs of rules with something else between them: parts of one grammar, a second grammar, or prose with arrows."""

from bisect import bisect_left
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from grammar_tui.model.diagnostics import warning
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import MOST_WARNINGS, Attempt
from grammar_tui.notation.bnf.finding.prose import Vocabulary
from grammar_tui.notation.bnf.lexeme import Kind, Line

Rule = list[Line]


class _Block(NamedTuple):
    rules: list[Rule]
    parted: bool  # from the block before, by prose or markup and not just by blank lines or comments

    @property
    def heads(self) -> set[str]:
        return {rule[0][0].text for rule in self.rules}

    @property
    def lines(self) -> list[Line]:
        return [line for rule in self.rules for line in rule]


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
    versions = _versions([block for block, lost in zip(blocks, stray, strict=True) if not lost or all(stray)], words)
    ranges = [_range(attempt, version) for version in versions]
    if len(versions) > 1:
        attempt.offer("lines", ranges)
    chosen = attempt.given.get("lines", "all") != "all"
    for version, lines in list(zip(versions, ranges, strict=True))[1:MOST_WARNINGS] if not chosen else ():
        message = f"a second grammar is skipped; --lines {lines} reads it"
        attempt.say(warning("skipped", message, _head(version[0])))
    found = {"prose": strays, "another grammar": [] if chosen else [b for version in versions[1:] for b in version]}
    return {reason: [line for b in part for line in b.lines] for reason, part in found.items() if part}


def _head(block: _Block) -> Span:
    return block.rules[0][0][0].span


def _range(attempt: Attempt, blocks: list[_Block]) -> str:
    whole = attempt.plain.in_file(Span(_head(blocks[0]).start, blocks[-1].rules[-1][-1][-1].end))
    return f"{attempt.source.line_of(whole.start)}-{attempt.source.line_of(whole.end - 1)}"


def _blocks(attempt: Attempt, rules: list[Rule], dropped: list[int]) -> list[_Block]:
    """A block also begins where the very first left side comes back after a gap."""
    breaks = sorted(
        span.start for span, reason in attempt.skipped if reason not in ("comment", "action", "weight", "features")
    )
    blocks, in_file = [_Block([rules[0]], True)], attempt.plain.in_file
    markdown = attempt.guesses["markup"].answer == "Markdown" and "part" not in attempt.guesses  # its headings part
    for before, rule in pairwise(rules):
        last, first = before[-1][-1], rule[0][0]
        start, end = in_file(Span(last.end, first.start))
        parted = bisect_left(dropped, last.line) < bisect_left(dropped, first.line)
        parted |= bisect_left(breaks, start) < bisect_left(breaks, end) or "\\end{" in attempt.source.text[start:end]
        parted |= markdown and "\n#" in attempt.source.text[start:end]
        if parted or (first.line > last.line + 1 and first.text == rules[0][0][0].text != before[0][0].text):
            blocks.append(_Block([], parted))
        blocks[-1].rules.append(rule)
    return blocks


def _is_stray(block: _Block, words: Vocabulary) -> bool:
    bodies = [x for rule in block.rules for x in [*rule[0][1:], *(x for line in rule[1:] for x in line)]]
    linked = any(map(words.is_used, block.heads)) or bool(words.named_heads(bodies))
    linked = linked or (
        any(x.mark == "|" for x in bodies) and (not words.quotes or any(x.kind is Kind.QUOTED for x in bodies))
    )
    angled = block.rules[0][0][0].kind is Kind.ANGLE
    marked = any(x.kind in (Kind.ANGLE, Kind.QUOTED) for x in bodies) if angled else bodies[0].mark == "::="
    return block.parted and not (linked or marked)


def _is_legend(block: _Block, words: Vocabulary, defined: Counter[str]) -> bool:
    """As `NP => noun phrase`: plain words for names that have their rules elsewhere."""
    bodies = [x for rule in block.rules for x in [*rule[0][2:], *(x for line in rule[1:] for x in line)]]
    plain = all(x.kind is Kind.WORD and x.text not in words.heads for x in bodies)
    again = sum(defined[name] > 1 for name in block.heads)
    return (
        plain
        and len(block.rules) == len(block.heads) > 2
        and again * 4 >= len(block.heads) * 3
        and len(bodies) > len(block.rules)
    )


def _alternatives(block: _Block) -> set[tuple[str, ...]]:
    found = set()
    for rule in block.rules:
        body = " ".join("\n" if x.mark == "|" else x.text for x in [x for line in rule for x in line][2:])
        found |= {(rule[0][0].text, *part.split()) for part in body.split("\n")}
    return found


def _versions(blocks: list[_Block], words: Vocabulary) -> list[list[_Block]]:
    """A block that defines again what is defined starts another grammar."""
    versions, heads, said = [[blocks[0]]], blocks[0].heads, _alternatives(blocks[0])
    first, named = blocks[0].rules[0][0], _names(said)
    # More fresh starts than this are a habit, as in a treebank's rules for each sentence.
    few = sum(not block.parted for block in blocks) < 4
    users = Counter(name for block in blocks for name in _names(_alternatives(block)))
    complete = {rule[0][0].text for rule in blocks[0].rules if any(x.mark == "|" for line in rule for x in line)}
    for block in blocks[1:]:
        own, alternatives = block.heads, _alternatives(block)
        shared, repeats, opening = own & heads, len(alternatives & said), block.rules[0][0]
        restarts = opening[0].text == first[0].text and (
            opening[1].mark != first[1].mark or (opening[0].text in complete and any(x.mark == "|" for x in opening))
        )
        # What other blocks need belongs to the grammar, whatever else stands beside it.
        inside = _names(alternatives)
        needed = (
            len(versions) == 1
            and first[0].text not in own
            and any(users[name] > (name in inside) for name in own - heads)
        )
        mostly = len(shared) * 2 >= min(len(own), len(heads)) and not needed
        if (
            mostly
            and (len(shared) > 1 or repeats)
            and (block.parted or (few and (repeats > 1 or (len(shared) > 2 and opening[0].kind is not first[0].kind))))
        ) or (block.parted and restarts):
            versions.append([block])
        elif len(versions) > 1 and (shared or not any(words.is_used(name) and name in named for name in own)):
            versions[-1].append(block)
        else:
            versions[0].append(block)
            heads |= own
            said |= alternatives
            named |= _names(alternatives)
    return versions


def _names(alternatives: set[tuple[str, ...]]) -> set[str]:
    return {name for alternative in alternatives for name in alternative[1:]}
