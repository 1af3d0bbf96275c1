"""Checks on what a user's own `CoefficientSource` returns, so that no solver meets an impossible number."""

import reprlib
from typing import Any

import numpy as np

from ..errors import DesignError
from ..types import Array
from .conditions import Conditions
from .source import Coefficients, CoefficientSource, Tensors, check_source


def checked_source(medium: CoefficientSource, *, must_be_permeable: bool = False) -> CoefficientSource:
    """Return `medium` if its coefficients are the package's own, and otherwise a source that checks them.

    With `must_be_permeable`, a permeability of 0 is refused too, as it has no finite pressure drop.
    """
    check_source(medium)
    if (type(medium).coefficients.__module__ or "").startswith("homog_core."):
        return medium
    return _CheckedSource(medium, must_be_permeable)


class _CheckedSource(CoefficientSource):
    """A user's source, whose answers are checked. One number may stand for a value at every place."""

    def __init__(self, source: CoefficientSource, must_be_permeable: bool) -> None:
        self.source, self.must_be_permeable = source, must_be_permeable

    def coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        local = self._checked_coefficients(x, conditions)
        if self.must_be_permeable and not local.permeability.all():
            raise DesignError(
                f"The filter is blocked: the source's permeability is 0 at x = "
                f"{x[local.permeability.argmin()]:.3g}, and must be above 0.",
                "permeability",
            )
        return local

    def _checked_coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        given = self.source.coefficients(x, conditions)
        if not isinstance(given, Coefficients):
            raise DesignError(
                f"The source's coefficients() must return Coefficients, not {reprlib.repr(given)}."
            )
        checked: dict[str, Any] = {}
        for name, value in given._asdict().items():
            checked[name] = _values(name, value, x, signed=name == "bend")
            if name in Coefficients._field_defaults and np.ndim(value) == 0:
                checked[name] = float(value)  # The solvers have a quicker path for one number.
        return Coefficients(**checked)

    def tensors(self, x: Array, conditions: Conditions) -> Tensors:
        if type(self.source).tensors is CoefficientSource.tensors:
            return super().tensors(x, conditions)
        given = self.source.tensors(x, conditions)
        if not isinstance(given, tuple) or len(given) != len(Tensors._fields):
            raise DesignError(f"The source's tensors() must return Tensors, not {reprlib.repr(given)}.")
        K, D, surface, sink = given
        return Tensors(
            _tensor("K", K, x), _tensor("D", D, x), _values("surface", surface, x), _values("sink", sink, x)
        )

    def breakpoints(self, conditions: Conditions | None = None) -> Array | None:
        given = self.source.breakpoints(conditions)
        if given is None:
            return None
        places = _numbers("breakpoints", given).ravel()
        outside = places[~((places >= 0) & (places <= 1))]
        if outside.size:
            raise DesignError(
                f"The source's breakpoints include {outside[0]:g}, and must lie between 0 and 1.",
                "breakpoints",
            )
        return places


def _numbers(name: str, value: object) -> Array:
    try:
        numbers = np.asarray(value)
        if numbers.dtype.kind in "biuf":
            return numbers.astype(float, copy=False)
    except ValueError:  # The rows have unequal lengths.
        pass
    raise DesignError(f"The source's {name} must be real numbers, not {reprlib.repr(value)}.", name)


def _values(name: str, value: object, x: Array, signed: bool = False) -> Array:
    """Return one finite value for each place. Unless `signed`, none may be negative."""
    values = _numbers(name, value)
    if values.ndim == 0:
        values = np.full(x.shape, values)
    if values.shape != x.shape:
        raise DesignError(
            f"The source's {name} has the shape {values.shape}. It must be one number, or have one value for "
            f"each of the {len(x)} places in x.",
            name,
        )
    wrong, rule = ~np.isfinite(values), "finite"
    if not signed:
        wrong, rule = wrong | (values < 0), "finite and not negative"
    if wrong.any():
        first = wrong.argmax()
        raise DesignError(
            f"The source's {name} is {values[first]:g} at x = {x[first]:.3g}, and must be {rule}.", name
        )
    return values


def _tensor(name: str, value: object, x: Array) -> Array:
    """Return the rows 11, 12 and 22 of a positive semi-definite tensor."""
    rows = _numbers(name, value)
    if rows.shape[:1] != (3,):
        raise DesignError(f"The source's {name} must have three rows: 11, 12 and 22.", name)
    T11, T22 = _values(f"{name}11", rows[0], x), _values(f"{name}22", rows[2], x)
    T12 = _values(f"{name}12", rows[1], x, signed=True)
    excess = T12**2 - T11 * T22 * (1 + 1e-9)
    if excess.max() > 0:
        raise DesignError(
            f"The source's {name} is not positive semi-definite at x = {x[excess.argmax()]:.3g}: "
            f"{name}12² must not exceed {name}11 × {name}22.",
            name,
        )
    return np.array([T11, T12, T22])
