"""Profiles, attainable geometry, and the media and designs made of them."""
