"""Simplices, almost-simplices and closing probabilities of directed graphs.

The public interface is what ``dir(nx_simplex)`` lists. Module paths below it may change.
"""

import lazy_loader as _lazy_loader

from nx_simplex._migrations.pickles import register_released_modules as _register
from nx_simplex._version import __version__ as __version__

# NetworkX imports this package while it is itself half imported, so names load on first use.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)

_register()
