"""The one way that the core maps a function over many items: on all cores, or on a cluster's workers."""

from .pool import Pool, cores

__all__ = ["Pool", "cores"]
