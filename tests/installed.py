"""Runs an installed command on a bundled sample, away from the checkout:  python -m tests.installed COMMAND"""

import subprocess
import sys
from tempfile import TemporaryDirectory

from tests.harness.terminal import Terminal

with TemporaryDirectory() as folder:
    with Terminal([sys.argv[1], "expr.bnf"], cwd=folder, XDG_CONFIG_HOME=folder) as terminal:
        terminal.wait_for("step 1 of 14")
        terminal.send("q")
        assert terminal.finish() == 0
    subprocess.run([sys.argv[1], "generate", "ll1.bnf"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    subprocess.run([sys.argv[1], "check", "-"], input=b"%%\ns: 'a';", cwd=folder, check=True, stdout=subprocess.DEVNULL)
print("the installed debugger runs")
