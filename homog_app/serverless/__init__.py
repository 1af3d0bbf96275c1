"""The dashboard with no server: the builder of `homog site`, and the Python that then runs in the browser.

docs/guide/site.md explains it. This file imports nothing, because the two halves share no libraries.
"""

ROOT_MARK = "/homog-site-root"
"""It stands for the site's path in all that is written at build time. The browser puts the real path in."""
