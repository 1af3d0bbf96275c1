"""With no Docker engine, the Dockerfile's steps are replayed in a folder that stands for its root."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest

from homog_app.cli import app
from tests.app.framework.jobs.services import free_port
from tests.shipping.visit import load_page, serving
from tests.support import ROOT, unavailable

STEPS = re.findall(r"^([A-Z]+) (.*)", (ROOT / "Dockerfile").read_text().replace("\\\n", " "), re.MULTILINE)


def base_python(version, user):
    """One of the base image's version, which the image's user may run."""
    probe = f"import sys, ensurepip; assert sys.version.startswith('{version}.')"
    for python in os.path.realpath(sys.executable), f"/usr/bin/python{version}":
        with suppress(OSError, subprocess.CalledProcessError):
            subprocess.run([python, "-c", probe], check=True, cwd="/", capture_output=True, **user)
            return python
    return unavailable(f"A Python {version} with venv is needed, which every user may run")


@pytest.fixture
def root():
    with tempfile.TemporaryDirectory() as folder:  # Only their owner may enter pytest's own folders.
        os.chmod(folder, 0o755)
        yield Path(folder)


@pytest.mark.skipif(not os.environ.get("CI"), reason="It downloads packages: set CI=true")
def test_the_dockerfile_builds_and_serves_as_its_own_user(root):
    if not hasattr(os, "geteuid") or os.geteuid():
        pytest.skip("Only root can change user, as a build does")
    last = dict(STEPS)
    uid, gid = map(int, last["USER"].split(":"))
    assert uid != 0
    user = {"user": uid, "group": gid, "extra_groups": []}
    python = base_python(re.fullmatch(r"python:([\d.]+)-slim", last["FROM"]).group(1), user)
    subprocess.run([python, "-m", "venv", root / "python"], check=True)
    (root / "etc").mkdir()
    settings, here, who = {"PATH": f"{root}/python/bin:/usr/bin:/bin"}, root, {}
    # The build keeps the host's settings for pip. Compiling every package would double its time.
    host = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {"PIP_COMPILE": "0"}

    for step, text in STEPS:
        words = shlex.split(moved := re.sub(r"(^|[ =])/", rf"\1{root}/", text))
        if step == "ENV":
            settings |= dict(word.split("=", 1) for word in words)
        elif step == "WORKDIR":
            (here := here / moved).mkdir()
        elif step == "COPY":
            for name in words[:-1]:
                if (ROOT / name).is_dir():
                    shutil.copytree(
                        ROOT / name, here / words[-1], ignore=shutil.ignore_patterns("__pycache__")
                    )
                else:
                    shutil.copy(ROOT / name, here / words[-1])
        elif step == "RUN":
            subprocess.run(moved, shell=True, check=True, cwd=here, env=host | settings, umask=0o22, **who)
        elif step == "USER":
            who = user
        elif step == "VOLUME":
            assert moved == settings["HOMOG_CACHE"]
        elif step == "EXPOSE":
            assert text == settings["PORT"]
        else:
            assert step in ("FROM", "HEALTHCHECK", "CMD"), f"The replay does not know {step}."

    assert (root / "etc/group").read_text().split(":")[2] == str(gid)
    assert (root / "etc/passwd").read_text().split(":")[2:4] == [str(uid), str(gid)]
    assert settings["HOST"] == "0.0.0.0"
    container = {"cwd": here, "env": settings | {"HOST": "127.0.0.1", "PORT": str(free_port())}, **who}
    health = json.loads(last["HEALTHCHECK"].partition("CMD")[2])
    with serving(json.loads(last["CMD"]), **container) as address:
        load_page(address)
        assert subprocess.run(health, **container).returncode == 0
    assert subprocess.run(health, capture_output=True, **container).returncode == 1
    assert {path.stat().st_uid for path in (root / "cache").rglob("*")} == {uid}
    assert subprocess.run(["python", "-c", "import celery, redis"], **container).returncode == 0


def test_the_compose_file_uses_real_commands_and_documented_settings():
    compose, manual = (
        (ROOT / "compose.yaml").read_text(),
        (ROOT / "docs/guide/deployment.md").read_text("utf-8"),
    )
    [command] = re.findall(r'command: \["homog", "(\w+)"\]', compose)
    assert command in [known.name for known in app.registered_commands]
    names = re.findall(r"HOMOG_\w+", compose)
    assert "HOMOG_REDIS_URL" in names
    assert all(f"| `{name}` |" in manual for name in names)
    assert f':{dict(STEPS)["EXPOSE"]}"' in compose
