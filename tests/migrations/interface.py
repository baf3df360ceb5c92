"""Describes the installed package's interface as plain data, to compare it with a release's."""

import argparse
import inspect
from unittest import mock

import networkx as nx

import nx_simplex as nxs
from nx_simplex.cli import main


def is_public(name):
    return not name.startswith("_")


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # An exception without a constructor of its own.
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in found
        if is_public(p.name)
    ]


def describe(value, constructor=True):
    if not inspect.isclass(value):
        return {"parameters": parameters(value) if callable(value) else None}
    inherited = dir(Exception) + dir(tuple)
    names = {*dir(value), *getattr(value, "__dataclass_fields__", ())}
    members = {
        name: parameters(member) if inspect.isroutine(member) and callable(member) else None
        for name in sorted(names)
        if is_public(name) and name not in inherited
        for member in [getattr(value, name, None)]
    }
    bases = sorted(base.__name__ for base in value.__mro__[1:])
    return {
        "parameters": parameters(value) if constructor else None,
        "members": members,
        "bases": bases,
    }


def commands():
    """Each command's arguments, by flag or else by place."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        try:
            main([])
        except SystemExit:
            parser = parse.call_args.args[0]
    (subparsers,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    return {name: arguments(p) for name, p in {"nx-simplex": parser, **subparsers.choices}.items()}


def arguments(parser):
    found, place = {}, 0
    for action in parser._actions:
        place += not action.option_strings
        for flag in action.option_strings or [f"argument {place}"]:
            found[flag] = {
                "values": action.nargs,
                "default": repr(action.default),
                "required": action.required,
                "choices": sorted(action.choices) if action.choices else None,
            }
    return found


def results():
    """An example of each kind of result, by how a user gets it."""
    graph = nxs.SimplexGraph(nxs.datasets.celegans())
    models = nxs.null_models(graph, 4, preserve=(), seed=0)
    return {
        "null_models": models,
        "diagnostics": models.diagnostics,
        "untargeted": models.diagnostics.untargeted["N_2"],
        "null_test": nxs.null_test(graph, nxs.simplex_counts, models=models),
        "compare_signatures": nxs.compare_signatures(graph, {"density": models}),
        "report": nxs.from_table(nx.to_pandas_edgelist(graph.to_networkx())).report,
    }


def interface():
    """``{"name NAME" or "result SOURCE" or "command NAME FLAG": description}``."""
    names = {name: getattr(nxs, name) for name in nxs.__all__}
    names["datasets.celegans"] = nxs.datasets.celegans
    found = {f"name {name}": describe(x) for name, x in names.items() if not inspect.ismodule(x)}
    found |= {f"result {name}": describe(type(x), False) for name, x in results().items()}
    for command, flags in commands().items():
        found |= {f"command {command} {flag}": details for flag, details in flags.items()}
    return found
