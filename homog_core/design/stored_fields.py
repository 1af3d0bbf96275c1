"""How a design's rates, scales and obstacles are written to JSON, and read back."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WrapValidator

from ..errors import DesignError
from ..geometry.shapes import MAX_OBSTACLES, Shape, checked_obstacles, shape_from_stored
from ..medium.conditions import is_infinite
from ..physical.scales import Scales
from .model import Number

SCALE_KEYS = {
    "length": "length_m",
    "cell_height": "cell_height_m",
    "velocity": "velocity_m_per_s",
    "diffusivity": "diffusivity_m2_per_s",
    "adsorption": "adsorption_m_per_s",
    "viscosity": "viscosity_Pa_s",
    "density": "density_kg_per_m3",
}

# JSON has no infinity, so a perfect sink is stored as this text.
INFINITE = "inf"


def _store_rate(value: float) -> float | str:
    return INFINITE if value == math.inf else value


def _load_rate(value: object, finite: Callable[[object], float]) -> float:
    return math.inf if is_infinite(value) or (isinstance(value, str) and value == INFINITE) else finite(value)


Rate = Annotated[Number, WrapValidator(_load_rate), PlainSerializer(_store_rate, when_used="json")]


def _load_scales(value: object) -> Scales:
    if isinstance(value, Scales):
        return value
    needed = set(SCALE_KEYS.values())
    if not isinstance(value, Mapping) or {*value, SCALE_KEYS["density"]} != needed:
        raise DesignError(
            f"scales must have {', '.join(SCALE_KEYS.values())}. The last may be left out.", "scales"
        )
    return Scales(**{name: value[key] for name, key in SCALE_KEYS.items() if key in value})


def _store_scales(scales: Scales) -> dict[str, float | str]:
    return {
        SCALE_KEYS[name]: _store_rate(value) for name, value in asdict(scales).items() if value is not None
    }


def _load_obstacles(value: object) -> tuple[Shape, ...]:
    if not isinstance(value, list | tuple):
        raise DesignError('obstacles must be a list, such as [{"kind": "circle", "R": 0.25}].', "obstacles")
    if len(value) > MAX_OBSTACLES:
        raise DesignError(f"A cell needs 1 to {MAX_OBSTACLES} obstacles, not {len(value)}.", "obstacles")
    return checked_obstacles([each if isinstance(each, Shape) else shape_from_stored(each) for each in value])


def _store_obstacles(obstacles: tuple[Shape, ...]) -> list[dict[str, Any]]:
    return [shape.stored() for shape in obstacles]


StoredObstacles = Annotated[
    tuple[Shape, ...], PlainValidator(_load_obstacles), PlainSerializer(_store_obstacles)
]
StoredScales = Annotated[Scales, PlainValidator(_load_scales), PlainSerializer(_store_scales)]
