"""Railroad diagrams and SVG trees, read back from the drawing."""

import itertools
import random
import re
from xml.etree import ElementTree

import pytest

import grammar_tui
from grammar_tui.model.diagnostics import GrammarTuiError, LimitError
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.render.export.tree_svg import MAX_NODES, tree_svg
from grammar_tui.render.lines import plain, width
from grammar_tui.render.railroad.figures import BOXED, COMPACT, laid_out
from grammar_tui.render.railroad.picture import railroad
from grammar_tui.render.railroad.text import painted
from grammar_tui.render.railroad.tracks import diagram_of, marks_of
from tests.harness.driver import debug
from tests.harness.support import read, run

EXPR = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
SVG = "{http://www.w3.org/2000/svg}"
LETTERS, LONGEST = "abx", 4
WORDS = ["".join(word) for size in range(LONGEST + 1) for word in itertools.product(LETTERS, repeat=size)]
UP, DOWN, EAST, WEST = "│╯╰┴┤├┼", "│╮╭┬┤├┼", "╰╭┴┬├┼╟", "╯╮┴┬┤┼╢"


def walked(rows):
    """The short words on the paths from ╟ to ╢. Level rails run right unless they have a ←; upright ones, both ways."""
    rows = [re.sub(r'┤ ("?\w"?) ├', r"[ \1 ]", row) for row in rows]
    cells = {(x, y): sign for y, row in enumerate(rows) for x, sign in enumerate(row)}
    for y, row in enumerate(rows):  # the frames of boxes are no rails
        for box in re.finditer(r"\[ \S+ \]", row):
            cells |= {(x, y + side): " " for x in range(*box.span()) for side in (-1, 1)}
    moves = {place: [] for place in cells}
    for (x, y), sign in cells.items():
        if sign in DOWN:
            assert cells[x, y + 1] in UP
            moves[x, y].append(("", (x, y + 1)))
        if sign in UP:
            assert cells[x, y - 1] in DOWN
            moves[x, y].append(("", (x, y - 1)))
        if sign in EAST:
            stretch = re.match(r'(?:[─→←]|[\[ ]{1,2}"?\w"?[\] ]{1,2})*', rows[y][x + 1 :])[0]
            ends = [(x, y), (x + len(stretch) + 1, y)]
            assert cells[ends[1]] in WEST
            first, second = ends[::-1] if "←" in stretch else ends
            moves[first].append(("".join(re.findall("[a-z]", stretch)), second))
    (start,), (end,) = ([place for place, sign in cells.items() if sign == wanted] for wanted in "╟╢")
    queue = [("", start)]
    seen = set(queue)
    for word, place in queue:
        new = {(word + more, to) for more, to in moves[place] if len(word + more) <= LONGEST} - seen
        seen |= new
        queue += new
    return {word for word, place in seen if place == end}


def random_choice(rng, depth):
    """In a spelling that Lark and EBNF share, and that is a regex but for its quotes and spaces."""

    def item():
        nested = depth and rng.random() < 0.35
        inner = f"({random_choice(rng, depth - 1)})" if nested else rng.choice(['"a"', '"b"', "x"])
        return inner + rng.choice(["", "", "", "?", "*", "+"])

    return " | ".join(" ".join(item() for _ in range(rng.randint(1, 3))) for _ in range(rng.choice([1, 1, 2, 3])))


def drawing(grammar, name, size=100, scale=COMPACT, lit=()):
    figure = laid_out(diagram_of(grammar, grammar.by_name[name]).fork, size, scale)
    return [plain(line) for line in painted(figure, range(figure.height), marks_of(grammar, lit))]


