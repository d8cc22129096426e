"""Folds the expansions of one alternative back into options: `a b c | a c` is written `a b? c`."""

from collections.abc import Callable, Hashable

from grammar_tui.model.progress import report

MOST_BODIES = 2000

Word = tuple[str, Hashable]  # its text, and its place in the file, which tells two equal words apart
Body = tuple[Word, ...]


def folded(bodies: list[Body], optional: Callable[[list[str]], str]) -> list[Body]:
    """They stand for the same sequences. Each round takes the stretch that pairs off the most bodies."""
    while 1 < len(bodies) <= MOST_BODIES:
        report("options folded", len(bodies))
        present = set(bodies)
        pairs: dict[Body, dict[Body, tuple[Body, int]]] = {}
        for body in bodies:
            for start in range(len(body)):
                for end in range(start + 1, len(body) + 1):
                    if (short := body[:start] + body[end:]) in present and (short or end - start == 1):
                        pairs.setdefault(body[start:end], {}).setdefault(short, (body, start))
        if not pairs:
            break
        stretch = max(pairs, key=lambda stretch: (len(pairs[stretch]), -len(stretch)))
        word = (optional([text for text, _ in stretch]), stretch)
        merged: dict[Body, Body | None] = {}
        for short, (long, start) in pairs[stretch].items():
            if short not in merged and long not in merged:
                merged |= {long: (*short[:start], word, *short[start:]), short: None}
        bodies = [new for body in bodies if (new := merged.get(body, body)) is not None]
    return bodies
