"""The user's own table of x and two of φ, R and a, as people and programs write it."""

from .profile import ProfileTable, parse_profile, read_profile

__all__ = ["ProfileTable", "parse_profile", "read_profile"]
