import re
import shutil
import subprocess
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from homog_app.pages import load_pages
from tests.app.driver import Dashboard, Server
from tests.app.framework.jobs.services import free_port, listening
from tests.app.framework.jobs.watching import alive, until
from tests.support import ROOT, unavailable

PAGES = load_pages()

[LOCATION] = re.findall(
    r"```nginx\n(.*?)```", (ROOT / "docs/guide/deployment.md").read_text("utf-8"), re.DOTALL
)
PREFIX = "/tools/homog"


@pytest.fixture
def proxied(browser, monkeypatch, tmp_path):
    if not (nginx := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        unavailable("nginx is needed")
    monkeypatch.setenv("HOMOG_PREFIX", PREFIX)
    monkeypatch.setenv("HOMOG_JOB_NICENESS", "0")
    monkeypatch.setenv("HOMOG_JOB_PATIENCE", "300")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    server, port = Server(command=("tests/app/framework/jobs/job_server.py", "spawn")), free_port()
    folders = [
        f"{kind}_temp_path {tmp_path / kind};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    ]
    (tmp_path / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {tmp_path / 'pid'}; events {{}}\n"
        f"http {{ access_log off; {' '.join(folders)}\n"
        f"server {{ listen 127.0.0.1:{port}; location / {{ return 404; }}\n"
        f"{LOCATION.replace('8050', server.port)} }} }}"
    )
    proxy = subprocess.Popen([nginx, "-e", "stderr", "-p", tmp_path, "-c", tmp_path / "nginx.conf"])
    try:
        until(lambda: listening(port))
        yield f"http://127.0.0.1:{port}{PREFIX}/"
    finally:
        proxy.terminate()
        proxy.wait()
        server.stop()


def test_every_page_link_and_job_works_behind_nginx_under_a_prefix(context, proxied, tmp_path):
    dash, strays = Dashboard(page := context.new_page(), proxied), []
    page.on(
        "request", lambda sent: sent.url.startswith((proxied, "blob:", "data:")) or strays.append(sent.url)
    )
    dash.open().type("Pe-box", 3)
    for path, known in reversed(PAGES.items()):
        page.locator("header nav").get_by_role("link", name=known.title, exact=True).click()
        expect(page).to_have_title(f"{known.title} · homog")
        assert re.match(rf"{proxied}{path[1:]}([?#]|$)", dash.settle().page.url)
        expect(page.locator(".js-plotly-plot:visible").first).to_be_visible()
        links = page.evaluate(
            "[...document.links].map(link => link.href).filter(to => to.startsWith(origin))"
        )
        assert [link for link in links if not link.startswith(proxied)] == []
    page.reload()
    assert dash.settle().box("Pe") == 3
    assert dash.download(page.get_by_role("button", name="Save", exact=True))[0].endswith(".json")

    (folder := tmp_path / "job").mkdir()
    dash.open("trial?" + urlencode({"folder": folder})).click("Run the first")
    expect(page.locator("#answer")).to_have_text("0.5 so far")
    dash.click("Cancel")
    until(lambda: not alive(folder))
    page.close()
    assert (strays, dash.errors) == ([], [])
