"""The installed command in a real pseudo-terminal."""

import os
import re

import pytest

from tests.harness.support import ROOT
from tests.harness.terminal import COMMAND, Terminal

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")


@pytest.mark.parametrize("leave", ["q", "\x03"])
def test_open_step_and_quit(leave):
    with Terminal([COMMAND, "sample_grammars/expr.bnf"], (80, 24), ROOT) as terminal:
        terminal.wait_for("step 1 of 14")
        terminal.send("n")
        terminal.wait_for("reduce by rule 6, F → id")
        terminal.send(leave)
        assert terminal.finish() == 0
        assert terminal.raw.rfind(b"\x1b[?1049l") > terminal.raw.rfind(b"\x1b[?1049h") > -1


def test_no_color_keeps_every_mark():
    with Terminal([COMMAND, "ambiguous.bnf"], NO_COLOR="1", COLORTERM="truecolor") as terminal:
        terminal.wait_for("step 1 of")
        terminal.send("x")
        terminal.wait_for("[s4/r1]")
        colours = set(re.findall(rb"[34]8;2;(\d+);(\d+);(\d+)", terminal.raw))
        assert all(red == green == blue for red, green, blue in colours)


def test_a_grammar_on_standard_input_still_takes_keys():
    with Terminal(["sh", "-c", 'echo "S -> a S | b" | "$0" - --input ab', COMMAND]) as terminal:
        terminal.wait_for("step 1 of 5")
        terminal.send("G")
        terminal.wait_for("step 5 of 5")
