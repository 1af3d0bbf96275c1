"""A lecturer serves their own exercises, and a student answers them."""

import pytest
from playwright.sync_api import expect

import homog_core as hc
from tests.app.driver import Dashboard, Server
from tests.app.pages.test_every_page_in_browser import serious_findings
from tests.support import ROOT

MASK = "homework-breathing-through-a-mask"
SITE = "https://example.org/course"
MARKUP = "<b>bold</b> <script>window.ran = 1</script> &lt;i&gt; $<u>x</u>$ [link](javascript:window.ran=1)"


@pytest.fixture
def lecture(context, tmp_path):
    path = tmp_path / "sheet.md"
    sample = (ROOT / "tests/samples/exercises-v1.md").read_text("utf-8")
    path.write_text(sample.replace("Estimate", f"{MARKUP} Estimate").replace("Long", "<b>Long</b>"), "utf-8")
    server = Server(
        command=("-m", "homog_app", "serve", "--exercises", str(path)),
        HOMOG_SITE_URL=f"{SITE}/",
        HOMOG_SERVER_WORKERS="1",
    )
    dash = Dashboard(context.new_page(), server.url)
    yield dash
    dash.page.close()
    server.stop()
    assert not dash.errors


def copied_link(dash):
    dash.page.get_by_role("button", name="Copy link").click()
    expect(dash.page.locator("#toast")).to_contain_text("Link copied.")
    return dash.page.evaluate("navigator.clipboard.readText()")


def test_a_student_answers_a_lecturers_sheet(lecture):
    page = lecture.open("learn?topic=homework").page
    assert copied_link(lecture).startswith(f"{SITE}/learn?topic=homework#")
    assert "only on this machine" not in lecture.text("toast")
    expect(page.locator(f"#{MASK}_question")).to_contain_text(
        "<b>bold</b> <script>window.ran = 1</script> &lt;i"
    )
    assert page.locator("#homework :is(b, u, script, [href*='ran'])").count() == 0
    assert "not secret" in lecture.text("student-row")

    lecture.type("student-box", "S1")
    expect(page.locator(f"#{MASK}_question")).to_contain_text("0.35 mm thick, and its fibres are 4 µm")
    drop = hc.rate(
        hc.fibre_mat(thickness=3.5e-4, fibre_diameter=4e-6, phi=0.9, velocity=0.08)
    ).pressure_drop_Pa
    typed = f"{drop / 100:.2f} mbar"
    page.fill(f"#{MASK}_answer", typed)
    page.click(f"#{MASK}_check")
    expect(page.locator(f"#{MASK}_verdict")).to_contain_text("Pa is right")
    assert "Darcy" not in page.content()
    page.click(f"#{MASK}_show")
    expect(page.locator(f"#{MASK}_solution mjx-container svg")).to_be_visible()
    assert serious_findings(page) == []

    page.click(f"#{MASK}")
    expect(page).to_have_title("Real filters · homog")
    lecture.settle().click("Learn", "link")
    expect(page.locator(f"#{MASK}_answer")).to_have_value(typed)
    page.fill("#homework-b-long-b-cells_answer", "7")
    page.reload()
    expect(page.locator(f"#{MASK}_answer")).to_have_value(typed)
    expect(page.locator("#homework-b-long-b-cells_verdict")).to_contain_text("7 is not within")


def test_a_link_to_a_loopback_server_says_that_it_works_only_here(dash):
    assert copied_link(dash.open("learn")) == dash.page.url
    assert "only on this machine" in dash.text("toast")