@pytest.mark.parametrize(("file", "arrow"), [("g.ebnf", " ::="), ("g.lark", ":")])
def test_the_paths_spell_the_language_of_the_rule(file, arrow):
    for seed in range(30):
        rng = random.Random(seed)
        body = random_choice(rng, 2)
        grammar = read(f'start{arrow} {body}\nx{arrow} "c"\n', file).written
        wanted = set(filter(re.compile(re.sub('[" ]', "", body)).fullmatch, WORDS))
        for scale, size in itertools.product((BOXED, COMPACT), (rng.randint(8, 44), 200)):
            assert walked(drawing(grammar, "start", size, scale)) == wanted, (body, size)
        assert max(map(len, drawing(grammar, "start", 60))) <= 60, body


@pytest.mark.parametrize(
    ("file", "text"),
    [("g.bnf", "s -> a x b | ε | b\nx -> a\n"), ("g.y", "%token a b\n%%\ns: a x b | %empty | b;\nx: a;\n")],
)
def test_plain_rules_are_drawn(file, text):
    assert walked(drawing(read(text, file).written, "s", 12, BOXED)) == {"axb", "", "b"}


@pytest.mark.parametrize(
    ("file", "text", "note", "optional"),
    [
        ("g.lark", 'start: "a"~3', "3×", False),
        ("g.lark", 'start: "a"~0..2', "1..2×", True),
        ("g.ebnf", 'start = 4 * "a" ;', "4×", False),
        ("g.ebnf", 'start ::= "a"{2,}', "≥2×", False),
    ],
)
def test_a_count_stands_on_the_way_back(file, text, note, optional):
    rows = drawing(read(text + "\n", file).written, "start")
    assert f"← {note} " in rows[-1]
    assert ("→" in rows[0]) == optional


def test_rows_are_the_same_when_painted_alone():
    grammar = read(f'start ::= {random_choice(random.Random(5), 3)}\nx ::= "c"\n', "g.ebnf").written
    figure = laid_out(diagram_of(grammar, grammar.start).fork, 40, BOXED)
    assert [painted(figure, range(y, y + 1))[0] for y in range(figure.height)] == painted(figure, range(figure.height))


def test_an_item_has_a_dot_and_brackets_what_it_has_passed():
    grammar = read(EXPR).written
    assert [drawing(grammar, "E", lit=[(1, dot)])[0] for dot in (0, 1, 3)] == [
        "╟─┬•[E]─ + ─[T]─┬─╢",
        "╟─┬─⟦E⟧• + ─[T]─┬─╢",
        "╟─┬─⟦E⟧─⟦+⟧─⟦T⟧•┬─╢",
    ]


def test_every_item_of_a_written_rule_has_its_dot_on_a_rail():
    for seed in range(15):
        grammar = read(f'start ::= {random_choice(random.Random(seed), 1)}\nx ::= "c"\n', "g.ebnf").written
        bare = "\n".join(drawing(grammar, "start", 40))
        for rule in [rule for rule in grammar.rules[1:] if grammar.names[rule.lhs] != "x"][:20]:
            for dot in range(len(rule.rhs) + 1):
                lit = "\n".join(drawing(grammar, "start", 40, lit=[(rule.number, dot)]))
                under = {old for old, new in zip(bare, lit, strict=True) if new == "•"}
                assert under == {"─"}, (seed, grammar.show(rule, dot))


def texts(picture):
    root = ElementTree.fromstring(picture.encode())
    assert {element.tag.removeprefix(SVG) for element in root.iter()} <= {"svg", "title", "rect", "path", "text", "g"}
    return [element.text for element in root.iter(f"{SVG}text")]


def test_names_stay_text():
    analysis = read('start: "<script>&" "\x1b[1m\uffff" "日本語" ANY\nANY: /#.+/\n', "g.lark")
    grammar, names = analysis.written, ['"<script>&"', '"\\x1b[1m\\uffff"', '"日本語"', "ANY"]
    assert texts(railroad(grammar, grammar.start, "svg")) == ["start", *names]
    figure = laid_out(diagram_of(grammar, grammar.start).fork, 100, BOXED)
    top, middle, _ = painted(figure, range(3))
    assert plain(middle).isprintable()
    assert width(top) + 2 == width(middle)
    trace = run(analysis, "lalr", "<script>&\x1b[1m\uffff日本語#]]>\x01</text>")
    assert texts(tree_svg(StepForests(trace)))[-1] == "#]]>\\x01</text>"


