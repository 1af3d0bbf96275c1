"""The `Report` that a job's function is given. This module imports no Dash, so that a job starts quickly."""

from homog_core.parallel.calls import Report

__all__ = ["Report"]
