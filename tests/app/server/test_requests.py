import gzip
import http.client
import json
import re
import sys
from urllib.parse import urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st

from homog_app.server.dashboard import server
from homog_app.server.gateway import MAX_REQUEST_BYTES, path_prefix
from homog_core import DesignError
from tests.shipping.visit import fetch, serving, settle_request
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
    assert not re.search(r"Traceback|\.py\b|\w+Error\b", response.get_data(as_text=True))


@given(data=st.data(), value=ANYTHING, state=ANYTHING)
def test_no_callback_answers_with_a_traceback(data, value, state):
    client = server.test_client()
    callbacks = [
        found for found in client.get("/_dash-dependencies").json if not found["clientside_function"]
    ]
    callback = data.draw(st.sampled_from(callbacks))
    body = {
        "output": callback["output"],
        "outputs": dict(zip(("id", "property"), callback["output"].split(".", 1), strict=True)),
        "inputs": [given | {"value": value} for given in callback["inputs"]],
        "state": [given | {"value": state} for given in callback["state"]],
    }
    assert_plain(client.post(CALLBACK, json=body))


@pytest.mark.parametrize("body", ["", "{", "[]", '{"output": "none.such"}', "[" * 100_000], ids=len)
def test_a_malformed_request_gets_a_plain_error(body):
    response = server.test_client().post(CALLBACK, data=body, content_type="application/json")
    assert response.status_code >= 400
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
