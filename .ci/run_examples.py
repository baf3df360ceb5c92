"""Run the python blocks of Markdown pages: each page in order, in a new process and folder.

A block is left out if the line before it is `<!-- not run -->`.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from textwrap import dedent

BLOCK = re.compile(
    r"(?P<skip><!-- not run -->\s*)?^(?P<fence> *`{3,})python *\n(?P<code>.*?)^(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)
# Compiled under the page's name, so that a traceback shows the page and its line.
RUNNER = "import sys; exec(compile(sys.stdin.read(), sys.argv.pop(), 'exec'))"


def program(text: str) -> str:
    """The blocks of a page, each on the lines that it has there."""
    source = ""
    for block in BLOCK.finditer(text):
        if not block["skip"]:
            source += "\n" * (text.count("\n", 0, block.start("code")) - source.count("\n"))
            source += dedent(block["code"])
    return source


def passes(page: Path) -> bool:
    source = program(page.read_text(encoding="utf-8"))
    if not source:
        return True
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [sys.executable, "-X", "utf8", "-c", RUNNER, page.resolve()],
            input=source,
            encoding="utf-8",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=folder,
            env=os.environ | {"MPLBACKEND": "agg"},
            timeout=600,
        )
    print(f"{page}: FAILED\n{done.stdout}" if done.returncode else f"{page}: ok", flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    results = [passes(Path(name)) for name in sys.argv[1:]]
    sys.exit(0 if all(results) else 1)
