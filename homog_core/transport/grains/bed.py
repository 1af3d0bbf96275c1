"""A bed of porous grains and its solutes, with the coefficients that were given or assumed."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...errors import DesignError, choice
from ...medium.profiles import Piecewise
from ...medium.real.bed import SorbentBed
from ...physical.sorption.competition import Independent
from ...physical.sorption.fouling import CHEMICAL_CLASSES, WATERS
from ...physical.sorption.isotherms import Henry, Isotherm
from ...physical.sorption.solute import COEFFICIENTS, MAX_SOLUTES, Solute
from ...types import Array, Indices
from .clean_bed import GivenFilm

SURFACE_TO_PORE_FLUX = 5
MAX_BED_VOLUMES = 1e11
# A solute that is not taken up still needs a loading for the solver to follow. This K holds next to nothing.
LEAST_K = 1e-15


class Sorbent(NamedTuple):
    """The grains of one layer, which ends at the share `end` of the depth. The density includes the pores."""

    end: float
    density: float
    porosity: float


class Group(NamedTuple):
    """The solutes of a layer that follow one rule of competition."""

    solutes: list[int]
    rule: Independent


class Local(NamedTuple):
    """Coefficients in SI, with a row for each place. Those that differ by solute have a column for each."""

    layer: Indices
    phi: Array
    radius: Array
    density: Array
    porosity: Array
    film: Array
    dispersion: Array  # D*, over the whole section
    pore_diffusivity: Array
    surface_diffusivity: Array


@dataclass(frozen=True, eq=False)
class PorousBed:
    """All that the solver needs. `packing` has the depth, the flow, and the porosity and grain size by depth.

    `dispersion` is D*/φ in m²/s, or None for the correlation's. `water` names a water that fouls the grains.
    """

    packing: SorbentBed
    sorbents: tuple[Sorbent, ...]
    solutes: tuple[Solute, ...]
    dispersion: float | None = None
    water: str | None = None

    def __post_init__(self) -> None:
        if not 1 <= len(self.solutes) <= MAX_SOLUTES:
            raise DesignError(
                f"A bed takes 1 to {MAX_SOLUTES} solutes, not {len(self.solutes):,}.", "solutes"
            )
        names = [solute.name for solute in self.solutes]
        for solute in self.solutes:
            if names.count(solute.name) > 1:
                raise DesignError(
                    f"Two solutes are called {solute.name!r}. Give each its own name.", "solutes"
                )
            self._check_solute(solute)
        if self.water is not None:
            choice("fouling", self.water, WATERS)
            if self.packing.flow.gas:
                raise DesignError("Fouling by natural organic matter is for beds in water.", "fouling")
            self.fouling_constants  # noqa: B018
        if not (self.pore_diffusivities + self.surface_diffusivities).all():
            raise DesignError(
                "With neither pore nor surface diffusion, nothing enters the grains. Give one above 0.",
                "pore_diffusivity",
            )
        if not all(self.groups) or self.capacities.max() > MAX_BED_VOLUMES:
            raise DesignError(
                f"The grains would hold {self.capacities.max():.3g} times their volume of feed, and the "
                f"most is {MAX_BED_VOLUMES:g}. Check the units of the feed and of the isotherm.",
                "isotherm",
            )

    def _check_solute(self, solute: Solute) -> None:
        for name in ("isotherm", *COEFFICIENTS):
            value = getattr(solute, name)
            if isinstance(value, tuple) and len(value) != len(self.sorbents):
                raise DesignError(
                    f"{solute.name}: {name} lists {len(value)} layers, but the bed has {len(self.sorbents)}. "
                    "A list of thicknesses makes the layers.",
                    name,
                )
        needs_diffusivity = solute.film_coefficient is None or solute.pore_diffusivity is None
        if needs_diffusivity and self.diffusivity(solute) is None:
            raise DesignError(
                f'{solute.name} needs its diffusivity, such as "8.5e-10 m²/s", or in water its molar_volume. '
                "Or give both its film_coefficient and its pore_diffusivity.",
                "diffusivity",
            )

    @property
    def contact_time(self) -> float:
        """The empty-bed contact time in s, in which one bed volume is fed."""
        return self.packing.thickness / self.packing.flow.velocity

    def diffusivity(self, solute: Solute) -> float | None:
        """The solute's diffusivity in the free fluid in m²/s, as given or by Hayduk and Laudie."""
        if solute.diffusivity is not None or solute.molar_volume is None or self.packing.flow.gas:
            return solute.diffusivity
        centipoise, cm3_per_mole = 1e3 * self.packing.flow.viscosity, 1e6 * solute.molar_volume
        return 13.26e-9 / (centipoise**1.14 * cm3_per_mole**0.589)

    def packing_for(self, solute: Solute) -> SorbentBed:
        """The packing, with the correlations for this solute's film and dispersion."""
        # If the diffusivity is unknown, only the dispersion needs it, and the flow's part is far larger.
        return replace(
            self.packing, diffusivity=self.diffusivity(solute) or 0.0, measured_dispersion=self.dispersion
        )

    def clean_bed(self, solute: Solute) -> SorbentBed:
        """The bed as this solute finds it at the start, when only the film limits its uptake."""
        packing = self.packing_for(solute)
        if solute.film_coefficient is None:
            return packing
        edges = np.repeat([0.0, *(sorbent.end for sorbent in self.sorbents)], 2)[1:-1]
        films = np.repeat(np.broadcast_to(solute.film_coefficient, len(self.sorbents)), 2)
        # A measured sink is what turns the correlation, and its warnings, off.
        own = {each.name: getattr(packing, each.name) for each in fields(packing)}
        own["measured_sink"] = 1.0
        return GivenFilm(**own, film=Piecewise(edges, films))

    @cached_property
    def highest_feeds(self) -> Array:
        """Each solute's highest feed, in kg/m³."""
        return np.array([solute.highest_feed for solute in self.solutes])

    @cached_property
    def isotherms(self) -> list[list[Isotherm]]:
        """The isotherms by mass, for each layer and solute."""
        layers = range(len(self.sorbents))
        return [[_isotherm(solute, layer) for solute in self.solutes] for layer in layers]

    @cached_property
    def groups(self) -> list[list[Group]]:
        """The solutes of each layer, by their rule of competition."""
        return [self._groups(isotherms) for isotherms in self.isotherms]

    def _groups(self, isotherms: list[Isotherm]) -> list[Group]:
        members: dict[type[Independent], list[int]] = {}
        for index, isotherm in enumerate(isotherms):
            members.setdefault(isotherm.competition, []).append(index)
        if len(members.keys() - {Independent}) > 1:
            names = sorted({type(each).__name__ for each in isotherms if each.competition is not Independent})
            raise DesignError(
                f"There is no rule for how {' and '.join(names)} isotherms compete. "
                "Use one of them for all of the solutes on a sorbent.",
                "isotherm",
            )
        groups = []
        for rule, indices in members.items():
            masses = [self.solutes[index].molar_mass for index in indices]
            own = [isotherms[index] for index in indices]
            groups.append(Group(indices, rule(own, self.highest_feeds[indices], masses)))
        return groups

    @cached_property
    def solutes_compete(self) -> bool:
        """Whether any solute can displace another."""
        groups = [group for layer in self.groups for group in layer]
        return any(len(indices) > 1 and type(rule) is not Independent for indices, rule in groups)

    def held(self, feeds: Array) -> Array:
        """What a unit volume of clean grains takes up from these feeds, in kg/m³, by layer and solute."""
        held = np.empty((len(self.sorbents), len(self.solutes)))
        for layer, sorbent in enumerate(self.sorbents):
            for indices, rule in self.groups[layer]:
                held[layer, indices] = sorbent.density * rule.loadings(feeds[indices])
            held[layer] += sorbent.porosity * feeds
        return held

    @cached_property
    def capacities(self) -> Array:
        """The volumes of its highest feed that a grain holds of each solute alone, by layer."""
        return np.array([sorbent.porosity for sorbent in self.sorbents])[:, None] + self.partitions(
            self.highest_feeds
        )

    def partitions(self, feeds: Array) -> Array:
        """ρ q(c)/c for each solute alone, by layer."""
        loadings = [[each.loading(c) for each, c in zip(row, feeds, strict=True)] for row in self.isotherms]
        return np.array([sorbent.density for sorbent in self.sorbents])[:, None] * loadings / feeds

    @cached_property
    def pore_diffusivities(self) -> Array:
        """D_p in m²/s, by layer and solute."""
        return self._given_or("pore_diffusivity", [self.diffusivity(each) or 0.0 for each in self.solutes])

    @cached_property
    def surface_diffusivities(self) -> Array:
        """D_s in m²/s, by layer and solute."""
        if self.water is not None:
            return self._given_or("surface_diffusivity", 0.0)
        porosities = np.array([sorbent.porosity for sorbent in self.sorbents])[:, None]
        partitions = self.partitions(np.array([solute.mean_feed for solute in self.solutes]))
        assumed = SURFACE_TO_PORE_FLUX * porosities * self.pore_diffusivities / partitions
        # A solute that is not taken up has no surface to diffuse along.
        return self._given_or("surface_diffusivity", np.where(partitions > 1e-9, assumed, 0.0))

    def _given_or(self, name: str, assumed: Any) -> Array:
        table = np.zeros((len(self.sorbents), len(self.solutes))) + assumed
        for index, solute in enumerate(self.solutes):
            if getattr(solute, name) is not None:
                table[:, index] = getattr(solute, name)
        return table

    @cached_property
    def fouling_constants(self) -> Array:
        """The rows a and b of the correlation for fouling, with a column for each solute."""
        known = {name.lower(): constants for name, constants in CHEMICAL_CLASSES.items()}
        columns = []
        for solute in self.solutes:
            key = (solute.chemical_class or solute.name).lower()
            if key not in known:
                raise DesignError(
                    f"Fouling needs {solute.name}'s chemical_class, which is one of "
                    f"{', '.join(map(repr, CHEMICAL_CLASSES))}. TCE and PCE are halogenated alkenes.",
                    "chemical_class",
                )
            columns.append(known[key])
        return np.transpose(columns)

    @cached_property
    def _packings(self) -> list[SorbentBed]:
        return [self.packing_for(solute) for solute in self.solutes]

    def at(self, x: Array) -> Local:
        """The coefficients at places from 0 to 1."""
        ends, densities, porosities = np.transpose(self.sorbents)
        layer = np.searchsorted(ends[:-1], x)
        solidity, diameter = self.packing.at(x)
        film = self._given_or("film_coefficient", 0.0)[layer]
        dispersion = np.empty_like(film)
        for index, (solute, packing) in enumerate(zip(self.solutes, self._packings, strict=True)):
            dispersion[:, index] = packing.dispersion(solidity, diameter)
            if solute.film_coefficient is None:
                film[:, index] = packing.film_coefficient(solidity, diameter)
        return Local(
            layer=layer,
            phi=1 - solidity[:, None],
            radius=diameter[:, None] / 2,
            density=densities[layer, None],
            porosity=porosities[layer, None],
            film=film,
            dispersion=dispersion,
            pore_diffusivity=self.pore_diffusivities[layer],
            surface_diffusivity=self.surface_diffusivities[layer],
        )

    @cached_property
    def grain_volumes(self) -> Array:
        """The share of the bed's volume that each layer's grains fill."""
        ends = np.array([sorbent.end for sorbent in self.sorbents])
        edges = np.union1d(self.packing.knots, ends)
        middles = (edges[1:] + edges[:-1]) / 2
        volumes = np.diff(edges) * self.packing.at(middles)[0]
        return np.bincount(np.searchsorted(ends[:-1], middles), volumes, len(ends)).astype(float)

    @cached_property
    def bulk_density(self) -> float:
        """The mass of sorbent in a unit volume of the bed, in kg/m³."""
        return float(self.grain_volumes @ [sorbent.density for sorbent in self.sorbents])

    def stoichiometric_bed_volumes(self, feeds: Array) -> Array:
        """The bed volumes of these feeds, all above 0, that the bed holds of each when it is full."""
        return 1 - self.grain_volumes.sum() + self.grain_volumes @ self.held(feeds) / feeds


def _isotherm(solute: Solute, layer: int) -> Isotherm:
    isotherm = solute.isotherm[layer] if isinstance(solute.isotherm, tuple) else solute.isotherm
    if isinstance(isotherm, Henry) and isotherm.K < LEAST_K:
        return Henry(LEAST_K)
    return isotherm.by_mass(solute.molar_mass)
