import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.shipping.visit import C_OUT, fetch, load_page, serving
from tests.support import ROOT

pytestmark = pytest.mark.skipif(not os.environ.get("CI"), reason="It downloads packages: set CI=true")
USE = """
import importlib.metadata, math, homog_core as hc
from homog_core.parallel import Pool
assert hc.__version__ == importlib.metadata.version("homog")
with Pool(2) as pool:
    assert dict(pool.map(math.sqrt, [4, 9])) == {0: 2, 1: 3}
assert 0 < hc.solve_cell(a=1, obstacles=[hc.Circle(0.3)]).K[0, 0]
assert 0 < hc.properties(phi=0.8, a=1, lattice="staggered").K11
"""


def test_a_wheel_and_a_git_url_each_work_in_a_new_environment(tmp_path):
    settings = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    (elsewhere := tmp_path / "elsewhere").mkdir()

    def run(*command, cwd=elsewhere):
        return subprocess.run(command, cwd=cwd, env=settings, check=True, stdout=subprocess.PIPE).stdout

    # A repository of the files as they stand, committed or not.
    source = tmp_path / "source"
    for name in run("git", "ls-files", "-zco", "--exclude-standard", cwd=ROOT).decode().split("\0"):
        if (ROOT / name).is_file():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, source / name)
    for step in ["init", "-q"], ["add", "-A"], ["commit", "-qm", "Snapshot"]:
        run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", *step, cwd=source)

    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    tools = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pip = sys.executable, "-m", "pip", "--python", tmp_path / "venv"  # Quicker than installing another.
    run(*pip, "wheel", "-q", "--no-deps", "--wheel-dir", tmp_path, source)
    [wheel] = tmp_path.glob("*.whl")

    packed = set(zipfile.ZipFile(wheel).namelist())
    assert {"homog_core/py.typed", "homog_app/py.typed", "homog_core/__init__.pyi"} <= packed
    assert "homog_app/manual/index.html" in packed
    for folder, package in ("assets", "homog_app"), ("precomputed", "homog_core"):
        files = [path.relative_to(source) for path in (source / folder).rglob("*") if path.is_file()]
        assert {f"{package}/{path.as_posix()}" for path in files} <= packed

    def installed():
        paths = (tmp_path / "venv").glob("**/site-packages/homog_*/**/*")
        return {path: path.stat().st_mtime_ns for path in paths if path.is_file() and path.suffix != ".pyc"}

    settings["HATCH_BUILD_NO_HOOKS"] = "1"  # The wheel has shown that the manual builds.
    for origin in wheel, f"git+{source.as_uri()}":
        # Only what the package declares is installed. The pins just choose the versions.
        run(*pip, "install", "-q", "--no-compile", "-c", ROOT / "requirements.txt", origin)
        before = installed()
        solved = run(tools / "homog", "solve", "--phi", "0.8", "--phi-gradient", "-0.3", "--a", "1", "--json")
        assert json.loads(solved)["C_out"] == pytest.approx(C_OUT, abs=1e-4)
        run(tools / "python", "-c", USE)
        with serving([tools / "homog", "serve", "--port", "0"], cwd=elsewhere, env=settings) as address:
            load_page(address)
            assert origin != wheel or b"<math" in fetch(f"{address}manual/theory/model/")
        assert len(before) > 100
        assert installed() == before
        assert not list(elsewhere.iterdir())
        run(*pip, "uninstall", "-qy", "homog")
        assert not installed()
