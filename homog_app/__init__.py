"""The dashboard and the command line. They hold no physics."""

import homog_core  # noqa: F401  It keeps the released import paths of both packages working.
