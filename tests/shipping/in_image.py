"""Runs inside the image: uses every library that the Dockerfile trims, and prints what it finds."""

import json
import os
import pkgutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib import import_module
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from typer.testing import CliRunner

import homog_app
import homog_core as hc
from homog_app.cli import app
from homog_app.figures import figure
from homog_app.server import dashboard


def homog(*words):
    result = CliRunner().invoke(app, words, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def not_compiled():
    served = [module for name, module in sys.modules.items() if name != "typer.testing"]
    cached = [vars(module).get("__cached__") or "" for module in served]
    return [file for file in cached if "site-packages" in file and not os.path.exists(file)]


def missing_scripts():
    """Of those that the page may ask for. Source maps are only for a browser's debugger."""
    dashboard.server.test_client().get("/")
    return [
        name
        for package, names in dashboard.app.registered_paths.items()
        for name in names
        if not name.endswith(".map") and not (files(package) / name).is_file()
    ]


found = {"not compiled": not_compiled(), "missing scripts": missing_scripts()}
for package in hc, homog_app:
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        try:
            if not module.name.endswith("__main__"):
                import_module(module.name)
        except ModuleNotFoundError as error:
            if error.name not in ("ngsolve", "netgen"):  # They only rebuild the table of spheres.
                raise

os.chdir(tempfile.mkdtemp())
for kind, mark in ("svg", b"<svg"), ("png", b"PNG"), ("pdf", b"%PDF"):
    homog("figures", ".", "--figure", "7", "--format", kind)
    [file] = Path().glob(f"*.{kind}")
    assert mark in file.read_bytes()
homog("rate", "--example", "carbon", "--contact-time", "0.001 fortnight")  # A unit that only pint knows.
assert "plotly.js" in figure(hc.solve_filter(hc.Medium(phi=0.8, a=1), Pe=1, gamma=1)).to_html()

size = subprocess.check_output(["du", "-sm", sysconfig.get_path("purelib")])
found |= {
    "C_out": json.loads(homog("solve", "/mnt/profile.xlsx", "--a", "1", "--json"))["C_out"],
    "megabytes": int(size.split()[0]),
    "tools": [name for name in ("mkdocs", "hatchling", "pytest") if find_spec(name)],
}
print(json.dumps(found))
