"""Marks nullable, FIRST, FOLLOW and predict sets."""

from grammar_tui.explain.facts import RuleFact, SymbolFact
from grammar_tui.grading import equations
from grammar_tui.grading.equations import Key, Values
from grammar_tui.grading.layout import Answers, Stated
from grammar_tui.grading.marks import Marks, Mistake, numbering_note
from grammar_tui.grading.spellings import EMPTY, Spellings, truth, unguarded
from grammar_tui.model.bits import mask_of
from grammar_tui.model.words import listing
from grammar_tui.properties.sets import Sets


def mark_sets(answers: Answers, sets: Sets, spellings: Spellings, method: str) -> Marks:
    numbered = any(one.kind == "predict" for one in answers.sets)
    tries, faults = [], []
    for offset in (0, 1, -1) if numbered else (0,):
        try:
            tries.append(_Marker(answers, sets, spellings, offset).marks(method))
        except LookupError as fault:
            faults.append(fault.args[0])
    if not tries:
        raise faults[0]
    return min(tries, key=lambda marks: marks.wrong_cells)


class _Marker:
    def __init__(self, answers: Answers, sets: Sets, spellings: Spellings, offset: int) -> None:
        self.answers, self.sets, self.spellings, self.offset = answers, sets, spellings, offset
        self.grammar, self.truth = sets.grammar, equations.true_values(sets)
        self.given: Values = dict(self.truth)  # what is not stated is taken to be right
        self.places: dict[Key, Stated] = {}
        self.stray_empties: list[Key] = []
        self.notes = numbering_note(offset)
        self.with_empty = False
        self._read()

    def _owner(self, one: Stated) -> int | None:
        if one.kind != "predict":
            symbol = self.spellings.symbol(one.owner.text)
            if symbol is None:
                raise self.answers.unreadable(one.owner, "a nonterminal of the grammar")
            return symbol if symbol in self.grammar.nonterminals else None  # books list FIRST of terminals too
        entry = next(filter(None, map(self.spellings.rule, unguarded(one.owner.text))), None)
        meant = [rule for rule in (entry.meant(self.offset) if entry else ()) if 0 <= rule < len(self.grammar.rules)]
        if not meant:
            raise LookupError(self.answers.unreadable(one.owner, "a rule of the grammar"))
        return next((rule for rule in meant if ("predict", rule) not in self.places), meant[0])

    def _read(self) -> None:
        spellings, stated = self.spellings, self.answers.sets
        texts = [spellings.with_epsilon(one.members.text) for one in stated if one.kind != "nullable"]
        # Commas and braces may be terminals, so the whole file says what they are.
        listed = any(spellings.spaced(text) is None for text in texts) or all(
            text[:1] + text[-1:] in ("{}", "") for text in texts
        )
        empties: Values = {}
        for one in self.answers.sets:
            if (owner := self._owner(one)) is None:
                continue
            key, text = (one.kind, owner), spellings.with_epsilon(one.members.text)
            if one.kind == "nullable":
                found = None if (said := truth(text)) is None else {0} if said else set()
            else:
                found = spellings.listed(text) if listed else spellings.spaced(text)
            if found is None:
                raise self.answers.unreadable(
                    one.members, "yes or no" if one.kind == "nullable" else "a set of symbols"
                )
            mask = mask_of(found - {EMPTY})
            if key in self.places and mask != self.given[key]:
                raise one.owner.fault(self.answers.source, "this set was given before, with other members")
            self.places[key], self.given[key] = one, mask
            if one.kind == "first":
                empties["ε", owner] = int(EMPTY in found)
            elif EMPTY in found:
                self.stray_empties.append(key)
        nullable = sum(self.truth[key] for key in empties)
        has_column = any(kind == "nullable" for kind, _ in self.places)
        self.with_empty = any(empties.values()) or (self.answers.exported and nullable == 1)
        if self.with_empty:
            for (_, owner), said_empty in empties.items():
                for key in (("ε", owner), ("nullable", owner)):
                    if key not in self.places:
                        self.places[key], self.given[key] = self.places["first", owner], said_empty
        elif nullable and not has_column:
            self.notes.append("Your FIRST sets are taken to leave ε out, so what is nullable is not marked.")

    def _right(self, one: Stated, owner: int) -> str:
        mask = self.truth[one.kind, owner]
        if one.kind == "nullable":
            return "yes" if mask else "no"
        words = [self.grammar.labels[t] for t in self.grammar.in_order(mask)]
        return " ".join(words + ["ε"] * (one.kind == "first" and self.with_empty and self.truth["ε", owner])) or "∅"

    def marks(self, method: str) -> Marks:
        found: dict[Stated, Mistake] = {}

        def mistake(key: Key) -> Mistake:
            one = self.places[key]
            given = one.members.text.removeprefix("'") if one.members.text.count("'") % 2 else one.members.text
            fresh = Mistake(one.owner.text, one.title, given, self._right(one, key[1]), "", one.members.start)
            return found.setdefault(one, fresh)

        roots = equations.roots(self.sets, self.truth, self.given)
        for root in roots:
            why, fact = equations.reason(self.sets, self.truth, root)
            one = mistake(root.key)
            one.why, one.fact = f"{one.why} {why}".strip(), one.fact or fact
        for key in self.stray_empties:
            one = mistake(key)
            one.why = (
                f"{one.why} ε is never in a {key[0].upper()} set: that holds terminals and the end marker.".strip()
            )
        for root, consequences in roots.items():
            places = dict.fromkeys(self.places[claim.key] for claim in consequences)
            follows = mistake(root.key).follows
            follows += [c for one in places if one not in found and (c := (one.owner.text, one.title)) not in follows]
        return Marks("sets", method, [*found.values(), *self._left_out()], self.notes)

    def _left_out(self) -> list[Mistake]:
        grammar, end = self.grammar, len(self.answers.source.text.rstrip())
        kinds = [kind for kind in dict.fromkeys(one.kind for one in self.answers.sets) if kind != "predict"]
        found = []
        for n in grammar.nonterminals:
            if n in self.sets.useful and (lacking := [kind for kind in kinds if (kind, n) not in self.places]):
                why = f"{grammar.labels[n]} has no {listing([kind.upper() for kind in lacking], 'or')} in your answers."
                found.append(Mistake(grammar.labels[n], "", "", "a row", why, end, SymbolFact(n)))
        if any(kind == "predict" for kind, _ in self.places):
            for rule in self.sets.useful_rules[1:]:
                if ("predict", rule.number) not in self.places:
                    why = "This rule has no predict set in your answers."
                    found.append(Mistake(grammar.show(rule), "", "", "a row", why, end, RuleFact(rule.number)))
        return found
