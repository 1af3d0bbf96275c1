"""What every stored part of a design shares: a base whose faults are `DesignError`s, and profiles."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator, ValidationError

from ..errors import DesignError
from ..medium.profiles import MAX_POINTS, Linear, Piecewise, single

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Column = Annotated[list[Number], Field(max_length=MAX_POINTS, fail_fast=True)]


class Model(BaseModel):
    """A frozen pydantic model whose faults are `DesignError`s."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            first = error.errors(include_input=False)[0]
            if isinstance(cause := first.get("ctx", {}).get("error"), DesignError):
                raise _placed(cause, first["loc"]) from None
            path = [str(part)[:40] for part in first["loc"]]
            raise DesignError(f"{'.'.join(path)}: {first['msg']}.", path[0] if path else None) from None

    def changed(self, **fields: Any) -> Self:
        """A checked copy, with these fields replaced."""
        return type(self)(**dict(self) | fields)


def _placed(error: DesignError, path: tuple[int | str, ...]) -> DesignError:
    """A file holds several profiles and designs, so say which is at fault."""
    match path:
        case ("pins", int(index), *_):
            return DesignError(f"Pin {index + 1}: {error}", error.quantity)
        case ("phi" | "R" | "scale" | "a" as name, *_):
            return DesignError(f"{name}: {error}", name)
    return error


class _Points(Model):
    x: Column
    values: Column


def load_profile(value: object) -> Linear | Piecewise:
    """A profile from itself, from a number, or from the plain data of `store_profile`."""
    if isinstance(value, Piecewise):
        return value
    if not isinstance(value, Mapping):
        return single("A profile", value if isinstance(value, Linear) else Linear(value))
    if value.keys() == {"x", "values"}:
        return Piecewise(**dict(_Points(**value)))
    if value.keys() == {"mid", "gradient"}:
        return single("A profile", Linear(**value))
    raise DesignError('A profile must have "mid" and "gradient", or "x" and "values".')


def store_profile(profile: Linear | Piecewise) -> dict[str, Any]:
    """A profile as plain data for JSON."""
    if isinstance(profile, Linear):
        return asdict(profile)
    return {"x": profile.x.tolist(), "values": profile.values.tolist()}


StoredProfile = Annotated[Linear | Piecewise, PlainValidator(load_profile), PlainSerializer(store_profile)]
