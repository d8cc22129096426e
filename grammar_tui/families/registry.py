"""The families, by the name that each table gives."""

from collections.abc import Callable
from typing import Any

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.facts import Answer, Cell, Fact
from grammar_tui.explain.why.answers import about
from grammar_tui.families.cell_tables import CellFamily
from grammar_tui.families.family import Family
from grammar_tui.families.ll1 import LL1Family
from grammar_tui.families.lr import LRFamily
from grammar_tui.tables.verdict import Table

FAMILIES: dict[str, Callable[[Any], Family]] = {"lr": LRFamily, "ll1": LL1Family, "cells": CellFamily, "none": Family}


def family_of(table: Table) -> Family:
    return FAMILIES[table.family](table)


def why(analysis: Analysis, method: str, fact: Fact) -> Answer:
    """The answer to "why?" for any fact of the grammar or its table."""
    return family_of(analysis.table(method)).why(fact) if isinstance(fact, Cell) else about(analysis, method, fact)
