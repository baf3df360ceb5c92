"""Refuse a module's underscore names outside it, and a package's underscore modules outside that.

The packages directly below `nx_simplex` are open to each other, whatever their names.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path


def private_imports(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("nx_simplex."):
            for alias in node.names:
                parts = [*str(node.module).split("."), alias.name]
                for place, name in enumerate(parts[2:], 2):
                    owner = Path(*parts[:place])
                    is_private = name.startswith("_") and not name.endswith("__")
                    if is_private and owner not in path.parents:
                        yield f"{path}:{node.lineno}: {name} is private to {owner}"


if __name__ == "__main__":
    found = [line for path in Path("nx_simplex").rglob("*.py") for line in private_imports(path)]
    sys.exit("\n".join(found) or None)
