"""Describes the installed package's interface as plain data, to compare it with a release's."""

import argparse
import inspect
import pkgutil
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from unittest import mock

import nx_simplex as nxs
from nx_simplex.cli import main


def is_public(name):
    return not any(part.startswith("_") for part in name.split("."))


def public_modules():
    """Compiled kernels are left out: they take arguments that only the package can make."""
    names = ["nx_simplex"]
    for module in pkgutil.walk_packages(nxs.__path__, "nx_simplex."):
        spec = find_spec(module.name)
        if is_public(module.name) and not spec.origin.endswith(tuple(EXTENSION_SUFFIXES)):
            names.append(module.name)
    return sorted(names)


def public_names(module):
    """`__all__`, or else what the module itself defines."""
    if hasattr(module, "__all__"):
        return sorted(module.__all__)
    return sorted(
        name
        for name, value in vars(module).items()
        if is_public(name) and getattr(value, "__module__", None) == module.__name__
    )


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


def result_classes():
    """The classes that calls return, which no module exports."""
    graph = nxs.SimplexGraph(nxs.datasets.celegans())
    models = nxs.null_models(graph, 4, preserve=(), seed=0)
    test = nxs.null_test(graph, nxs.simplex_counts, 4, preserve=(), seed=0)
    comparison = models.diagnostics.untargeted["N_2"]
    return {type(x).__name__: type(x) for x in (models, models.diagnostics, comparison, test)}


def interface():
    """``{"module NAME [MEMBER]" or "result CLASS" or "command NAME FLAG": description}``."""
    found = {}
    for path in public_modules():
        module = import_module(path)
        found[f"module {path}"] = {}
        for name in public_names(module):
            found[f"module {path} {name}"] = describe(getattr(module, name))
    found |= {f"result {name}": describe(cls, False) for name, cls in result_classes().items()}
    for command, flags in commands().items():
        found |= {f"command {command} {flag}": details for flag, details in flags.items()}
    return found
