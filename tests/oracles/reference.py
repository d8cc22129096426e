"""Slow constructions, straight from the definitions. They share no code with the product.

A grammar here is a list of (left side, right side) pairs of names; the first gives the start symbol.
"""

import random

START = "<start>"


def random_rules(seed, nonterminals=4, terminals=3, longest=3):
    """Dense with ε-rules, recursion and useless symbols. The start symbol is productive."""
    chance = random.Random(seed)
    while True:
        heads = list("SABCDE"[: chance.randint(1, nonterminals)])
        symbols = heads + list("abcde"[: chance.randint(1, terminals)]) * chance.randint(1, 2)
        rules = [
            (head, [chance.choice(symbols) for _ in range(chance.randint(0, longest))])
            for head in heads
            for _ in range(chance.randint(1, 3))
        ]
        if "S" in productive(rules):
            return rules


def as_bnf(rules):
    return "".join(f"{head} -> {' '.join(body) or 'ε'}\n" for head, body in rules)


def heads_of(rules):
    return {head for head, _ in rules}


def productive(rules):
    heads, found = heads_of(rules), set()
    for _ in range(len(heads)):
        found |= {head for head, body in rules if all(s in found or s not in heads for s in body)}
    return found


def language(rules, length, start=None):
    """Every sentence of at most `length` tokens, as tuples."""
    strings = {head: set() for head in heads_of(rules)}
    while True:
        size = sum(map(len, strings.values()))
        for head, body in rules:
            partial = {()}
            for symbol in body:
                tails = strings.get(symbol, {(symbol,)})
                partial = {a + b for a in partial for b in tails if len(a) + len(b) <= length}
            strings[head] |= partial
        if size == sum(map(len, strings.values())):
            return strings[start or rules[0][0]]


def derive(rules, numbers, start, rightmost=False):
    """The sentential form that these rules, counted from 1, derive."""
    heads, form = heads_of(rules), [start]
    for number in numbers:
        head, body = rules[number - 1]
        places = [i for i, symbol in enumerate(form) if symbol in heads]
        place = places[-1 if rightmost else 0]
        assert form[place] == head
        form[place : place + 1] = body
    return form


class Reference:
    def __init__(self, rules):
        self.heads = heads_of(rules) | {START}
        everything = list(enumerate([(START, [rules[0][0]]), *rules]))
        good = productive(rules) | {START}
        sound = {n: rule for n, rule in everything if all(s in good or s not in self.heads for s in rule[1])}
        reached = {START}
        for _ in self.heads:
            reached |= {s for head, body in sound.values() if head in reached for s in body}
        self.rules = {n: rule for n, rule in sound.items() if rule[0] in reached}
        self.terminals = (reached - self.heads) | {"$"}
        self.first = {head: set() for head in self.heads}
        self.follow = {head: set() for head in self.heads} | {START: {"$"}}
        while True:
            size = sum(map(len, [*self.first.values(), *self.follow.values()]))
            for head, body in sound.values():
                self.first[head] |= self.first_of(body)
            for head, body in self.rules.values():
                for index, symbol in enumerate(body):
                    if symbol in self.heads:
                        self.follow[symbol] |= self.then(body[index + 1 :], self.follow[head])
            if size == sum(map(len, [*self.first.values(), *self.follow.values()])):
                break

    def first_of(self, symbols):
        """With "" for ε."""
        result = {""}
        for symbol in symbols:
            if "" in result:
                result = result - {""} | self.first.get(symbol, {symbol})
        return result

    def then(self, symbols, after):
        first = self.first_of(symbols)
        return first - {""} | after if "" in first else first

    def ll1(self):
        rows = {}
        for number, (head, body) in self.rules.items():
            for terminal in self.then(body, self.follow[head]) if number else ():
                rows.setdefault(head, {}).setdefault(terminal, []).append(number)
        return rows

    def collection(self, lookaheads):
        """Item sets and transitions in the Dragon Book's order. An item is (rule, dot, lookahead)."""
        states, moves = [self.closure([(0, 0, "$" if lookaheads else None)])], []
        number = {frozenset(states[0]): 0}
        for items in states:
            row = {}
            for symbol in dict.fromkeys(filter(None, map(self.after_dot, items))):
                target = self.closure([(r, d + 1, a) for r, d, a in items if self.after_dot((r, d, a)) == symbol])
                row[symbol] = number.setdefault(frozenset(target), len(states))
                if row[symbol] == len(states):
                    states.append(target)
            moves.append(row)
        return states, moves

    def after_dot(self, item):
        body = self.rules[item[0]][1]
        return body[item[1]] if item[1] < len(body) else None

    def closure(self, items):
        seen = set(items)
        for rule, dot, ahead in items:
            wanted = self.after_dot((rule, dot, ahead))
            aheads = sorted(self.then(self.rules[rule][1][dot + 1 :], {ahead})) if ahead else [None]
            for number, (head, _) in self.rules.items():
                for item in [(number, 0, a) for a in aheads if head == wanted]:
                    if item not in seen:
                        seen.add(item)
                        items.append(item)
        return items

    def item_sets(self, method):
        states, moves = self.collection(method == "lr1")
        if method == "lalr":
            merged = {}
            for items in self.collection(True)[0]:
                merged.setdefault(frozenset(item[:2] for item in items), set()).update(items)
            states = [merged[frozenset(item[:2] for item in items)] for items in states]
        return states, moves

    def lr(self, method):
        table = []
        for items, row in zip(*self.item_sets(method), strict=True):
            action = {symbol: {f"s{target}"} for symbol, target in row.items() if symbol not in self.heads}
            for rule, dot, ahead in items:
                head, body = self.rules[rule]
                if dot == len(body):
                    terminals = {"lr0": self.terminals, "slr": self.follow[head]}.get(method, {ahead})
                    for terminal in terminals if rule else "$":
                        action.setdefault(terminal, set()).add(f"r{rule}" if rule else "acc")
            goto = {symbol: target for symbol, target in row.items() if symbol in self.heads}
            table.append({"action": {t: sorted(cell) for t, cell in action.items()}, "goto": goto})
        return table


