"""What every result shares: a `repr` of a few lines, and its curves as a pandas table."""

import textwrap
from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from pandas import DataFrame


class Result:
    """The base of frozen dataclasses that hold arrays. Declare them with `repr=False`."""

    def __repr__(self) -> str:
        own: Any = self
        parts = [f"{f.name}={_summary(getattr(self, f.name))}" for f in fields(own) if f.repr]
        # Spaces within a part are hidden from the wrapping, so that lines break between parts.
        text = f"{type(self).__name__}({', '.join(part.replace(' ', chr(0)) for part in parts)})"
        return textwrap.fill(text, 100, subsequent_indent="    ", break_on_hyphens=False).replace(chr(0), " ")


def _summary(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, np.ndarray) and value.size <= 4 and value.dtype.kind == "f":
        return "".join(
            np.array2string(value, formatter={"float": "{:.6g}".format}, separator=", ").split("\n")
        )
    if isinstance(value, np.ndarray):
        return f"<array {'×'.join(map(str, value.shape))}>"
    if isinstance(value, Mapping) and len(value) <= 4:
        return "{" + ", ".join(f"{key!r}: {_summary(each)}" for key, each in value.items()) + "}"
    text = repr(value.item() if isinstance(value, np.generic) else value)
    if len(text) <= 60:
        return text
    return f"<{len(value)} items>" if isinstance(value, tuple | list) else f"<{type(value).__name__}>"


def data_frame(columns: Mapping[str, ArrayLike]) -> "DataFrame":
    """A table with these columns, each flattened. pandas loads only when this is called."""
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("to_pandas() needs pandas. Install it with: pip install pandas") from None
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})
