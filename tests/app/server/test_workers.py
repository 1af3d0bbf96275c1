"""The server's worker processes: their answers, their replacement, and what happens when none is free."""

import base64
import gzip
import json
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager

import psutil
import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_app.server.dashboard import server as application
from homog_app.server.dispatch import MAX_WAITING
from homog_app.server.loop import EXCHANGES
from homog_core.design.presets import DEFAULT
from tests.app.driver import PAPER, Dashboard, Server
from tests.app.framework.jobs.watching import until
from tests.shipping.visit import C_OUT, fetch

CALLBACK = "_dash-update-component"


@pytest.fixture(scope="module")
def alone():
    """A server with one worker."""
    running = Server(HOMOG_SERVER_WORKERS="1")
    yield running
    running.stop()


def workers(server):
    children = psutil.Process(server.process.pid).children()
    return [child for child in children if child.status() != psutil.STATUS_ZOMBIE]


def body(store, **request):
    workspace = {"design": DEFAULT.model_dump(mode="json", exclude_none=True)}
    request = {"page": "/", "workspace": workspace, "actions": [], "serial": 7} | request
    return {
        "output": f"{store}.data",
        "outputs": {"id": store, "property": "data"},
        "inputs": [{"id": EXCHANGES[store].request, "property": "data", "value": request}],
        "state": [{"id": "job-tickets", "property": "data"}],
    }


def ask(server, store, **request):
    answer = fetch(server.url + CALLBACK, json.dumps(body(store, **request)).encode())
    return json.loads(answer)["response"][store]["data"]


def solves(server):
    return ask(server, "reply").get("frame", {}).get("C_out") == [pytest.approx(C_OUT, abs=1e-4)]


@contextmanager
def swamped(server):
    """Its worker is stuck on a request. Gives that request's future."""
    [worker] = workers(server)
    worker.suspend()
    with ThreadPoolExecutor(2) as pool:
        try:
            both = {pool.submit(ask, server, "track", slider="Pe") for _ in range(2)}
            refused = next(as_completed(both, 30))
            assert refused.result().keys() == {"serial", "busy"}
            yield (both - {refused}).pop()
        finally:
            if worker.is_running():
                worker.resume()


@pytest.mark.parametrize(
    "asked",
    [
        {"actions": [{"type": "slide", "value": {"id": "Pe", "to": 3}}]},
        {"actions": [{"type": "slide", "value": {"id": "Pe", "to": "\ud800"}}]},
        {"page": "/learn"},
        {"page": "/nowhere"},
        {"workspace": {"design": {"Pe": -(10**30)}}},
    ],
    ids=["a move", "half a character", "components", "no page", "a bad design"],
)
def test_a_worker_answers_as_dash_does(alone, asked):
    expected = application.test_client().post(f"/{CALLBACK}", json=body("reply", **asked)).json
    sent = alone.url + CALLBACK, json.dumps(body("reply", **asked)).encode()
    assert json.loads(fetch(*sent)) == expected
    assert json.loads(gzip.decompress(fetch(*sent, {"Accept-Encoding": "br, gzip"}))) == expected
    assert json.loads(fetch(*sent, {"Accept-Encoding": "gzip;q=0"})) == expected


def test_a_swamped_server_refuses_drags_but_serves_pages_and_saves_designs(alone):
    with swamped(alone) as stuck, ThreadPoolExecutor(MAX_WAITING + 50) as pool:
        crowd = [pool.submit(ask, alone, "reply", serial=n) for n in range(MAX_WAITING + 50)]
        assert fetch(f"{alone.url}healthz") == b"OK"
        assert ask(alone, "export", kind="design")["name"].endswith(".json")
        assert [(each.result()["serial"], "busy" in each.result()) for each in crowd] == [
            (n, True) for n in range(MAX_WAITING + 50)
        ]
    assert stuck.result()["steps"]
    assert solves(alone)


def test_a_busy_page_says_so_keeps_the_design_and_catches_up_by_itself(alone, context):
    dash = Dashboard(context.new_page(), alone.url).open(PAPER)
    with swamped(alone):
        dash.grab("gamma")(0.1)
        dash.page.mouse.up()
        dash.page.get_by_role("button", name="Reverse").click()
        expect(dash.page.locator("#offline")).to_contain_text("The server is busy")
        dash.page.wait_for_timeout(3500)  # Until the change itself has been refused too.
        assert dash.stale()
    dash.settle()
    assert dash.box("gamma") > 2
    exact = hc.solve_filter(hc.Medium(phi=hc.Linear(0.8, 0.3), a=1), Pe=1, gamma=dash.box("gamma"))
    assert dash.number("C_out") == pytest.approx(exact.C_out)
    expect(dash.page.locator("#offline")).to_be_hidden()
    assert not dash.stale()
    dash.page.close()
    assert not dash.errors


def test_a_worker_that_dies_costs_one_request_and_is_replaced(alone):
    [first] = workers(alone)
    with swamped(alone) as stuck:
        first.kill()
        assert "crashed or was killed" in stuck.result(30)["error"]["text"]
    # Its successor is a new interpreter, as every worker is on macOS and Windows.
    until(lambda: solves(alone))
    [second] = workers(alone)
    assert second.pid != first.pid
    assert "homog_core.parallel.child" in second.cmdline()[-1]


def test_workers_end_with_a_server_that_is_killed():
    server = Server(HOMOG_SERVER_WORKERS="3")
    started = workers(server)
    assert len(started) == 3
    server.process.kill()
    server.process.communicate(timeout=20)
    until(
        lambda: not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in started), 10
    )


def test_with_no_workers_the_server_answers_by_itself():
    server = Server(HOMOG_SERVER_WORKERS="0")
    try:
        assert solves(server)
        assert not workers(server)
    finally:
        server.stop()


def test_without_a_disk_cache_to_share_the_first_process_answers_all(tmp_path):
    (blocked := tmp_path / "a file").touch()
    server = Server(HOMOG_SERVER_WORKERS="1", HOMOG_CACHE=str(blocked))
    try:
        [worker] = workers(server)
        worker.suspend()
        assert solves(server)
        worker.resume()
    finally:
        server.stop()


def test_an_upload_that_the_disk_refuses_is_not_lost_between_processes(tmp_path):
    for namespace in "uploads", "held-files":
        (tmp_path / namespace).touch()  # No upload can be written, as on a disk that has filled.
    # It is too large to travel in the workspace.
    table = b"time (s),C/C0\n" + b"".join(b"%d,%.6f\n" % (n, n / 5000) for n in range(5000))
    file = {"key": "a" * 32, "name": "run.csv", "data": base64.b64encode(table).decode()}
    server = Server(HOMOG_SERVER_WORKERS="1", HOMOG_CACHE=str(tmp_path))
    try:
        opened = ask(server, "reply", page="/fit", actions=[{"type": "fit-open", "value": file}])
        [worker] = workers(server)
        worker.kill()  # Whichever process answers next, it is not the one that was given the file.
        until(lambda: worker not in workers(server))
        later = ask(server, "reply", page="/fit", workspace=opened["workspace"])
        assert opened["frame"]["fit-has-file"] == later["frame"]["fit-has-file"] == [1]
    finally:
        server.stop()
