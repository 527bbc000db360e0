"""Count rainbow spanning trees, perfect matchings, permanents and mixed discriminants.

>>> import rainbow_count
>>> rainbow_count.permanent([[1, 2], [3, 4]]).value
10

Keywords mirror the flags of the `rainbow` command, so `--rel-error` is `rel_error`:

counting   method, rel_error, confidence, samples, time_limit, seed, threads, precision
colors     quota, uncolored
graphs     color_attr, weight_attr
meaning    matrix, arcs, ignore_colors, strict
tables     input_format, ends
files      header, row_labels, delimiter, decimal, encoding
clusters   executor, shards
"""

from . import _native
from ._api import bases, discriminant, marginals, matchings, permanent, sample, trees
from ._native import OutOfReachError
from ._results import Bounds, Interval, Marginal, Marginals, Result, Samples

__version__ = _native.VERSION
__all__ = [
    "Bounds",
    "Interval",
    "Marginal",
    "Marginals",
    "OutOfReachError",
    "Result",
    "Samples",
    "bases",
    "discriminant",
    "marginals",
    "matchings",
    "permanent",
    "sample",
    "trees",
]

# Pickles name a class by its module, and only this one is sure to stay.
for _class in Bounds, Interval, Marginal, Marginals, Result, Samples:
    _class.__module__ = __name__
