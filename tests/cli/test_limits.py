"""Past a limit, a command names it and exits with 2, even with little memory and time. Ctrl+C always ends one."""

import os
import signal
import subprocess

import pytest

from tests.harness.terminal import COMMAND, Terminal

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs resource limits and a pseudo-terminal")


def doubling(last):
    return "".join(f"a{n} -> a{n + 1} a{n + 1}\n" for n in range(60)) + f"a60 -> {last}\n"


def exploding(size):
    """Its automaton has a state for each subset of the lists."""
    lists = (" | ".join([*(f"t{j} A{i}" for j in range(size) if j != i), f"b{i}"]) for i in range(size))
    rules = "".join(f"A{i} -> {bodies}\n" for i, bodies in enumerate(lists))
    return "start -> " + " | ".join(f"A{i}" for i in range(size)) + "\n" + rules


CASES = {
    "20 MB": ("g.bnf", lambda: "S -> a\n" * 3_000_000, ["check"]),
    "400,000 words": ("g.y", lambda: "%%\ns: " + "'a' " * 500_000, ["check"]),
    "20,000 terminals": ("g.bnf", lambda: "S -> " + " ".join(f"w{n}" for n in range(20_001)), ["check"]),
    "10,000 characters": ("g.bnf", lambda: "S -> " + "a" * 20_000, ["check"]),
    "1,000,000 characters": ("g.lark", lambda: 'start: "a"\n' + "// more\n" * 200_000, ["check"]),
    "200 levels": ("g.ebnf", lambda: "s = " + "(" * 5000 + "a" + ")*" * 5000, ["check"]),
    "100,000 states": ("g.bnf", lambda: exploding(22), ["check"]),
    "200,000 steps": ("g.bnf", lambda: doubling("x"), ["parse"]),
    "1,000,000 steps": ("g.bnf", lambda: doubling("ε"), ["parse", "--input", "", "-m", "llk"]),
    "50,000": ("g.bnf", lambda: "S -> " + "A " * 40 + "\nA -> a | ε", ["transform", "epsilon"]),
}


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.mark.thorough
@pytest.mark.parametrize("limit", CASES)
def test_a_limit_is_named(tmp_path, limit):
    name, make, (command, *options) = CASES[limit]
    (tmp_path / name).write_text(make(), "utf-8")
    arguments = [COMMAND, command, tmp_path / name, *options]
    result = subprocess.run(arguments, capture_output=True, text=True, preexec_fn=capped)
    assert (result.returncode, result.stdout) == (2, "")
    assert f"limit of {limit}" in result.stderr


def test_ctrl_c_ends_a_long_command(tmp_path):
    (tmp_path / "g.bnf").write_text(exploding(26))
    with Terminal([COMMAND, "check", tmp_path / "g.bnf", "--max-states", "100000000"]) as terminal:
        terminal.wait_for("ctrl+c stops")
        terminal.send("\x03")
        assert terminal.finish() in (130, -signal.SIGINT)
        assert "Traceback" not in terminal.screen
