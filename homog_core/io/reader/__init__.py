"""The one reader of tables, as people and programs write them: profiles, feeds and measured curves."""

from .feed import FeedTable, parse_feed, read_feed
from .profile import ProfileTable, parse_profile, read_profile

__all__ = ["FeedTable", "ProfileTable", "parse_feed", "parse_profile", "read_feed", "read_profile"]
