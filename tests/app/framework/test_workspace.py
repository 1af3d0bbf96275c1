"""What the workspace keeps, in the sequences that once lost it."""

import base64
import json

import pytest

import homog_core as hc
from homog_app.framework.page import PAGES
from homog_app.framework.wording import in_page_words
from homog_core.io.documents import Document
from homog_core.physical.scales import EXAMPLES
from tests.app.tab import Tab
from tests.support import TESTS

SAVED = TESTS / "samples" / "design-v3-workspace.json"
LINK = (TESTS / "samples" / "link-v3.txt").read_text().strip()


def opened(data, tab=None):
    return (tab or Tab()).act("open-file", {"name": "mine.json", "data": base64.b64encode(data).decode()})


def design(tab):
    return hc.Design(**tab.workspace["design"])


@pytest.mark.parametrize("source", ["file", "link"])
def test_version_3_opens_whole(source):
    tab = opened(SAVED.read_bytes()) if source == "file" else Tab(link=LINK)
    assert tab.text("scale-cell_height") == "0.1 mm"
    assert tab.click("compression-soft").text("stiffness-box") == "2,5 kPa"
    assert tab.text("scale-length") == ("3 kg" if source == "file" else "2 mm")
    assert tab.workspace["files"]["sample"]["text"].endswith("120,1\n")
    assert tab.go("/check").text("check-cells-box") == "7"
    assert hc.read_design(SAVED if source == "file" else LINK).scales.cell_height == pytest.approx(1e-4)


@pytest.mark.parametrize("part", [{"typed": []}, {"shelf": {"load": 1}}, {"pins": []}, {"files": {"a": {}}}])
def test_a_file_with_a_damaged_workspace_is_refused(part):
    stored = json.loads(SAVED.read_bytes())
    tab = opened(json.dumps(stored | {"workspace": part}).encode())
    assert "mine.json was not opened" in tab.said
    assert tab.workspace == Tab().workspace


def test_an_older_file_changes_the_design_and_leaves_the_pages_settings():
    tab = opened(
        (TESTS / "samples" / "design-v1.json").read_bytes(), Tab("/check").type("check-cells-box", "7")
    )
    assert (tab.text("Pe-box"), tab.text("check-cells-box")) == ("5", "7")


@pytest.mark.parametrize("source", [[], None, 3, b"design.json", "a\0b"])
def test_a_design_is_read_only_from_a_path_or_a_link(source):
    with pytest.raises(hc.DesignError, match="path"):
        hc.read_design(source)


def test_a_dimensionless_number_says_which_size_it_replaced():
    tab = Tab().click("units-physical").type("scale-velocity", "2 µm/s")
    assert tab.type("Pe-box", "8").said == "The flow velocity was 2 µm/s, and is now 4 µm/s."
    tab.click("units-none").type("Pe-box", "2")
    assert tab.click("units-physical").said == "The flow velocity was 4 µm/s, and is now 1 µm/s."


def test_fast_flow_does_not_come_back_on_unasked():
    tab = Tab().click("units-physical").click("flow-model-paper").click("units-none").reload()
    assert not design(tab.click("units-physical")).epsilon
    assert not design(Tab().click("perfect-sink").click("perfect-sink")).epsilon
    assert not design(Tab().click("units-physical").click("units-none")).epsilon


def test_a_depth_keeps_its_length_through_another_cell_height_and_through_spheres():
    link = Document(design=hc.Design(phi=0.8, a=1, depth=2, scales=EXAMPLES[0].scales)).to_link()
    tab = Tab(link=link).type("depth", "0,06 mm").type("scale-cell_height", "30 µm")
    assert (design(tab).depth, tab.text("depth")) == (pytest.approx(2), "0,06 mm")
    tab.click("lattice-spheres").type("scale-cell_height", "15 µm").click("lattice-staggered")
    assert (design(tab).depth, tab.text("depth")) == (pytest.approx(4), "0,06 mm")


def test_only_sizes_that_are_still_the_examples_are_marked():
    tab = Tab().click("units-physical").type("scale-length", "3 mm")
    assert (tab.shows("scale-length-example"), tab.shows("scale-cell_height-example")) == (False, True)


def test_refused_text_goes_when_another_control_sets_its_value():
    tab = Tab().click("units-physical").type("scale-viscosity", "thick").type("phi-mid-box", "0.7")
    assert tab.text("scale-viscosity") == "thick"
    assert not tab.act("fluid", "air").workspace["refused"]


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("epsilon is 20, and must be below 10.", "The cell size ε is 20, and must be below 10."),
        ("preload is -1.", "The preload is -1."),
        ("Use the paper's model (epsilon = 0), or circles.", "Use the paper's model, or circles."),
        (
            'Pe: "gamma" is not a number. Lower the gamma.',
            'Pe: "gamma" is not a number. Lower the adsorption rate γ.',
        ),
    ],
)
def test_a_message_names_controls_by_their_labels(message, shown):
    assert in_page_words(message, PAGES["/"]) == shown


@pytest.mark.parametrize(("lattice", "advised"), [("rectangular", True), ("spheres", False)])
def test_fast_flow_is_advised_only_for_obstacles_that_can_take_it(lattice, advised):
    found = hc.check_assumptions(hc.Medium(phi=0.8, a=1, lattice=lattice), epsilon=0.01, Pe=1e4, gamma=1e5)
    assert [("fast-flow" in each.message) for each in found if each.broken] == [advised] * 2
