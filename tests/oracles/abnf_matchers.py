"""Two judges of ABNF: the `abnf` package, and a count of trees straight from RFC 5234's definitions.

An expression is ("text", spelling, [sets of characters]), ("name", n), ("or", …), ("and", …) or ("times", min, max, e).
"""

from functools import cache


def package_matcher(text, start):
    from abnf import ParseError, Rule

    rules = type("Rules", (Rule,), {})
    rules.load_grammar(text)

    def accepts(candidate):
        try:
            rules(start).parse_all(candidate)
        except ParseError:
            return False
        return True

    return accepts


def count_trees(rules, start, text):
    """For grammars without left recursion, in which nothing that can be empty is repeated without a bound."""

    @cache
    def ends(expression, at):
        kind, *parts = expression
        if kind == "name":
            return ends(rules[parts[0].lower()], at)
        if kind == "text":
            piece = text[at : at + len(parts[1])]
            fits = len(piece) == len(parts[1]) and all(c in allowed for c, allowed in zip(piece, parts[1], strict=True))
            return {at + len(piece): 1} if fits else {}
        if kind == "or":
            return total(ends(part, at).items() for part in parts)
        reached = [{at: 1}]
        if kind == "and":
            for part in parts:
                reached.append(after(reached[-1], part))
            return reached[-1]
        least, most, part = parts
        while reached[-1] and (most is None or len(reached) <= most):
            reached.append(after(reached[-1], part))
        return total(ways.items() for ways in reached[least:])

    def after(before, part):
        return total([(end, ways * more) for end, more in ends(part, at).items()] for at, ways in before.items())

    def total(lists):
        found = {}
        for pairs in lists:
            for end, ways in pairs:
                found[end] = found.get(end, 0) + ways
        return found

    return ends(("name", start), 0).get(len(text), 0)
