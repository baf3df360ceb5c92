"""A program written for the newest release keeps working: names, parameters and flags only grow."""

import json
from operator import attrgetter

import pytest
from interface import commands, describe, results
from stored import NEWEST

import nx_simplex as nxs

RELEASED = json.loads((NEWEST / "interface.json").read_text("utf-8"))
# The defaults that CHANGELOG.md says have changed.
RELEASED["name null_models"]["parameters"][2][2] = "('degrees', 'signature', 'simplex_counts')"
RELEASED["command null-models --preserve"]["default"] = "None"
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def released(kind):
    return [key.removeprefix(f"{kind} ") for key in RELEASED if key.startswith(f"{kind} ")]


def breaks(old, new):
    """How a call that fits the `old` parameters could fail or change with the `new` ones."""
    if old is None:
        return []
    if new is None:
        return ["no longer callable"] if old else []
    found, by_name = [], {name: (kind, default) for name, kind, default in new}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in [k for _, k, _ in new]:
                found.append(f"{name} is gone")
        elif name not in by_name:
            found.append(f"{name} is gone")
        elif kind in POSITIONAL and (new[place : place + 1] or [[]])[0][:2] != [name, kind]:
            found.append(f"{name} has moved")
        elif default is not None and by_name[name][1] != default:
            found.append(f"{name} has another default")
    known = {name for name, _, _ in old}
    return found + [
        f"{name} is new and required"
        for name, kind, default in new
        if name not in known and default is None and not kind.startswith("VAR_")
    ]


def check(old, new):
    assert breaks(old["parameters"], new["parameters"]) == []
    assert set(old.get("bases", ())) <= set(new.get("bases", ()))
    for name, parameters in old.get("members", {}).items():
        assert breaks(parameters, new["members"][name]) == [], name


@pytest.mark.parametrize("name", released("name"))
def test_names(name):
    check(RELEASED[f"name {name}"], describe(attrgetter(name)(nxs)))


def test_results():
    examples = results()
    for name in released("result"):
        check(RELEASED[f"result {name}"], describe(type(examples[name]), constructor=False))


def test_command_line():
    current = commands()
    for key in released("command"):
        command, flag = key.split(" ", 1)
        old, new = RELEASED[f"command {key}"], current[command][flag]
        assert (new["values"], new["default"]) == (old["values"], old["default"]), key
        assert new["choices"] is None or set(old["choices"]) <= set(new["choices"]), key
    for command, flags in current.items():
        if f"command {command} -h" in RELEASED:
            for flag in (flag for flag, details in flags.items() if details["required"]):
                assert RELEASED[f"command {command} {flag}"]["required"]


G, K = ["G", "POSITIONAL_OR_KEYWORD", None], ["k", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        ([G], "k is gone"),
        ([G, ["k", "KEYWORD_ONLY", "1"]], "k has moved"),
        ([G, ["k", "POSITIONAL_OR_KEYWORD", "2"]], "k has another default"),
        ([G, K, ["d", "KEYWORD_ONLY", None]], "d is new and required"),
    ],
)
def test_a_break_is_noticed(new, cause):
    assert breaks([G, K], new) == [cause]
