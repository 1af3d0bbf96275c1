"""Pictures whose right answers are known."""

import numpy as np
from scipy import ndimage


def ball(count, R, ndim=2, shift=0.0):
    """The pores round one circle or sphere in a cell of `count` pixels a side. `shift` is in pixels."""
    places = (np.indices((count,) * ndim) + 0.5 + shift) / count - 0.5
    return (places**2).sum(axis=0) > R**2


def blobs(shape, phi, seed, size=2.0):
    """A periodic random medium."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal(shape), size, mode="wrap")
    return field < np.quantile(field, phi)


def random_discs(count, discs, R, seed):
    """The same overlapping discs, drawn on any number of pixels."""
    places, pores = (np.arange(count) + 0.5) / count, np.ones((count, count), bool)
    for y, x in np.random.default_rng(seed).random((discs, 2)):
        pores &= (places[:, None] - y) ** 2 + (places - x) ** 2 > R**2
    return pores
