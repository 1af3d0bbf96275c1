"""One executor with three back ends: this process, local processes and the cluster.

`Pool` maps a function over items on whichever suits. docs/developing/jobs.md explains the rest.
"""

from .capacity import cores
from .pool import Pool

__all__ = ["Pool", "cores"]
