"""How solutes share a sorbent. Each rule gives concentrations from loadings, as the solver needs.

Arrays are in SI and by mass. In `concentrations`, the solutes run along the axis before the last.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ...errors import DesignError
from ...types import Array

# An unfavourable isotherm is taken as straight below this share of its loading at the highest feed.
STRAIGHT_BELOW = 1e-6
# Langmuir's pole is replaced by a tangent where the free sites are this share of those at the highest feed.
POLE_MARGIN = 0.1


class Independent:
    """Solutes that each follow their own isotherm, whatever else is there. It is the base of every rule.

    `highest` holds each solute's highest feed, and `molar_masses` holds None for one that is not known.
    """

    def __init__(
        self, isotherms: Sequence[Any], highest: Array, molar_masses: Sequence[float | None]
    ) -> None:
        self.isotherms = isotherms

    def loadings(self, c: Array) -> Array:
        """The loading of each solute, in equilibrium with one concentration of each."""
        return np.array([isotherm.loading(each) for isotherm, each in zip(self.isotherms, c, strict=True)])

    def concentrations(self, q: Array, strength: Array | None) -> Array:
        """The concentrations in equilibrium with `q`, if the sorbent has kept the share `strength`.

        A solver's loadings may be slightly negative, so this must go on rising through q = 0.
        """
        if strength is not None:
            q = q / strength
        c = np.empty_like(q)
        for index, isotherm in enumerate(self.isotherms):
            c[..., index, :] = isotherm.concentration(q[..., index, :])
        return c


class SharedSites(Independent):
    """Langmuir's isotherm for a mixture: q_i = q_m,i b_i c_i/(1 + Σ b_j c_j)."""

    def __init__(
        self, isotherms: Sequence[Any], highest: Array, molar_masses: Sequence[float | None]
    ) -> None:
        self._capacity = np.array([float(each.capacity) for each in isotherms])
        self._affinity = np.array([float(each.affinity) for each in isotherms])
        self._least_free = POLE_MARGIN / (1 + self._affinity @ highest)
        if len(isotherms) == 1:
            self._covered = partial(np.multiply, 1 / self._capacity[0])
        else:
            self._covered = partial(np.matmul, 1 / self._capacity[None, :])
        self._per_slope = _column(1 / (self._capacity * self._affinity))

    def loadings(self, c: Array) -> Array:
        """The loading of each solute, in equilibrium with one concentration of each."""
        bound = self._affinity * c
        return self._capacity * bound / (1 + bound.sum())

    def concentrations(self, q: Array, strength: Array | None) -> Array:
        """The concentrations in equilibrium with `q`, if the sorbent has kept the share `strength`."""
        if strength is not None:
            q = q / strength
        free = 1.0 - self._covered(q)
        if free.flat[free.argmin()] >= self._least_free:
            return q * self._per_slope / free
        tangent_at = np.maximum(free, self._least_free)
        return q * self._per_slope * ((2 - free / tangent_at) / tangent_at)


class IdealAdsorbedSolution(Independent):
    """Ideal adsorbed solution theory for Freundlich's isotherms (Radke and Prausnitz; Crittenden and others).

    In moles, c_i = (q_i/Σ q_j) (Σ n_j q_j/(n_i K_i))^n_i. For one solute that is its own isotherm.
    """

    def __init__(
        self, isotherms: Sequence[Any], highest: Array, molar_masses: Sequence[float | None]
    ) -> None:
        if len(isotherms) == 1:
            molar_masses = [1.0]
        if None in molar_masses:
            raise DesignError(
                "Solutes with Freundlich isotherms compete by moles, so each needs its molar_mass, "
                'such as "131.4 g/mol".',
                "molar_mass",
            )
        self._n = n = np.array([[1 / each.exponent] for each in isotherms])
        self._per_mass = 1 / np.array(molar_masses, dtype=float)[:, None]
        # Σ n_j q_j is the reduced spreading pressure. Alone at c = 1 kg/m³, a solute gives this one.
        self._unit_pressure = n * self._per_mass * np.array([[float(each.K)] for each in isotherms])
        self._scale = _column((n if len(n) == 1 else 1) / self._unit_pressure)
        self._floor = _column(STRAIGHT_BELOW * (n < 1) * highest[:, None] ** (1 / n))
        self._power = _column(n - 1)
        self._sums = np.vstack([self._per_mass.T, (n * self._per_mass).T])

    def loadings(self, c: Array) -> Array:
        """The loading of each solute, in equilibrium with one concentration of each."""
        q, fed = np.zeros(len(c)), c > 0
        if not fed.any():
            return q
        n, per_mass = self._n[fed, 0], self._per_mass[fed, 0]
        alone = np.log(self._unit_pressure[fed, 0]) + np.log(c[fed]) / n
        # The mole fractions must add up to 1. Their sum is convex, so Newton's method rises to the root.
        pressure = alone.max()
        for _ in range(100):
            fractions = np.exp(n * (alone - pressure))
            if fractions.sum() - 1 < 1e-14:
                break
            pressure += (fractions.sum() - 1) / (n @ fractions)
        q[fed] = fractions * np.exp(pressure) / (n @ fractions) / per_mass
        return q

    def concentrations(self, q: Array, strength: Array | None) -> Array:
        """The concentrations in equilibrium with `q`, if the sorbent has kept the share `strength`."""
        scale = self._scale if strength is None else self._scale / strength
        if len(self._n) == 1:
            ratio = q * scale
            return ratio * (np.abs(ratio) + self._floor) ** self._power
        sums = self._sums @ (np.abs(q) + 1e-200)
        moles, pressure = sums[..., :1, :], sums[..., 1:, :]
        ratio = pressure * scale
        return q * (ratio + self._floor) ** self._power * (ratio / moles) * self._per_mass


def _column(values: Array) -> Any:
    """A constant of each solute, shaped to multiply their loadings. One alone is quicker as a float."""
    if values.size == 1:
        return values.item()
    return values.reshape(-1, 1)
