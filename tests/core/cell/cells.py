"""Obstacles that several tests use."""

import contextlib

import numpy as np

import homog_core as hc

BEAN = hc.Spline([(-0.3, -0.2), (0.3, -0.3), (0.1, 0), (0.3, 0.3), (-0.2, 0.25)])


def box(left, bottom, right, top):
    return hc.Polygon([(left, bottom), (right, bottom), (right, top), (left, top)])


def polar(radii, angles):
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def star(rays, inner=0.2):
    return hc.Polygon(polar(np.tile([0.4, inner], rays), np.pi * np.arange(2 * rays) / rays))


def random_cell(seed):
    """Half of these lie on a coarse grid, where outlines touch, share sides and meet at corners."""
    rng = np.random.default_rng(seed)

    def draw(low, high, size=None):
        return np.round(rng.uniform(low, high, size), 1 if seed % 2 else 15)

    def points():
        count = rng.integers(3, 8)
        return np.round(centre + polar(draw(0.1, 0.5, count), np.sort(draw(0, 6.2, count))), 2)

    makers = [
        lambda: hc.Circle(draw(0.06, 0.5), centre),
        lambda: hc.Ellipse(draw(0.06, 0.7), draw(0.06, 0.3), 450 * draw(0, 0.4), centre),
        lambda: box(*centre, *(centre + draw(0.06, 0.8, 2))),
        lambda: hc.Polygon(points()),
        lambda: hc.Spline(points()),
    ]
    obstacles = []
    while len(obstacles) <= seed % 5:
        centre = draw(-0.6, 0.6, 2)
        with contextlib.suppress(hc.DesignError):
            obstacles.append(makers[rng.integers(5)]())
    return float(draw(0.7, 2)), obstacles
