"""How a command is declared. The bindings, the footer, the help and the palette all come from the declarations."""

from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from typing import NamedTuple, ParamSpec, TypeVar

from textual.keys import key_to_character

from grammar_tui.explain.facts import Fact
from grammar_tui.tui.state.session import Session

Method = TypeVar("Method", bound=Callable[..., object])
Arguments = ParamSpec("Arguments")
Predicate = Callable[[Session, Fact | None], bool]  # is given the selection


class Menu(Enum):
    """In the order of the help."""

    STEPPING = "Stepping"
    INPUT = "Input"
    CONFLICTS = "Conflicts"
    CHANGING = "Changing"
    ASKING = "Asking"
    FINDING = "Finding"
    PANES = "Panes"
    PROGRAM = "Program"


class Declaration(NamedTuple):
    action: str  # the method's call, such as "step(1)"; links and the pages' hints name a command by it
    menu: Menu
    help: str
    keys: str  # Textual's names, with commas between; empty if there is no key
    short: str  # in the footer
    when: Predicate | None

    @property
    def label(self) -> str:
        return self.keys and label_of(self.keys.split(",")[0])

    def applies(self, session: Session, selection: Fact | None) -> bool:
        return self.when is None or self.when(session, selection)


def action(method: Method) -> Method:
    """Lets links and clicks call the method, which no menu lists."""
    vars(method).setdefault("declarations", [])
    return method


def command(
    menu: Menu,
    help: str,
    keys: str = "",
    short: str = "",
    *,
    args: tuple[object, ...] = (),
    when: Predicate | None = None,
) -> Callable[[Method], Method]:
    """Declares a method, called with `args`, as a command.

    It is offered only `when` it applies. Its key always works, so that the method can say what is missing.
    """

    def declare(method: Method) -> Method:
        declared = Declaration(call(method, *args), menu, help, keys, short, when)
        vars(action(method))["declarations"].insert(0, declared)  # the lowest decorator runs first
        return method

    return declare


def call(method: Callable[Arguments, object], *args: Arguments.args, **named: Arguments.kwargs) -> str:
    """The action that calls a declared method, with its arguments checked by type."""
    assert not named, "an action's arguments go by position"
    name = method.__name__.rstrip("_")
    return f"{name}({', '.join(map(repr, args))})" if args else name


def actions_of(group: type) -> Iterator[Callable[..., object]]:
    return (method for method in vars(group).values() if hasattr(method, "declarations"))


def declarations_of(groups: Iterable[type]) -> dict[str, Declaration]:
    """By action. In a menu they stand in the order of the groups, and then of the code."""
    found = [one for group in groups for method in actions_of(group) for one in vars(method)["declarations"]]
    return {one.action: one for menu in Menu for one in found if one.menu is menu}


def by_menu(commands: Iterable[Declaration]) -> dict[str, list[Declaration]]:
    menus: dict[str, list[Declaration]] = {}
    for one in commands:
        menus.setdefault(one.menu.value, []).append(one)
    return menus


def label_of(key: str) -> str:
    arrows = {
        "up": "↑",
        "down": "↓",
        "left": "←",
        "right": "→",
        "escape": "esc",
        "slash": "/",
        "plus": "+",
        "minus": "-",
        "colon": ":",
    }
    if "+" in key:
        held, _, key = key.rpartition("+")
        return f"{held}+{label_of(key)}"
    character = key_to_character(key)
    return arrows.get(key) or (character if character and character.strip() and character.isprintable() else key)