def prefixes(rules, length):
    """Every beginning of a sentence, up to a length."""
    heads = heads_of(rules)
    sound = [rule for number, rule in Reference(rules).rules.items() if number]
    cut = [
        (f"{head}~", [*body[:n], f"{symbol}~" if symbol in heads else symbol])
        for head, body in sound
        for n, symbol in enumerate(body)
    ]
    return language(sound + cut + [(f"{head}~", []) for head in heads], length, f"{rules[0][0]}~")


def derives(rules, word):
    """Whether the word is a sentence, by a fixed point over all its substrings."""
    spans = {(symbol, n): {n + 1} for n, symbol in enumerate(word)}
    while True:
        size = sum(map(len, spans.values()))
        for start in range(len(word), -1, -1):
            for head, body in rules:
                ends = {start}
                for symbol in body:
                    ends = {end for middle in ends for end in spans.get((symbol, middle), ())}
                spans.setdefault((head, start), set()).update(ends)
        if size == sum(map(len, spans.values())):
            return len(word) in spans[rules[0][0], 0]


def moves_of(rules, derivation, start):
    """The shifts and reductions that build the tree of a leftmost derivation: None, or a rule's number."""
    heads, numbers, moves, stack = heads_of(rules), iter(derivation), [], [start]
    while stack:
        top = stack.pop()
        if isinstance(top, int) or top not in heads:
            moves.append(top if isinstance(top, int) else None)
        else:
            number = next(numbers)
            stack += [number, *rules[number - 1][1][::-1]]
    return moves


def cells_read(rules, transitions, example, start, end="$"):
    """Each step of the example's parse, as (stack of states, position, lookahead, action)."""
    tokens, stack, position, steps = [*example["tokens"], end], [0], 0, []
    for move in moves_of(rules, example["derivation"], start):
        symbol = tokens[position] if move is None else rules[move - 1][0]
        action = f"s{transitions[stack[-1]][symbol]}" if move is None else f"r{move}"
        steps.append((tuple(stack), position, tokens[position], action))
        position += move is None
        stack = stack[: len(stack) - (0 if move is None else len(rules[move - 1][1]))]
        stack.append(transitions[stack[-1]][symbol])
    return [*steps, (tuple(stack), position, end, "acc" if end == "$" else f"s{transitions[stack[-1]][end]}")]


def derivations(rules, length, most_steps=14):
    """Leftmost derivations of short sentences, by brute force."""
    heads, found, forms = heads_of(rules), [], [((rules[0][0],), ())]
    for form, applied in forms:
        place = next((n for n, symbol in enumerate(form) if symbol in heads), None)
        if place is None:
            found.append((list(form), list(applied)))
        elif len(applied) < most_steps and len(forms) < 4000:
            for number, (head, body) in enumerate(rules, 1):
                grown = (*form[:place], *body, *form[place + 1 :])
                if head == form[place] and sum(symbol not in heads for symbol in grown) <= length:
                    forms.append((grown, (*applied, number)))
    return found
