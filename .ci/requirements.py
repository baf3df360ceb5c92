"""Print what the package and the named extras require, to install it without a new build."""

import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]


def requirements(extra: str) -> Iterator[str]:
    for requirement in PROJECT["optional-dependencies"][extra]:
        if requirement.startswith("nx-simplex["):
            for inner in requirement.removeprefix("nx-simplex[").rstrip("]").split(","):
                yield from requirements(inner)
        else:
            yield requirement


if __name__ == "__main__":
    print(*PROJECT["dependencies"], sep="\n")
    for name in sys.argv[1:]:
        print(*requirements(name), sep="\n")
