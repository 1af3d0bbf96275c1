import multiprocessing
import socket
from importlib.util import find_spec
from urllib.parse import urlencode

import psutil
import pytest
from playwright.sync_api import expect

from tests.app.driver import Dashboard, Server
from tests.app.framework.jobs.watching import alive, pids, until
from tests.app.pages.test_every_page_in_browser import serious_findings
from tests.support import ROOT, unavailable

METHODS = [method for method in ("spawn", "fork") if method in multiprocessing.get_all_start_methods()]


@pytest.fixture(scope="module")
def servers(browser):
    started = {}

    def server(method):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HOMOG_JOBS", "1")
            patch.setenv("HOMOG_JOB_NICENESS", "0")
            patch.setenv("PYTHONPATH", str(ROOT))
            if method not in started:
                started[method] = Server(command=("tests/app/framework/jobs/job_server.py", method))
        return started[method]

    yield server
    for running in started.values():
        running.stop()


@pytest.fixture
def tab(context, servers, tmp_path):
    opened = []

    def open_tab(method="spawn", **options):
        (folder := tmp_path / str(len(opened))).mkdir()
        opened.append(dash := Dashboard(context.new_page(), servers(method).url))
        return dash.open("trial?" + urlencode({"folder": folder, **options})), folder

    yield open_tab
    for dash in opened:
        if not dash.page.is_closed():
            dash.page.goto("about:blank")
            dash.page.close()
        assert not dash.errors


def shows(dash, id, text):
    expect(dash.page.locator(f"#{id}")).to_contain_text(text)


def answers(dash, text):
    expect(dash.page.locator("#answer")).to_have_text(text)


@pytest.mark.parametrize("method", METHODS)
def test_a_result_reaches_the_page_goes_stale_and_never_outlives_a_killed_job(tab, method):
    dash, folder = tab(method)
    dash.type("Pe-box", 4).click("Run the first")
    answers(dash, "2 so far")
    shows(dash, "first-status", "Counting · 25 %")
    assert dash.page.get_attribute("#first-bar", "aria-valuenow") == "25"
    assert dash.type("Pe-box", 5).number("Pe") == 5
    (folder / "go").touch()
    answers(dash, "4 stale")
    shows(dash, "first-status", "Out of date")
    assert dash.page.locator("#result[data-outdated]").count() == 1
    dash.type("Pe-box", 4)
    answers(dash, "4")
    shows(dash, "first-status", "Done in")
    assert dash.download(dash.page.get_by_role("button", name="Download"))[1] == b"4.0"

    (folder / "go").unlink()
    until(lambda: not alive(folder))
    dash.click("Run the first")
    answers(dash, "2 so far")
    psutil.Process(alive(folder)[0]).kill()
    shows(dash, "first-status", "crashed or was killed")
    answers(dash, "none")


def test_users_wait_their_turn_apart_and_a_closed_tab_ends_its_job(tab):
    (one, first), (two, second) = tab(), tab()
    one.click("Run the first")
    answers(one, "0.5 so far")
    two.click("Run the first")
    shows(two, "first-status", "number 1 in the queue")
    answers(two, "none")
    assert serious_findings(two.page) == []
    two.click("Cancel")
    shows(two, "first-status", "Cancelled")
    two.click("Run the first")
    shows(two, "first-status", "number 1 in the queue")
    assert alive(first)
    assert not pids(second)
    one.page.close(run_before_unload=True)
    answers(two, "0.5 so far")
    assert not alive(first)
    two.click("Cancel")
    until(lambda: not alive(second))
    shows(two, "first-status", "result so far")


def test_a_job_outlasts_a_lost_poll_and_a_visit_to_another_page(tab):
    dash, folder = tab()
    dash.click("Run the first")
    answers(dash, "0.5 so far")
    dash.page.route("**/*cacheKey*", lambda route: route.abort(), times=1)
    dash.page.wait_for_event("requestfailed")
    dash.click("Filter", "link").page.go_back()
    answers(dash, "0.5 so far")
    (folder / "go").touch()
    answers(dash, "1")
    assert len(pids(folder)) == 1
    dash.errors.clear()


def test_an_automatic_job_starts_when_needed_and_another_leads_on(tab):
    dash, folder = tab(auto=1)
    shows(dash, "auto-status", "Counting")
    dash.click("Cancel")
    (folder / "go").touch()
    dash.click("Try again")
    shows(dash, "adopted", "True")
    expect(dash.page.locator("#auto-job")).to_be_hidden()
    dash.click("Run the second").page.wait_for_url("**/trial?arrived=1.0*")


def test_redis_being_down_is_said_and_the_sliders_keep_working(context, monkeypatch):
    if not find_spec("celery"):
        unavailable("homog[cluster] is needed")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with socket.socket() as held:  # A port of our own, on which nothing listens.
        held.bind(("127.0.0.1", 0))
        monkeypatch.setenv("HOMOG_REDIS_URL", f"redis://:secret@127.0.0.1:{held.getsockname()[1]}")
        server = Server(command=("tests/app/framework/jobs/job_server.py", "spawn"))
        try:
            dash = Dashboard(context.new_page(), server.url).open("trial").click("Run the first")
            shows(dash, "first-status", "Redis is not answering")
            assert "secret" not in dash.text("first-status")
            dash.grab("Pe")(0.2)
            assert dash.release().number("Pe") > 2
            dash.page.close()
        finally:
            server.stop()


def test_a_waiting_automatic_job_is_dropped_once_another_has_done_its_work(tab):
    (one, first), (two, second) = tab(auto=7), tab()
    shows(one, "auto-status", "Counting")
    two.open("trial?" + urlencode({"folder": second, "auto": 7}))
    shows(two, "auto-status", "number 1 in the queue")
    (first / "go").touch()
    shows(two, "adopted", "True")
    expect(two.page.locator("#auto-job")).to_be_hidden()
    until(lambda: not alive(second))
