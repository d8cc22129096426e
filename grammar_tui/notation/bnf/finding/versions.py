"""Which runs of rules belong to one grammar, where a file holds several grammars or several versions of one."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple

from grammar_tui.notation.bnf.finding.prose import Vocabulary
from grammar_tui.notation.bnf.lexeme import Line

Rule = list[Line]


class Block(NamedTuple):
    rules: list[Rule]
    parted: bool  # from the block before, by prose or markup and not just by blank lines or comments

    @property
    def heads(self) -> set[str]:
        return {rule[0][0].text for rule in self.rules}

    @property
    def symbols(self) -> Line:
        return [x for rule in self.rules for x in [*rule[0][2:], *(x for line in rule[1:] for x in line)]]

    @property
    def lines(self) -> list[Line]:
        return [line for rule in self.rules for line in rule]


def grammars(blocks: list[Block], words: Vocabulary) -> list[list[Block]]:
    edges = [0, *_fresh_starts(blocks, words), len(blocks)]
    return [version for start, end in pairwise(edges) for version in _versions(blocks[start:end], words)]


def _fresh_starts(blocks: list[Block], words: Vocabulary) -> list[int]:
    """The places at which the rules above and those below need nothing of each other, and yet overlap."""
    defined: dict[str, list[int]] = defaultdict(list)
    used: dict[str, list[int]] = defaultdict(list)
    users: dict[str, set[str]] = defaultdict(set)
    for place, block in enumerate(blocks):
        symbols = block.symbols
        for head, *body in ([x for line in rule for x in line] for rule in block.rules):
            for name in words.named_heads(body):
                users[name].add(head.text)
        for name in block.heads:
            defined[name].append(place)
        for name in {x.text for x in symbols if x.mark != "|"} | words.named_heads(symbols):
            used[name].append(place)

    def across(spans: Iterable[tuple[int, int]]) -> list[int]:
        """For each place, how many of these pairs it parts."""
        steps = [0] * (len(blocks) + 1)
        for above, below in spans:
            steps[above + 1] += above < below
            steps[below + 1] -= above < below
        return list(accumulate(steps))

    names = [(used[name], places) for name, places in defined.items() if name in used]
    needed = across(span for uses, rules in names for span in ((uses[0], rules[0]), (rules[-1], uses[-1])))
    redefined = across((places[0], places[-1]) for places in defined.values())
    terminals = [places for name, places in used.items() if name not in defined and name not in "()[]{}*+?"]
    shared = across((places[0], places[-1]) for places in terminals)
    above = across((places[0], len(blocks) - 1) for places in terminals)
    start, found = blocks[0].rules[0][0][0].text, []
    for place, block in enumerate(blocks):
        root = block.rules[0][0][0].text
        if root == start:
            overlaps = redefined[place] > 1
        else:
            is_new = defined[root][0] == place and all(defined[head][0] >= place for head in users[root])
            overlaps = is_new and (redefined[place] > 0 or shared[place] * 2 > above[place] > 3)
        if place and block.parted and overlaps and needed[place] * 4 <= redefined[place]:
            found.append(place)
    return found


def _versions(blocks: list[Block], words: Vocabulary) -> list[list[Block]]:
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


def _alternatives(block: Block) -> set[tuple[str, ...]]:
    found = set()
    for rule in block.rules:
        body = " ".join("\n" if x.mark == "|" else x.text for x in [x for line in rule for x in line][2:])
        found |= {(rule[0][0].text, *part.split()) for part in body.split("\n")}
    return found


def _names(alternatives: set[tuple[str, ...]]) -> set[str]:
    return {name for alternative in alternatives for name in alternative[1:]}
