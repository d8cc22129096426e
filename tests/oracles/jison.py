"""The real Jison. One process takes many files."""

import json
import subprocess
from pathlib import Path

from tests.harness.support import JISON, needs
from tests.oracles.cup import random_parts

needs_jison = needs(JISON, "Jison")


def reports(grammars, texts=()):
    """For each: rules, conflicts, table, lookaheads and tokens, or an error. With texts, its lexer is run."""
    asked = json.dumps([{"grammar": grammar, "texts": list(texts)} for grammar in grammars])
    words = ["node", Path(__file__).with_suffix(".js"), Path(JISON).resolve()]
    return json.loads(subprocess.run(words, input=asked.encode(), capture_output=True, check=True, timeout=300).stdout)


def random_file(seed, ebnf=False):
    chance, levels, rules = random_parts(seed)
    spelled = {"P": "'+'", "Q": '"*"'}
    lines = [f"%{side} {' '.join(spelled.get(name, name) for name in names)}" for side, names in levels]
    lines += ["%ebnf"] * ebnf + ["%%"]
    for head, bodies in rules:
        texts = []
        for body, prec in bodies:
            words = [spelled.get(word, word) for word in body]
            if ebnf and words and chance.random() < 0.5:
                at = chance.randrange(len(words))
                words[at] = chance.choice(["{}*", "{}+", "{}?", "({} | Y)", "({} X)*", "(X | {} Y?)+"]).format(
                    words[at]
                )
            action = chance.choice(["", "", "-> $1\n", "{ $$ = [$1]; }", "{{ $$ = {}; }}"]) * bool(words)
            texts.append(" ".join([*words, *[f"%prec {spelled.get(prec, prec)}"] * bool(prec), action]))
        lines.append(f"{head}: {' | '.join(texts)};")
    return "\n".join(lines) + "\n"
