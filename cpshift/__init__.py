"""Shift scheduling by automata and grammars.

The names are listed in `__init__.pyi`. Each loads on first use, so embedding a constraint loads no search or reader.
"""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
__all__.remove("__version__")
del attach_stub
