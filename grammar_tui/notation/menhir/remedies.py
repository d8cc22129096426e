"""Menhir's own cures: %inline, and other forms of the library's options and lists. They leave every action as it is."""

from collections.abc import Iterator

from grammar_tui.model.words import listing
from grammar_tui.notation.editing.outline import Edit, lines_after
from grammar_tui.notation.menhir.expansion import Term
from grammar_tui.notation.menhir.reader import Reader
from grammar_tui.notation.menhir.tree import SIGNS, Actual

FEW = 3  # symbols that are also tried one by one
_TURNED = "xs = {}; {{ List.rev xs }}"
# What stands in for a rule of the library, with the same value.
_STAND_INS = {
    "option": "ioption",
    "boption": "inline_boption",
    "loption": "inline_loption",
    "list": "left_list",
    "nonempty_list": "left_nonempty_list",
    "separated_list": "left_separated_list",
    "separated_nonempty_list": "left_separated_nonempty_list",
}
_RULES = {  # their parameters and alternatives
    "inline_boption": ("x", ["{ false }", "x; { true }"]),
    "inline_loption": ("x", ["{ [] }", "xs = x; { xs }"]),
    "left_list": ("x", ["{ [] }", _TURNED.format("reversed_list(x)")]),
    "left_nonempty_list": ("x", [_TURNED.format("reversed_list(x)")]),
    "left_separated_list": ("sep, x", ["{ [] }", _TURNED.format("reversed_separated_list(sep, x)")]),
    "left_separated_nonempty_list": ("sep, x", [_TURNED.format("reversed_separated_list(sep, x)")]),
    "reversed_list": ("x", ["v = x; { [ v ] }", "vs = reversed_list(x); v = x; { v :: vs }"]),
    "reversed_separated_list": (
        "sep, x",
        ["v = x; { [ v ] }", "vs = reversed_separated_list(sep, x); sep; v = x; { v :: vs }"],
    ),
}


def remedies(reader: Reader, names: list[str]) -> Iterator[tuple[str, list[Edit]]]:
    """For the nonterminals that a conflict reduces to."""
    terms = {term.name: term for term in reader.expansion.nonterminals if not term.inline}
    found = [change for name in names if name in terms and (change := _Change(reader, terms[name])).title]
    for group in [[change] for change in found[:FEW]] + [found] * (len(found) > 1):
        edits = [edit for change in group for edit in change.edits]
        needed = dict.fromkeys(name for change in group for name in change.needed)
        if texts := [text for name in needed if (text := _definition(reader, name)) not in reader.source.text]:
            edits.append(
                lines_after(reader.source.text, reader.file.definitions[-1].span.end, [f"\n{t}" for t in texts])
            )
        yield listing(list(dict.fromkeys(change.title for change in group)), most=3), edits


def _definition(reader: Reader, name: str) -> str:
    (parameters, bodies), inline = _RULES[name], not name.startswith("reversed")
    if reader.file.definitions[-1].sign:
        head = f"let {name}({parameters}) {'==' if inline else ':='}"
    else:
        head, bodies = f"{'%inline ' * inline}{name}({parameters}):", [body.replace(";", "") for body in bodies]
    return "\n  | ".join([head, *bodies])


class _Change:
    def __init__(self, reader: Reader, term: Term) -> None:
        self.reader, self.title = reader, ""
        self.edits: list[Edit] = []
        self.needed: list[str] = []
        if not term.standard:
            self._mark(term)
            return
        for user, places in reader.expansion.uses.items():
            if user.standard and term in _made_by(user):
                for actual in places:
                    self._replace(user, actual)

    def _mark(self, term: Term) -> None:
        """Menhir refuses it for a symbol with attributes. Reading the result tells the other faults."""
        assert term.definition
        name, text = term.definition.name.text, self.reader.source.text
        kept = (d for d in self.reader.file.declarations if d.directive.text in ("%on_error_reduce", "%attribute"))
        if any(item.head.text == name for d in kept for item in d.items):
            return
        for found in (d for d in self.reader.file.definitions if d.name.text == name):
            if "[@" in text[found.span.start : found.branches[0].opener.start]:
                return
            start = found.name.span.start
            self.edits.append(Edit(*found.sign.span, "==") if found.sign else Edit(start, start, "%inline "))
        self.title = f"mark {name} %inline"

    def _replace(self, user: Term, actual: Actual) -> None:
        assert user.definition
        own, stand_in = self.reader.expansion.own, _STAND_INS.get(user.definition.name.text)
        if not stand_in:
            return
        inner = [name for name in _RULES if stand_in in _RULES and f"= {name}(" in _RULES[stand_in][1][-1]]
        needed = [stand_in, *inner] * (stand_in in _RULES)
        ours = all(name not in own or _definition(self.reader, name) in self.reader.source.text for name in needed)
        if not ours or (not needed and stand_in in own):
            return
        self.needed += needed
        if actual.head.kind in SIGNS:
            self.edits += [Edit(actual.span.start, actual.span.start, f"{stand_in}("), Edit(*actual.head.span, ")")]
        else:
            self.edits.append(Edit(*actual.head.span, stand_in))
        self.title = f"make {user.label} left-recursive" if inner else f"inline {user.label} with {stand_in}"


def _made_by(term: Term) -> list[Term]:
    """An instance from the library, and those that the library makes for it."""
    found = [term]
    for made in found:
        used = dict.fromkeys(other for production in made.productions for other in production.rhs)
        found += [other for other in used if other.standard and other not in (*found, *term.arguments.values())]
    return found
