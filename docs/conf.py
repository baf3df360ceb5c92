"""The manual: `sphinx-build -W docs docs/_build`. Building it needs no network."""

import argparse
import ast
import inspect
from pathlib import Path

import nx_simplex as nxs
from nx_simplex.cli._parser import make_parser

project = "nx-simplex"
author = "The nx-simplex developers"
release = nxs.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
html_theme = "furo"
html_title = f"nx-simplex {release}"
html_show_copyright = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
add_module_names = False

# A public name goes under the title of its package.
API_SECTIONS = {
    "graph": "Graphs",
    "signature": "Signatures",
    "algorithms": "Counting and analyses",
    "homology": "Topology",
    "generators": "Generators and null models",
    "stats": "Tests against null models",
    "readwrite": "Files",
    "_tables": "Files",
    "interop": "Other libraries",
    "drawing": "Plots",
    "datasets": "Data",
    "exceptions": "Errors",
}


def public_names():
    """Each with the package that defines it."""
    for node in ast.parse(Path(nxs.__file__).with_suffix(".pyi").read_text()).body:
        for name in (alias.name for alias in getattr(node, "names", ())):
            if node.module:
                yield name, getattr(nxs, name), node.module.partition(".")[0]
            else:
                module = getattr(nxs, name)
                yield from ((f"{name}.{x}", getattr(module, x), name) for x in module.__all__)


def api_reference():
    """Markdown that documents every public name."""
    sections = {title: [] for title in API_SECTIONS.values()}
    for name, thing, package in sorted(public_names(), key=lambda item: item[0].lower()):
        kind, options = ("class", "\n   :members:") if inspect.isclass(thing) else ("function", "")
        if kind == "class" and issubclass(thing, Exception):
            kind, options = "exception", "\n   :show-inheritance:"
        entry = f"```{{eval-rst}}\n.. auto{kind}:: nx_simplex.{name}{options}\n```"
        sections[API_SECTIONS[package]].append(entry)
    return "\n\n".join(
        part for title, entries in sections.items() for part in (f"## {title}", *entries)
    )


def command_options():
    """Markdown with the `--help` of every command."""
    (commands,) = (a for a in make_parser()._actions if isinstance(a, argparse._SubParsersAction))
    return "\n\n".join(
        f"### nx-simplex {name}\n\n```text\n{parser.format_help()}```"
        for name, parser in commands.choices.items()
    )


def fill_in(app, page, source):
    for marker, generate in (("api reference", api_reference), ("options", command_options)):
        if (comment := f"<!-- {marker}, from conf.py -->") in source[0]:
            source[0] = source[0].replace(comment, generate())


def keep_colons(app, what, name, thing, options, lines):
    """Napoleon reads a property's words before a colon as its type, so give it an empty one."""
    if what == "property" and lines:
        lines[0] = f": {lines[0]}"


def setup(app):
    app.connect("autodoc-process-docstring", keep_colons, priority=400)
    app.connect("source-read", fill_in)
