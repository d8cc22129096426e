"""Folds sequences into options and choices: `a b c | a c` is written `a b? c`, and `a c | b c` is `(a | b) c`."""

from collections.abc import Callable, Hashable

from grammar_tui.model.progress import report

MOST_BODIES = 2000

Word = tuple[str, Hashable]  # its text, and its place in the file, which tells two equal words apart
Body = tuple[Word, ...]


def folded(bodies: list[Body], optional: Callable[[list[str]], str]) -> list[Body]:
    """The result stands for the same sequences, and for each only once."""
    if len(bodies) > MOST_BODIES:
        return bodies
    bodies = _with_options(_with_choices(_with_options(bodies, optional)), optional)
    return [inner for body in bodies for inner in _unwrapped(body)]


class _Choice(tuple[Word, ...]):
    __slots__ = ()


def _unwrapped(body: Body) -> list[Body]:
    choice = body[0][1] if len(body) == 1 else None
    return [(word,) for word in choice] if isinstance(choice, _Choice) else [body]


def _with_choices(bodies: list[Body]) -> list[Body]:
    """Bodies that differ only in their last word, and then those that differ only in an earlier one."""
    for back in range(1, max(map(len, bodies), default=0) + 1):
        groups: dict[object, list[Body]] = {}
        for body in bodies:
            at = len(body) - back
            groups.setdefault((body[:at], body[at + 1 :]) if at >= 0 else body, []).append(body)
        bodies = []
        for first, *others in groups.values():
            at = len(first) - back
            if others:
                choice = _Choice(body[at] for body in (first, *others))
                word = (f"({' | '.join(text for text, _ in choice)})", choice)
            bodies.append((*first[:at], word, *first[at + 1 :]) if others else first)
    return bodies


def _with_options(bodies: list[Body], optional: Callable[[list[str]], str]) -> list[Body]:
    """Each round takes the stretch that pairs off the most bodies."""
    while len(bodies) > 1:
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
