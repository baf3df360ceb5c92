"""Refuse `from module import _name` in the source. Ruff checks that only between packages."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path


def private_imports(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for name in (alias.name for alias in node.names):
                target = Path(*(node.module or "").split("."), name)
                is_module = target.is_dir() or target.with_suffix(".py").is_file()
                if name.startswith("_") and not name.endswith("__") and not is_module:
                    yield f"{path}:{node.lineno}: {name} is private to {node.module}"


if __name__ == "__main__":
    found = [line for path in Path("nx_simplex").rglob("*.py") for line in private_imports(path)]
    sys.exit("\n".join(found) or None)
