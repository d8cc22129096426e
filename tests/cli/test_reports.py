"""Reports lead with their verdict, and keep long listings for those who ask."""

MANY = "S -> " + " | ".join(f"w{n} S" for n in range(70)) + " | end"


def test_check_leads_with_the_verdict_and_lists_only_a_small_grammar(cli):
    small = cli("check", "-m", "lalr", grammar="S -> a S | b")[1]
    assert small.index("no conflicts") < small.index("→ a S")
    large = cli("check", "-m", "lalr", grammar=MANY)[1]
    assert "no conflicts" in large
    assert len(large.splitlines()) < 10
    assert "70    | w69 S" in cli("check", "--rules", grammar=MANY)[1]


def test_the_first_sample_has_no_note(cli):
    assert cli("check", "expr.bnf")[2] == ""
    assert "--notation ebnf" in cli("check", grammar="S -> [ a ] b")[2]


def test_a_long_trace_is_cut_to_its_error(cli):
    text = "id + " * 100 + "* id" + " + id" * 100
    lines = cli("parse", "expr.bnf", "-i", text, "--recover", "repair")[1].splitlines()
    assert lines[0].startswith("rejected")
    assert len(lines) < 45
    numbers = [int(line.split()[0]) for line in lines if line.split() and line.split()[0].isdigit() and "│" not in line]
    assert max(numbers) in range(500, 520)  # five steps for each of the 100 operands before it


def test_states_shows_the_expansion_on_request(cli):
    text = 'start: "a" "b"? "c"'
    assert '"b"?' in cli("states", grammar=text, name="g.lark")[1]
    assert '"b"?' not in cli("states", "--expanded", grammar=text, name="g.lark")[1]