def test_the_api_finds_a_rule_by_name():
    grammar = grammar_tui.loads("<list> ::= a <list> | b\n")
    assert walked(grammar_tui.loads("s -> a b | x").draw(rule="s").splitlines()[1:]) == {"ab", "x"}
    assert grammar.draw(rule="list") == grammar.draw(rule="<list>")
    assert texts(grammar.draw(rule="list", format="svg"))[1::2] == ["a", "b"]
    for options, message in [
        ({"rule": "a"}, "is a terminal"),
        ({"rule": "lists"}, "did you mean <?list"),
        ({"rule": "list", "state": 0}, "not both"),
        ({"rule": "list", "format": "png"}, "text or svg"),
    ]:
        with pytest.raises(GrammarTuiError, match=message):
            grammar.draw(**options)


def test_the_edges_of_a_picture_make_the_tree():
    root = ElementTree.fromstring(tree_svg(StepForests(run(read(EXPR), "lalr", "id + id * ( id )"))))
    boxes = [
        (*(float(group[0].get(size)) for size in ("x", "y", "width", "height")), group[1].text)
        for group in root.iter(f"{SVG}g")
    ]
    for (x, y, size, _, _), (other, level, *_) in itertools.combinations(sorted(boxes), 2):
        assert y != level or x + size < other

    def at(x, y):
        return next(b for b in boxes if b[0] <= float(x) <= b[0] + b[2] and -0.2 < float(y) - b[1] < b[3] + 0.2)

    below = {box: [] for box in boxes}
    for x, y, to_x, to_y in re.findall(r"M(\S+) (\S+?)V\S+?L(\S+) ([^M]+)", root.find(f"{SVG}path").get("d")):
        below[at(x, y)].append(at(to_x, to_y))

    def spelled(box):
        return f"{box[4]}[{' '.join(map(spelled, sorted(below[box])))}]" if below[box] else box[4]

    assert spelled(boxes[0]) == "E[E[T[F[id]]] + T[T[F[id]] * F[( E[T[F[id]]] )]]]"


def test_a_deep_tree_is_drawn_up_to_the_limit():
    analysis = read("S -> a S | ε\n")
    assert texts(tree_svg(StepForests(run(analysis, "lalr", "a " * 2000)))) == ["S", "a"] * 2000 + ["S", "ε"]
    with pytest.raises(LimitError, match=f"{MAX_NODES:,} nodes"):
        tree_svg(StepForests(run(analysis, "lalr", "a " * MAX_NODES)))


async def test_the_tab_follows_steps_opens_names_and_returns():
    async with debug(EXPR, text="id + id * id") as d:
        await d.press("1", "[", *"n" * 8)
        assert "┨ T ┠•┤ * ├─┤ F ├" in d.pane(1)
        await d.press("right", "enter")
        assert "┤ ( ├─┤ E ├─┤ ) ├" in d.pane(1)
        await d.press("right", "enter")
        assert "┤ E ├─┤ + ├─┤ T ├" in d.pane(1)
        await d.press("backspace")
        assert "┤ ( ├─┤ E ├─┤ ) ├" in d.pane(1)
        await d.press("backspace", "y", "down", "down", "enter")
        assert "┨ T ┠•┤ * ├─┤ F ├" in d.pane(1)
        assert texts(d.app.clipboard) == ["T", "T", "*", "F", "F"]


async def test_a_top_down_match_has_a_dot():
    async with debug("S -> a b c\n", "ll1", "a b c", size=(80, 24)) as d:
        await d.press("1", "[", "n", "n")
        assert "┨ a ┠•┤ b ├─┤ c ├" in d.screen
