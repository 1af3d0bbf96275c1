"""The one reader of tables, as people and programs write them: profiles, feeds and measured curves."""

from .curve import curve_choices, read_curve
from .curve_questions import CurveChoices
from .curve_steps import MeasuredCurve
from .feed import FeedTable, parse_feed, read_feed
from .profile import ProfileTable, parse_profile, read_profile

__all__ = [
    "CurveChoices",
    "FeedTable",
    "MeasuredCurve",
    "ProfileTable",
    "curve_choices",
    "parse_feed",
    "parse_profile",
    "read_curve",
    "read_feed",
    "read_profile",
]
