"""Exact reliability of stochastic-flow networks.

Every function of the flowrel language is here under its own name, and `with` as `with_`:

>>> import flowrel as fr
>>> fr.reliability(fr.bridge(fr.updown(1, 0.9)), 1)
Fraction(12231, 12500)

`from_networkx` and `from_pandas` make networks, and `run` and `run_file` run models. In a notebook, a cell that
starts with `%%flowrel` is written in the language.
"""

import builtins

from . import _core, library, notebook
from .errors import AssertionFailed, Error, LimitError, ModelError, ModelWarning
from .graphs import from_networkx, from_pandas, to_networkx
from .model import Model, run, run_file
from .notebook import load_ipython_extension
from .numbers import Approximate, Estimate, Inexact
from .settings import configure, configured
from .values import Function, LazyList, Name, Network, Picture, Record, Table, Truth

__version__ = _core.version
__all__ = [
    "Approximate", "AssertionFailed", "Error", "Estimate", "Function", "Inexact", "LazyList", "LimitError", "Model",
    "ModelError", "ModelWarning", "Name", "Network", "Picture", "Record", "Table", "Truth", "configure",
    "configured", "from_networkx", "from_pandas", "load_ipython_extension", "run", "run_file", "to_networkx",
]

globals().update(library.MEMBERS)
# `from flowrel import *` leaves Python's own sum, range and the like alone.
__all__ += [name for name in library.MEMBERS if not hasattr(builtins, name)]
notebook.load_if_in_ipython()
