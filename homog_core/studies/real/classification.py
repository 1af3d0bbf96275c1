"""`classify`: the class that a clean mat would earn under a standard, and how far it is from any other."""

import math
import re
import reprlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from ...design.design import Design
from ...design.parameters import Parameter
from ...errors import DesignError, choice
from ...medium.real.flow import AIR_DENSITY, AIR_VISCOSITY, Flow
from ...physical.units import Quantity
from ...results import Result
from .efficiency import fibre_mat_source
from .standards import DROP, STANDARDS, Outcome

AREA = Parameter("Area", "Of a respirator's medium", "area", "cm²", limits=(1e-5, 10.0), name="area")
# The standard of each class.
CLASSES = {label: name for name, standard in STANDARDS.items() for label in standard.classes}


@dataclass(frozen=True, eq=False, repr=False)
class Classification(Result):
    """An estimate of a clean, flat mat's class. It is not a certificate.

    Attributes
    ----------
    standard : str
        The standard's name.
    label : str or None
        The highest class that is met, such as "N95" or "ISO ePM1 60 %". None if there is none.
    figures : dict
        What the class rests on. Efficiencies are shares. NIOSH and EN 149 give "efficiency", "penetration"
        and "pressure_drop_Pa". EN 1822 gives the first two at the size "most_penetrating_m". MERV gives "E1",
        "E2" and "E3". ISO 16890 gives "ePM1", "ePM2.5" and "ePM10", and each of those " discharged".
    velocity_m_s : float
        The face velocity of the test.
    next_label : str or None
        The higher class that is nearest. None if the mat has the highest.
    shortfall : dict
        For each figure that misses `next_label`, how much it must rise, or the pressure drop must fall.
    to_next : str
        The same in a sentence.
    note : str
        Says that this is an estimate, and what the real test has that it lacks.
    warnings : tuple of str
        As in `Rating`, under the test's conditions.
    """

    standard: str
    label: str | None
    figures: Mapping[str, float]
    velocity_m_s: float
    next_label: str | None
    shortfall: Mapping[str, float]
    to_next: str
    note: str
    warnings: tuple[str, ...]


def classify(design: Design, standard: str, *, area: Quantity | None = None) -> Classification:
    """Estimate the class of a clean mat under a standard for air filters.

    The mat is fed the standard's own aerosol, in air at 20 °C and 1 atm. A respirator is tested at the
    standard's flow, and any other filter at the design's velocity, which is that through the flat medium.

    Parameters
    ----------
    design : Design
        From `fibre_mat`, in air.
    standard : {"NIOSH", "EN 149", "EN 1822", "ISO 16890", "MERV"}
        Two for respirators, one for high-efficiency filters, and two for ventilation.
    area : quantity, optional
        A respirator's area of medium, in m². NIOSH and EN 149 need it, unless the design has one.
        The other standards do not use it.

    Returns
    -------
    Classification
        With the `label`, the `figures` behind it, and the `shortfall` from `next_label`.

    Examples
    --------
    >>> import homog_core as hc
    >>> mat = hc.fibre_mat(thickness="1 mm", fibre_diameter="6 µm", phi=0.95, velocity="15 cm/s")
    >>> found = hc.classify(mat, "MERV")
    >>> print(found.label, found.to_next)
    MERV 11 MERV 12 needs an E1 of 35 % (it is 26.0 %).
    """
    name = _spelt("standard", standard, STANDARDS)
    classes, outcome = STANDARDS[name].classes, _tested(design, name, area)
    margins = {label: _margins(outcome, limits) for label, limits in classes.items()}
    label, higher = None, []
    for each in classes:
        higher.append(each)
        if min(margins[each].values()) >= 0:
            label, higher = each, []
    next_label = max(higher, key=lambda each: min(margins[each].values()), default=None)
    figures = {figure: -math.expm1(-value) for figure, value in outcome.attenuations.items()}
    figures |= outcome.other_figures
    missed = {}
    if next_label is not None:
        missed = {
            figure: limit for figure, limit in classes[next_label].items() if margins[next_label][figure] < 0
        }
    return Classification(
        standard=name,
        label=label,
        figures=figures,
        velocity_m_s=outcome.tested.flow.velocity,
        next_label=next_label,
        shortfall={figure: abs(limit - figures[figure]) for figure, limit in missed.items()},
        to_next=_in_words(next_label, missed, figures),
        note=f"This is an estimate for a clean, flat medium, and not a certificate. {STANDARDS[name].caveat}",
        warnings=tuple(outcome.tested.warnings()),
    )


