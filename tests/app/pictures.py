"""Takes the manual's pictures and the README's animation again: python -m tests.app.pictures [NAME ...]"""

import io
import shutil
import sys

import numpy as np
from PIL import Image, ImageDraw
from playwright.sync_api import expect, sync_playwright

from tests.app.driver import Dashboard, Server
from tests.support import ROOT

FOLDER = ROOT / "docs" / "pictures"
# Each slider of the animation, and the share of its track by which it goes out and back.
DRAGS = {"phi-mid": -0.165, "a-mid": -0.17}
STEPS, FRAME_MS, PAUSE_MS = 12, 80, 500
POINTER = np.array([(0, 0), (0, 21), (5, 16), (9, 24), (12, 23), (9, 15), (15, 15)])


def finish(dash, job):
    dash.page.click(f"#{job}-start")
    expect(dash.page.locator(f"#{job}-job")).to_have_attribute("data-state", "done", timeout=300_000)
    dash.page.wait_for_timeout(1000)


STILLS = {
    "filter": lambda dash: dash.open(),
    "compression": lambda dash: dash.open().click("Staggered").click("Compressible"),
    "cell": lambda dash: dash.open("cell").page.wait_for_selector("[data-fields=current]"),
    "learn": lambda dash: dash.open("learn").page.wait_for_selector("mjx-container"),
    "real": lambda dash: dash.open("real"),
    "lifetime": lambda dash: dash.open("lifetime"),
    "sheet": lambda dash: dash.open("sheet").click("Short cells"),
    "fit": lambda dash: dash.open("fit"),
    "check": lambda dash: finish(dash.open("check"), "check"),
    "optimise": lambda dash: finish(dash.open("optimise?tab=best&theme=dark"), "optimum"),
}


def with_pointer(dash, slider):
    """A screenshot has no pointer, so one is drawn on the thumb."""
    frame = Image.open(io.BytesIO(dash.page.screenshot())).convert("RGB")
    thumb = dash.page.locator(f"#{slider} [role=slider]").bounding_box()
    tip = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    ImageDraw.Draw(frame).polygon((POINTER + tip).ravel().tolist(), fill="white", outline="black")
    return frame


def animate(dash):
    """Real drags on the front page, a screenshot a step. The way back replays the way out."""
    dash.page.set_viewport_size({"width": 1280, "height": 760})
    dash.open()
    frames, durations = [], []
    for slider, reach in DRAGS.items():
        move, out = dash.grab(slider), []
        dash.await_track(slider)
        for eased in (1 - np.cos(np.linspace(0, np.pi, STEPS + 1))) / 2:
            move(reach * eased)
            out.append(with_pointer(dash, slider))
        dash.release().click("Reset")
        frames += out + out[-2:0:-1]
        durations += [PAUSE_MS, *[FRAME_MS] * (STEPS - 1)] * 2
    # With one palette and no dithering, a frame stores only what has changed.
    palette = Image.fromarray(np.vstack(frames[::STEPS])).quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(FOLDER / "drag.gif", save_all=True, append_images=rest, duration=durations, loop=0)


def take(dash, name):
    if name == "drag":
        return animate(dash)
    STILLS[name](dash)
    dash.page.mouse.move(0, 0)
    return dash.settle().page.screenshot(path=FOLDER / f"{name}.png")


if __name__ == "__main__":
    server = Server()
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            for name in sys.argv[1:] or [*STILLS, "drag"]:
                with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                    take(Dashboard(page, server.url), name)
    finally:
        server.stop()
