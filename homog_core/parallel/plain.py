"""Plain data between processes and machines, as one line of JSON. Nothing is pickled.

Plain data is None, booleans, numbers, text, bytes, numeric arrays, and lists and text-keyed dicts of them.
Floats and arrays arrive bit for bit. A tuple arrives as a list.
"""

import base64
import json
from typing import Any

import numpy as np

_TAG = "\0"


def encode(value: Any) -> str:
    """Plain data as one line of JSON. Anything else is a `TypeError`."""
    return json.dumps(value, default=_tagged, separators=(",", ":"))


def decode(text: str | bytes) -> Any:
    """The plain data that `encode` was given."""
    return json.loads(text, object_hook=_untagged)


def _tagged(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, bytes):
        return {_TAG: base64.b64encode(value).decode()}
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
        return _tagged(value.tobytes()) | {"dtype": value.dtype.str, "shape": value.shape}
    raise TypeError(f"A {type(value).__name__} is not plain data.")


def _untagged(fields: dict[str, Any]) -> Any:
    if _TAG not in fields:
        return fields
    raw = base64.b64decode(fields[_TAG])
    if "dtype" not in fields:
        return raw
    return np.frombuffer(raw, fields["dtype"]).reshape(fields["shape"]).copy()
