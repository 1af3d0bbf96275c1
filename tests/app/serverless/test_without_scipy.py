"""The site's Python, run natively, with all that a browser lacks made impossible to import."""

import json
import subprocess
import sys

import pytest

from homog_app.framework.actions import ACTIONS
from homog_app.framework.exports import EXPORTS
from homog_app.pages import load_pages
from homog_app.serverless.worker import page_modules
from tests.app.serverless.cases import cases, differences, request, served
from tests.support import ROOT

BROWSER = """
import json, sys, threading
for name in "psutil diskcache threadpoolctl subprocess multiprocessing sqlite3 werkzeug celery".split():
    sys.modules[name] = None
del threading.Thread.start
from homog_app.serverless.worker import Worker

modules, calls = json.load(sys.stdin)
worker, answers = Worker("", modules), {}
for name, (output, request) in calls.items():
    worker.open(request["page"])
    values = [request] if output.startswith("cell") else [request, None]
    answers[name] = json.loads(worker.answer(output, json.dumps(values)))
for page in modules:
    worker.open(page)
from homog_app.framework.actions import ACTIONS
from homog_app.framework.exports import EXPORTS
libraries = "scipy", "shapely", "skfem", "orjson", "dash"
real = [name for name in libraries if hasattr(sys.modules.get(name), "__file__")]
print(json.dumps({"answers": answers, "real": real, "actions": list(ACTIONS), "exports": list(EXPORTS)}))
"""
# Its picture is made as the site is built, so the test in the browser covers it.
CASES = {name: each for name, each in cases().items() if name != "/learn lanes"}
OTHERS = {
    "sheet": ("reply.data", request("/sheet")),
    "fields": ("cell-fields-reply.data", {"page": "/cell", "key": 1, "workspace": {}}),
    "saved": ("export.data", request("/", ("pin", None)) | {"kind": "design", "serial": 1}),
    "track": ("track.data", request("/") | {"slider": "phi-mid"}),
}


@pytest.fixture(scope="module")
def found():
    load_pages()
    calls = {name: ("reply.data", each) for name, each in CASES.items()} | OTHERS
    given = json.dumps([page_modules(), calls])
    return json.loads(
        subprocess.check_output([sys.executable, "-c", BROWSER], input=given.encode(), cwd=ROOT)
    )


@pytest.mark.parametrize("name", CASES)
def test_a_preset_or_an_example_gets_the_served_reply(found, name):
    answer, expected = found["answers"][name], served(CASES[name])
    assert "error" not in expected
    assert not any(notice["failed"] for notice in expected["notices"])
    assert expected["props"]
    assert answer["needs"] is None
    assert list(differences(answer["value"], expected, name)) == []


def test_no_library_that_a_browser_lacks_was_imported(found):
    assert found["real"] == []


def test_every_action_and_export_is_registered_although_some_modules_import_only_in_part(found):
    for name, registry in ("actions", ACTIONS), ("exports", EXPORTS):
        ours = {key for key, function in registry.items() if function.__module__.startswith("homog_app")}
        assert set(found[name]) == ours


def test_a_saved_file_is_the_served_one_and_a_track_has_frames(found):
    assert found["answers"]["saved"]["value"] == served(OTHERS["saved"][1], "export")
    assert len(found["answers"]["track"]["value"]["steps"]) >= 5


def test_what_needs_scipy_says_so_and_keeps_the_design(found):
    sheet, fields = found["answers"]["sheet"], found["answers"]["fields"]
    assert sheet["needs"] == fields["needs"] == "SciPy"
    assert sheet["value"]["error"]["text"] == "This needs SciPy, which does not run in a browser."
    assert sheet["value"]["link"] == served(request("/sheet"))["link"]
    assert "its numbers hold. This needs SciPy" in fields["value"]["note"]


def test_the_comparison_finds_a_difference_in_the_ninth_digit():
    assert list(differences({"a": [1.0, 2.0], "b": "x"}, {"a": [1.0, 2.0 + 1e-8], "b": "x"})) == [
        "/a/1: 2.0 is not 2.00000001"
    ]
