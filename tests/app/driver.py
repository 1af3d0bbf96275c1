"""A real server in its own process, and a real Chromium page to work it."""

import os
import re
import subprocess
import sys

from homog_core.design.presets import DEFAULT
from homog_core.io.documents import Document
from tests.support import ROOT

# The link to the paper's filter, for tests that check its reference values.
PAPER = Document(design=DEFAULT).to_link()


class Server:
    def __init__(self, port=0, command=("app.py",), **settings):
        environment = os.environ | {"PORT": str(port), "HOST": "127.0.0.1"} | settings
        self.process = subprocess.Popen(
            [sys.executable, *command], cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True
        )
        self.url, self.port = re.search(r"http://\S+:(\d+)/", self.process.stdout.readline()).group(0, 1)

    def stop(self):
        self.process.terminate()
        self.process.communicate(timeout=20)


class Dashboard:
    def __init__(self, page, url):
        self.page, self.url, self.errors = page, url, []
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._log)

    def _log(self, message):
        if message.type == "error":
            self.errors.append(message.text)

    def open(self, address=""):
        self.page.goto(self.url + address)
        return self.settle()

    def settle(self):
        """Wait until the server has answered everything, and the plots and the address have caught up."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        self.page.wait_for_selector("body[data-state=settled]", state="attached")
        self.page.wait_for_function(
            """() => [...document.querySelectorAll('.dash-graph')].every(graph => {
                const plot = graph.querySelector('.js-plotly-plot');
                return !graph.offsetParent || plot?._fullLayout && !plot.matches('.dash-graph--pending');
            })"""
        )
        self.page.wait_for_timeout(200)
        return self

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).first.click()
        return self.settle()

    def type(self, id, text):
        self.page.fill(f"#{id}", str(text))
        self.page.press(f"#{id}", "Enter")
        return self.settle()

    def box(self, slider):
        return float(self.page.input_value(f"#{slider}-box"))

    def number(self, key):
        return float(self.page.locator(f"[data-number='{key}']").first.get_attribute("data-exact"))

    def text(self, id):
        return self.page.inner_text(f"#{id}")

    def traces(self, graph):
        return self.page.evaluate("id => JSON.parse(JSON.stringify(homog.plotOf(id).data))", graph)

    def drawn(self, graph):
        return self.page.locator(f"#{graph} path.js-line").first.get_attribute("d")

    def stale(self):
        return self.page.locator(".stale-banner").first.is_visible()

    def grab(self, slider):
        """Press the thumb. The result moves it by a share of the track."""
        thumb = self.page.locator(f"#{slider} [role=slider]")
        thumb.scroll_into_view_if_needed()
        at, width = thumb.bounding_box(), self.page.locator(f"#{slider}").bounding_box()["width"]
        x, y = at["x"] + at["width"] / 2, at["y"] + at["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()

        def move(share):
            self.page.mouse.move(x + share * width, y, steps=2)
            self.page.evaluate(
                "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
            )

        return move

    def await_track(self, slider):
        step = "Math.round((document.querySelector(`#${id} [role=slider]`).ariaValueNow - s.first) / s.step)"
        self.page.wait_for_function(
            f"id => {{ const s = homog.session.page().sliders[id]; return homog.tracks.at(id, {step}); }}",
            arg=slider,
        )

    def release(self):
        self.page.mouse.up()
        return self.settle()

    def download(self, locator):
        with self.page.expect_download() as started:
            locator.click()
        return started.value.suggested_filename, started.value.path().read_bytes()

    def upload(self, button, name, data):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button, exact=True).click()
        self.page.evaluate("document.body.dataset.state = 'busy'")
        chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
        return self.settle()
