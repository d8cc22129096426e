"""The command that prints a fresh grammar. Unlike the others, it is given none."""

from argparse import Namespace

from grammar_tui.cli.output import show_file, show_json
from grammar_tui.practice import exercises
from grammar_tui.practice.classes import class_named


def exercise(arguments: Namespace) -> int:
    seed = exercises.fresh_seed() if arguments.seed is None else arguments.seed
    made = exercises.exercise(class_named(arguments.kind), seed)
    if arguments.format == "json":
        show_json({"class": made.key, "seed": made.seed, "text": made.text})
    else:
        show_file(made.text)
    return 0
