"""The manual: `sphinx-build -W docs docs/_build`. Building it needs no network."""

import argparse
import inspect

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

# A public name goes under the first of these that its module starts with.
API_SECTIONS = {
    "nx_simplex.graph": "Graphs",
    "nx_simplex.signature": "Signatures",
    "nx_simplex.algorithms": "Counting and analyses",
    "nx_simplex.generators": "Generators and null models",
    "nx_simplex.readwrite": "Files",
    "nx_simplex.interop": "Other libraries",
    "nx_simplex.drawing": "Plots",
    "nx_simplex.datasets": "Data",
    "nx_simplex.exceptions": "Errors",
    "": "Other",
}


def api_reference():
    """Markdown that documents every name in `nx_simplex.__all__`."""
    public = {name: getattr(nxs, name) for name in nxs.__all__}
    for name, module in list(public.items()):
        if inspect.ismodule(module):
            del public[name]
            inner = (each for each in module.__all__ if each not in nxs.__all__)
            public |= {f"{name}.{each}": getattr(module, each) for each in inner}
    sections = {title: [] for title in API_SECTIONS.values()}
    for name, thing in sorted(public.items(), key=lambda item: item[0].lower()):
        title = next(t for start, t in API_SECTIONS.items() if thing.__module__.startswith(start))
        kind, options = ("class", "\n   :members:") if inspect.isclass(thing) else ("function", "")
        if kind == "class" and issubclass(thing, Exception):
            kind, options = "exception", "\n   :show-inheritance:"
        sections[title].append(f"```{{eval-rst}}\n.. auto{kind}:: nx_simplex.{name}{options}\n```")
    return "\n\n".join(
        part for title, entries in sections.items() if entries for part in (f"## {title}", *entries)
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
