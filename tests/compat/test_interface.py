"""A program written against release 0.1.0 keeps working: names, parameters and flags only grow."""

import json
from importlib import import_module

import pytest
from interface import commands, describe, result_classes
from stored import FOLDER

RELEASED = json.loads((FOLDER / "interface.json").read_text())
# Defaults that gave wrong results: an absent ratio was taken as 0.
CORRECTED = {("missing", "0"): "None"}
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
        elif default is not None and by_name[name][1] != CORRECTED.get((name, default), default):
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


@pytest.mark.parametrize("key", released("module"))
def test_modules_and_their_names(key):
    path, *name = key.split()
    module = import_module(path)
    if name:
        check(RELEASED[f"module {key}"], describe(getattr(module, *name)))


def test_results():
    classes = result_classes()
    for name in released("result"):
        check(RELEASED[f"result {name}"], describe(classes[name], constructor=False))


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
