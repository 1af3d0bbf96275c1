"""Keys for cached solves. A change to any source that a solve depends on retires its cached results."""

import hashlib
import json
from functools import cache
from pathlib import Path

_CORE = Path(__file__).resolve().parents[1]


def solver_sources() -> list[Path]:
    """The files that a cell solve can depend on. A test holds this to what the solver imports."""
    folders = [path for name in ("geometry", "cell") for path in (_CORE / name).rglob("*.py")]
    return sorted(
        [*folders, *(_CORE / f"{name}.py" for name in ("errors", "results", "types"))], key=Path.as_posix
    )


def cache_key(kind: str, description: object) -> str:
    """The key of one kind of result, for inputs that `description` holds as plain data."""
    return f"{kind} {_solver_digest()} {hashlib.sha256(json.dumps(description).encode()).hexdigest()}"


@cache
def _solver_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in solver_sources())).hexdigest()[:16]