def class_margins(design: Design, label: str, *, area: Quantity | None = None) -> dict[str, float]:
    """For each figure that a class such as "MERV 13" limits, a margin that is 0 or more where it is met.

    Each is a logarithm, of −ln(penetration) over the least allowed, or of the most pressure drop allowed over
    the mat's. So −0.1 is about 10 % too thin. Each varies smoothly with the design, as a search needs.
    """
    label = class_label(label)
    name = CLASSES[label]
    return _margins(_tested(design, name, area), STANDARDS[name].classes[label])


def class_label(text: object, argument: str = "min_class") -> str:
    """The class's label as we write it. Case, spaces, and ISO's prefix and per cent sign are free."""
    try:
        return _spelt(argument, text, CLASSES)
    except DesignError:  # There are too many classes to list.
        raise DesignError(
            f"{reprlib.repr(text)} is not a class. Give one such as 'N95', 'FFP2', 'H13', 'MERV 13' or "
            "'ISO ePM1 60 %'.",
            argument,
        ) from None


def _spelt(argument: str, text: object, options: Collection[str]) -> str:
    def plain(words: str) -> str:
        return re.sub(r"iso|[\s%_-]", "", words[:100].lower().replace(",", "."))

    if isinstance(text, str):
        text = {plain(each): each for each in options}.get(plain(text), text)
    choice(argument, text, options)
    return str(text)


def _tested(design: Design, name: str, area: Quantity | None) -> Outcome:
    mat, standard = fibre_mat_source(design, "classify"), STANDARDS[name]
    if not mat.flow.gas:
        raise DesignError(f"{name} is a standard for air filters, and this mat is in water.", "fluid")
    velocity = mat.flow.velocity
    if standard.flow_rate is not None:
        if area is None:
            area = design.mat.area
        if area is None:
            raise DesignError(
                f"{name} tests a whole respirator at {standard.flow_rate * 6e4:.0f} L/min. Give the area of "
                'its medium, such as "150 cm²".',
                "area",
            )
        velocity = standard.flow_rate / AREA.read_one(area)
    return standard.test(replace(mat, flow=Flow(velocity, AIR_VISCOSITY, AIR_DENSITY, gas=True)))


def _margins(outcome: Outcome, limits: Mapping[str, float]) -> dict[str, float]:
    margins = {}
    for figure, limit in limits.items():
        if figure == DROP:
            margins[figure] = math.log(limit / outcome.other_figures[DROP])
        else:
            margins[figure] = math.log(max(outcome.attenuations[figure], 1e-300) / -math.log1p(-limit))
    return margins


def _in_words(label: str | None, missed: Mapping[str, float], figures: Mapping[str, float]) -> str:
    if label is None:
        return "This is the standard's highest class."
    needs = []
    for figure, limit in missed.items():
        if figure == DROP:
            needs.append(f"a pressure drop of at most {limit:g} Pa (it is {math.ceil(figures[DROP])} Pa)")
            continue
        # The figure is rounded down, one digit past the limit's, so that a near miss never reads as a pass.
        needed = f"{100 * limit:.10g}"
        digits = len(needed.partition(".")[2]) + 1
        found = math.floor(100 * figures[figure] * 10**digits) / 10**digits
        needs.append(f"an {figure} of {needed} % (it is {found:.{digits}f} %)")
    return f"{label} needs {' and '.join(needs)}."
