"""Simplices, almost-simplices and closing probabilities of directed graphs.

The public interface is what ``dir(nx_simplex)`` lists. Module paths below it may change.
"""

# NetworkX imports this package while it is itself half imported, so names load on first use.
from typing import TYPE_CHECKING

from nx_simplex._version import __version__ as __version__

if TYPE_CHECKING:
    from nx_simplex._api import *  # noqa: F403
else:
    from importlib import import_module as _import_module

    _import_module("nx_simplex._compat").register_released_modules()

    def __getattr__(name: str) -> object:
        # `from nx_simplex import _module` asks here first, and must not load everything.
        if not name.startswith("_") or name == "__all__":
            api = vars(_import_module("nx_simplex._api"))
            public = sorted(key for key in api if not key.startswith("_"))
            if name == "__all__" or name in public:
                globals()[name] = public if name == "__all__" else api[name]
                return globals()[name]
        raise AttributeError(f"module 'nx_simplex' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted([*__getattr__("__all__"), "__version__"])
