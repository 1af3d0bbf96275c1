import base64
import io
import re

import numpy as np
import PIL.Image
import pytest
import tifffile
from playwright.sync_api import expect

import homog_core as hc
from homog_core.pictures.example import example_micrograph
from tests.core.pictures.drawings import blobs

TINT = "() => homog.plotOf('image-picture').querySelectorAll('.imagelayer image')[1].href.baseVal"
DROP = """([name, data]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([homog.files.bytes(data)], name));
    document.body.dataset.state = 'busy';
    dispatchEvent(new DragEvent('drop', {dataTransfer}));
}"""


def tinted(dash):
    picture = PIL.Image.open(io.BytesIO(base64.b64decode(dash.page.evaluate(TINT).partition(",")[2])))
    return np.asarray(picture.convert("RGBA"))[..., 3] > 0


def solve(dash):
    dash.page.click("#image-start")
    expect(dash.page.locator("#image-solved")).to_be_visible(timeout=120_000)
    return dash.settle()


def test_the_tint_follows_the_threshold_with_no_request(dash):
    grey = example_micrograph().grey
    assert np.array_equal(tinted(dash.open("image")), grey <= dash.box("image-threshold"))
    move = dash.grab("image-threshold")
    dash.await_track("image-threshold")
    posts = []
    dash.page.on("request", lambda request: request.method == "POST" and posts.append(request))
    move(-0.2)
    threshold = dash.box("image-threshold")
    assert (threshold < 80, posts) == (True, [])
    assert np.array_equal(tinted(dash), grey <= threshold)
    assert dash.number("image-share") == pytest.approx(np.mean(grey <= threshold), abs=0.005)
    assert np.array_equal(tinted(dash.release().click("Light")), grey > threshold)


def test_a_dropped_stack_is_asked_about_solved_and_used_as_a_filter(dash):
    pores, file = blobs((14, 20, 24), 0.7, seed=3), io.BytesIO()
    tifffile.imwrite(file, np.where(pores, 40_000, 1000).astype(np.uint16))
    dash.open("image").page.evaluate(DROP, ["scan.tif", base64.b64encode(file.getvalue()).decode()])
    assert "which phase is pore" in dash.settle().text("image-notes")
    assert "how large a pixel is" in dash.click("Light").text("image-notes")
    assert "no unit" in dash.type("image-pixel", "2").text("image-pixel-message")
    dash.type("image-pixel", "2 µm").type("image-crop", "x=4:").type("image-slice-box", 0).click(
        "z, the slices"
    )
    assert np.array_equal(tinted(dash), pores[0, :, 4:])

    solved = hc.solve_image(hc.Image(pores[..., 4:], "2 µm"), along="z")
    assert solve(dash).number("image-permeability_m2") / solved.permeability_m2 == pytest.approx(1)
    assert dash.number("image-kozeny_carman_m2") / solved.kozeny_carman_m2 == pytest.approx(1)
    first = dash.traces("image-flow")[0]["source"]
    assert dash.type("image-slice-box", 60).traces("image-flow")[0]["source"] != first
    table = dash.download(dash.page.locator("#image-save"))[1]
    assert hc.read_measured(io.BytesIO(table)).thickness_m == pytest.approx(28e-6)

    dash.page.click("#image-use")
    dash.page.wait_for_url(re.compile(r"/(\?.*)?#d="))
    design = hc.read_design(dash.settle().page.url)
    assert (design.name, design.kind.length_m) == ("scan.tif", pytest.approx(28e-6))
    assert hc.rate(design).pressure_drop_Pa == pytest.approx(
        1.002e-3 * design.kind.velocity * 28e-6 / solved.permeability_m2, rel=1e-3
    )
    assert dash.number("C_out") == pytest.approx(hc.solve_filter(design).C_out)
    expect(dash.page.locator("#thumbnail")).to_be_visible()


def test_a_file_that_is_no_picture_is_refused_and_the_example_stays(dash):
    dash.open("image").upload("Open a picture…", "notes.png", b"depth,porosity")
    assert "notes.png: The file is not a picture" in dash.text("image-message")
    assert "made-up example" in dash.text("image-file")
