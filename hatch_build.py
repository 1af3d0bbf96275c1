"""Builds the manual as the package is built, so that every installed dashboard has its help.

MkDocs goes in the installer's temporary environment, never the user's. `HATCH_BUILD_NO_HOOKS=1` skips this.
"""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Manual(BuildHookInterface):
    """A wheel holds the site as homog_app/manual/. An editable install leaves it in site/."""

    def dependencies(self) -> list[str]:
        return Path(self.root, "requirements-docs.txt").read_text().splitlines()

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not find_spec("mkdocs"):  # As with --no-build-isolation.
            self.app.display_warning("The manual is left out, because it needs requirements-docs.txt.")
            return
        command = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--no-strict"]
        if version != "editable":
            self.site = TemporaryDirectory()
            command += ["--site-dir", self.site.name]
            build_data["force_include"][self.site.name] = "homog_app/manual"
        subprocess.run(command, cwd=self.root, env=os.environ | {"NO_MKDOCS_2_WARNING": "1"}, check=True)
