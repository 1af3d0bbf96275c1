"""The real Dockerfile is built and run by buildah, on a stand-in for its base."""

import base64
import json
import os
import re
import shutil
import subprocess
import tempfile
from importlib import import_module
from pathlib import Path

import pytest

from homog_app.cli import app
from homog_app.pages import load_pages
from tests.app.framework.jobs.services import Cluster, free_port
from tests.core.io.workbooks import workbook
from tests.shipping.buildah import output, temporary_store
from tests.shipping.visit import C_OUT, answer, callback, fetch, load_page, serving, settle_request, started
from tests.support import ROOT

USER = 10001
MAX_MEGABYTES = 400  # A plain install takes over 550.


@pytest.fixture(scope="module")
def image():
    if not os.environ.get("CI"):
        pytest.skip("It downloads packages: set CI=true")
    with temporary_store() as buildah:
        buildah.make_base()
        yield buildah.build(ROOT)


def test_the_image_serves_as_its_own_user_is_healthy_and_stops_cleanly(image):
    config, port = image.config, free_port()
    settings = dict(entry.split("=", 1) for entry in config["Env"])
    assert list(config["ExposedPorts"]) == [f"{settings['PORT']}/tcp"]
    assert list(config["Volumes"]) == [settings["HOMOG_CACHE"]]
    assert output(*image.command("id")) == f"uid={USER}(homog) gid={USER}(homog) groups={USER}(homog)"
    kind, *check = config["Healthcheck"]["Test"]
    assert kind == "CMD"

    # The container shares this machine's network, where the image's own port may be taken.
    with serving(image.command(*config["Cmd"], PORT=port), uid=USER) as address:
        assert address == f"http://0.0.0.0:{port}/"
        root = f"http://127.0.0.1:{port}/"
        assert subprocess.run(image.command(*check, PORT=port)).returncode == 0
        load_page(root)
        assert b"<math" in fetch(f"{root}manual/theory/model/")
        for path in load_pages():
            reply = answer(root, settle_request(path))
            assert "error" not in reply, path
        file = answer(root, callback("export-request", "export", kind="cell-vtu", serial=1))
        assert b"<VTKFile" in base64.b64decode(file["data"])
    unhealthy = subprocess.run(image.command(*check, PORT=port), capture_output=True, text=True)
    assert (unhealthy.returncode, "Connection refused" in unhealthy.stderr) == (1, True)
    assert set(output(*image.command("find", "/cache", "-mindepth", "1", "-printf", "%U ")).split()) == {
        str(USER)
    }


def test_the_image_solves_for_a_server_as_its_worker(image, tmp_path):
    cluster = Cluster(tmp_path)
    address = {"HOMOG_REDIS_URL": cluster.settings["HOMOG_REDIS_URL"]}
    try:
        with started(image.command("homog", "worker", "--processes", "1", **address), uid=USER) as line:
            assert "ready" in line
            shape = "--ellipse", "0.3,0.3", "--scale", "1", "--a", "1", "--json"
            spread = json.loads(output(*image.command("homog", "solve", *shape, **address)))
        assert import_module("redis").Redis("127.0.0.1", cluster.port).keys("homog:result:*")
    finally:
        cluster.stop()
    circles = json.loads(output(*image.command("homog", "solve", "--R", "0.3", "--a", "1", "--json")))
    assert spread["pressure_drop"] == pytest.approx(circles["pressure_drop"], rel=1e-3)


def test_the_image_is_small_and_lacks_nothing_that_the_package_uses(image):
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        shutil.copy(Path(__file__).with_name("in_image.py"), folder)
        Path(folder, "profile.xlsx").write_bytes(workbook(filter=[["x", "phi"], [0, 0.95], [1, 0.65]]))
        found = json.loads(output(*image.command("python", "/mnt/in_image.py", volumes=[(folder, "/mnt")])))
    assert found.pop("C_out") == pytest.approx(C_OUT, abs=1e-4)
    print(f"The image's Python packages take {found['megabytes']} MB.")
    assert found.pop("megabytes") < MAX_MEGABYTES
    assert found == {"not compiled": [], "missing scripts": [], "tools": []}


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
    [port] = re.findall(r"^EXPOSE (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    assert f':{port}"' in compose
