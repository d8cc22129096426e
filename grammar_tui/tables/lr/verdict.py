"""Counts an LR table's conflicts as Bison does, and holds them against %expect."""

from typing import Protocol

from grammar_tui.model.bits import union
from grammar_tui.model.grammar import END, Grammar, RuleExpectation
from grammar_tui.model.words import count
from grammar_tui.tables.lr.actions import Resolution
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.end_of_stream import Ending
from grammar_tui.tables.lr.joint import count_jointly
from grammar_tui.tables.verdict import Verdict

CHOOSING_STATES = 2  # the first and the accepting one, above several start symbols


class Rows(Protocol):
    """What is judged of an LR table."""

    grammar: Grammar
    automaton: Automaton
    method: str
    size: int
    shifts: list[int]
    reductions: list[list[tuple[int, int]]]
    resolutions: dict[int, list[Resolution]]
    counted: list[int]
    false_conflicts: int

    @property
    def clashes(self) -> dict[int, int]: ...

    @property
    def endings(self) -> dict[int, Ending]: ...


def judge(table: Rows) -> Verdict:
    shift_reduce = reduce_reduce = 0
    for state in table.clashes:
        masks = [mask for rule, mask in table.reductions[state] if rule]
        accepts = table.reductions[state][0][0] == 0
        shift_reduce += ((table.shifts[state] | accepts << END) & union(masks)).bit_count()
        reduce_reduce += sum(map(int.bit_count, masks)) - union(masks).bit_count()
    if table.grammar.conventions.lists_items or table.grammar.conventions.shift_meets:
        shift_reduce, reduce_reduce = table.counted
    if table.grammar.conventions.settles_jointly:
        shift_reduce, reduce_reduce = count_jointly(table.clashes, table.shifts, table.reductions)
    total, resolved = shift_reduce + reduce_reduce, sum(map(len, table.resolutions.values()))
    kinds = [f"{n:,} {kind}" for n, kind in ((shift_reduce, "shift/reduce"), (reduce_reduce, "reduce/reduce")) if n]
    expected, remark = _against_expect(table, (shift_reduce, reduce_reduce))
    parts = [count(table.size, "state"), f"{' and '.join(kinds) or 'no'} conflict{'' if total == 1 else 's'}", remark]
    by_lists = table.grammar.conventions.lists_items and table.method in ("lr0", "slr", "lalr")
    if by_lists and (twins := table.size - len(table.automaton.by_kernel)):
        parts[0] += f" ({table.grammar.conventions.tool} builds {count(twins, 'item set')} again)"
    if resolved:
        parts.append(f"{resolved:,} settled by {table.grammar.conventions.settles_by}")
    if table.method == "lr0" and not total and _accept_meets_shift(table):
        parts.append("but only given an end marker: the accept item shares a state with a shift")
    counts = {"states": table.size, "shift_reduce": shift_reduce, "reduce_reduce": reduce_reduce, "resolved": resolved}
    if table.false_conflicts:
        counts["false_conflicts"] = table.false_conflicts
        tool = table.grammar.conventions.tool
        parts.append(f"but {tool} reports {total + table.false_conflicts:,}: it mixes up rules with one right side")
    if table.grammar.settings.entries and table.size > CHOOSING_STATES:
        counts["states"] -= CHOOSING_STATES
        parts[0] = f"{count(counts['states'], 'state')} (and {CHOOSING_STATES} to choose the start)"
    if not table.grammar.conventions.has_end_marker:
        counts["end_of_stream"] = len(table.endings)
        parts += [count(len(table.endings), "end-of-stream conflict")] * bool(table.endings)
    return Verdict(not total, ", ".join(filter(None, parts)), total, counts, expected)


def _against_expect(table: Rows, found: tuple[int, int]) -> tuple[bool | None, str]:
    settings = table.grammar.settings
    announced, own_method = (settings.expect or 0, settings.expect_rr or 0), table.method == settings.method
    for expectation in settings.rule_expectations if own_method else ():
        if (actual := conflicts_of_rule(table, expectation)) != expectation.number:
            line = table.grammar.source.line_of(expectation.span.start)
            return False, f"but the rule on line {line} has {actual} and expects {expectation.number}"
    if not any(announced) or not (any(found) or own_method):
        return None, ""
    if announced == found:
        return True, "as %expect says"
    return False, "but the file expects {} shift/reduce and {} reduce/reduce".format(*announced) if own_method else ""


def conflicts_of_rule(table: Rows, expectation: RuleExpectation) -> int:
    total = 0
    for state in table.clashes:
        reductions = table.reductions[state]
        for rule, terminals in reductions:
            if table.grammar.rules[rule].span == expectation.rule and rule:
                others = [mask for other, mask in reductions if other != rule]
                rivals = others if expectation.reduce_reduce else [table.shifts[state]]
                total += sum((terminals & mask).bit_count() for mask in rivals)
    return total


def _accept_meets_shift(table: Rows) -> bool:
    state = table.automaton.goto(0, table.grammar.start)
    return state is not None and table.shifts[state] > 1 << END
