import gzip
import http.client
import json
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import flask
import pytest
from hypothesis import given
from hypothesis import strategies as st
from werkzeug.test import Client

from homog_app.server.dashboard import server
from homog_app.server.dispatch import OWN_THREADS, Dispatcher
from homog_app.server.gateway import LARGE_BYTES, MAX_REQUEST_BYTES, guard, path_prefix
from homog_core import DesignError
from homog_core.parallel.local import LocalProcesses
from tests.app.framework.jobs.watching import until
from tests.shipping.visit import callback, fetch, serving, settle_request
from tests.support import ROOT

CALLBACK = "/_dash-update-component"
ANYTHING = st.recursive(
    st.none() | st.integers() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(["page", "workspace", "actions", "name", "ticket", "serial"]), inner
        )
    ),
    max_leaves=6,
)


def assert_plain(response):
    assert response.status_code < 500
    assert not re.search(r"Traceback|\.py\b|\w+Error\b", response.get_data(as_text=True))


@given(data=st.data(), value=ANYTHING, state=ANYTHING)
def test_no_callback_answers_with_a_traceback(data, value, state):
    client = server.test_client()
    callbacks = [
        found for found in client.get("/_dash-dependencies").json if not found["clientside_function"]
    ]
    chosen = data.draw(st.sampled_from(callbacks))
    body = {
        "output": chosen["output"],
        "outputs": dict(zip(("id", "property"), chosen["output"].split(".", 1), strict=True)),
        "inputs": [given | {"value": value} for given in chosen["inputs"]],
        "state": [given | {"value": state} for given in chosen["state"]],
    }
    assert_plain(client.post(CALLBACK, json=body))


@given(data=st.data(), value=ANYTHING)
def test_no_part_of_a_request_can_make_it_the_servers_fault(data, value):
    body = data.draw(st.sampled_from([settle_request(), callback("track-request", "track", slider="Pe")]))
    body |= {"changedPropIds": [], "streamDownlink": None, "streamCancel": None}
    parts = [body, body["outputs"], body["inputs"][0], body["state"][0], body["inputs"][0]["value"]]
    part = data.draw(st.sampled_from(parts))
    key = data.draw(st.sampled_from(list(part)))
    part[key] = value
    if data.draw(st.booleans()):
        del part[key]
    assert_plain(server.test_client().post(CALLBACK, json=body))


@pytest.mark.parametrize("path", ["_dash-component-suites/dash/none.js", "_dash-component-suites/no/a.js"])
def test_an_unknown_script_is_not_found(path):
    assert server.test_client().get(path).status_code == 404


@pytest.mark.parametrize("body", ["", "{", "[]", '{"output": "none.such"}', "[" * 100_000], ids=len)
def test_a_malformed_request_gets_a_plain_error(body):
    response = server.test_client().post(CALLBACK, data=body, content_type="application/json")
    assert response.status_code == 400
    assert response.mimetype == "text/plain"
    assert_plain(response)


def test_a_request_is_refused_just_past_its_limit_or_if_compressed():
    def status(body, **headers):
        return (
            server.test_client()
            .post(CALLBACK, data=body, content_type="application/json", headers=headers)
            .status_code
        )

    body = json.dumps(settle_request()).encode()
    assert status(body.ljust(MAX_REQUEST_BYTES)) == 200
    assert status(body.ljust(MAX_REQUEST_BYTES + 1)) == 413
    assert status(gzip.compress(body), **{"Content-Encoding": "gzip"}) == 415


def test_the_server_refuses_a_long_request_before_it_is_sent(monkeypatch):
    monkeypatch.setenv("HOMOG_PREFIX", "a/b/")
    with serving([sys.executable, "-m", "homog_app", "serve", "--port", "0"], cwd=ROOT) as address:
        connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=30)
        connection.request("POST", CALLBACK, headers={"Content-Length": MAX_REQUEST_BYTES + 1})
        assert connection.getresponse().status == 413
        assert address.endswith("/a/b/")
        assert fetch(f"{address}healthz") == fetch(address.replace("a/b/", "healthz")) == b"OK"


def test_large_requests_take_turns_without_holding_up_the_health_check():
    application, entered, finish = flask.Flask(__name__), [], threading.Event()
    guard(application, "")
    application.add_url_rule("/healthz", "health", lambda: "OK")

    @application.post("/upload")
    def upload():
        entered.append(None)
        return str(finish.wait(60))

    dispatcher, count = Dispatcher(application, LocalProcesses(0)), OWN_THREADS + 6
    with ThreadPoolExecutor(count + 1) as users:
        body = bytes(LARGE_BYTES + 1)
        uploads = [users.submit(Client(dispatcher).post, "/upload", data=body) for _ in range(count)]
        try:
            until(lambda: entered and all(each.running() for each in uploads))
            assert users.submit(Client(dispatcher).get, "/healthz").result(30).text == "OK"
            assert len(entered) == 1
        finally:
            finish.set()
    assert [each.result().text for each in uploads] == ["True"] * count


def test_scripts_arrive_compressed_and_whole():
    client = server.test_client()
    script = re.search(r'src="([^"]*dash_renderer[^"]*)"', client.get("/").text).group(1)
    for _ in range(2):
        packed = client.get(script, headers={"Accept-Encoding": "gzip, br"})
        assert gzip.decompress(packed.data) == client.get(script).data
        assert "Accept-Encoding" in packed.headers["Vary"]


@pytest.mark.parametrize("prefix", ["/a b", "/../a", "https://example.org/a", '/"'])
def test_a_bad_prefix_is_named(monkeypatch, prefix):
    monkeypatch.setenv("HOMOG_PREFIX", prefix)
    with pytest.raises(DesignError, match="HOMOG_PREFIX"):
        path_prefix()
