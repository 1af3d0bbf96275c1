"""What is typed in the panel of a real filter stays as it was typed, and nothing is borrowed in silence."""

import pytest

import homog_core as hc
from homog_core.design.real import examples
from homog_core.io.documents import from_link
from tests.app.pages.real.tab import Tab


def cell(tab, row, name, text):
    return tab.act("real-layer-typed", {"id": name, "row": row, "to": text})


@pytest.mark.parametrize(
    ("text", "held", "metres"),
    [("0,5", "0,5 mm", 5e-4), ("20 mil", "20 mil", 5.08e-4), ("200um", "200um", 2e-4)],
)
def test_a_box_takes_its_own_unit_or_another(text, held, metres):
    tab = Tab("mask").type("thickness", text)
    assert tab.given["thickness"] == held
    assert tab.design.kind.thickness == pytest.approx(metres)


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("phi", "0.4", '"40 %"'),
        ("thickness", "3 kg", "not length"),
        ("feed", "-1", "must be above 0"),
        ("grain_diameter", "", "Give grain diameter or mesh"),
    ],
)
def test_refused_text_changes_nothing(name, text, says):
    tab = Tab("carbon").type(name, text)
    assert tab.design == examples()["carbon"].design
    assert says in tab.said


def test_a_basis_weight_stays_as_the_thickness_changes_until_a_solidity_replaces_it():
    tab = Tab("mask").type("fibre_density", "1000").type("basis_weight", "25 gsm").type("thickness", "0.5")
    assert tab.props("mat-basis-weight-box")["value"] == "25 gsm"
    assert tab.reply["sliders"]["mat-solidity"]["value"] == 5
    assert [tab.words(f"mat-{name}-tag") for name in ("basis-weight", "solidity")] == ["given", "follows"]
    for solidity in 8, 10:
        tab.act("slide", {"id": "mat-solidity", "to": solidity})
        assert tab.words("mat-solidity-replaced") == "This replaced the basis weight, 25 gsm."
    assert tab.props("mat-basis-weight-box") == {"value": "", "placeholder": "50"}
    assert tab.type("velocity", "5").words("mat-solidity-replaced") == ""


def test_a_pair_from_a_data_sheet_may_be_typed_in_either_order():
    typed = [("flow_rate", "85 L/min"), ("area", "150 cm2")]
    for order in typed, typed[::-1]:
        tab = Tab("mask").type(*order[0]).type(*order[1])
        assert tab.design.kind.velocity == pytest.approx(85 / 900)
        assert (tab.given["flow_rate"], tab.workspace["refused"]) == ("85 L/min", {})


def test_a_link_holds_text_that_looks_like_a_number():
    tab = Tab("carbon").type("phi", "42").type("mesh", "20")
    assert from_link(tab.reply["link"]).design.kind.given == tab.given


def test_an_older_links_area_joins_the_design():
    mat = hc.fibre_mat(thickness=2e-4, fibre_diameter=5e-6, phi=0.9, velocity=0.1)
    tab = Tab(design=mat).act("arrive", {"page": "/real", "options": {"mat-area": "0.015"}})
    assert (tab.given["area"], tab.workspace["options"]) == (0.015, {})
    assert tab.props("mat-flow-rate-box")["placeholder"] == "90"


def test_emptying_a_box_keeps_the_filter():
    tab = Tab("mask").type("pressure_drop", "6 mmH2O").type("thickness", "0.4")
    assert tab.number("drop") == pytest.approx(6 * 9.80665)
    before = tab.design
    assert "pressure_drop" not in tab.type("pressure_drop", "").given
    assert tab.design == before


def test_a_chips_flow_rate_and_width_stay_as_its_depth_changes():
    tab = Tab("chip").type("flow_rate", "5 µL/min")
    assert "needs the area" in tab.said
    tab.type("width", "2").type("depth", "100")
    assert (tab.given["flow_rate"], tab.given["width"]) == ("5 µL/min", "2 mm")
    assert tab.design.kind.velocity == pytest.approx(5e-9 / 60 / 2e-7)


@pytest.mark.parametrize(
    ("away", "back"),
    [
        (("real-kind-chosen", "chip"), ("real-kind-chosen", "bed")),
        (("real-absent", "adsorption"), ("real-absent", "adsorption")),
        (("real-chosen", {"id": "fluid", "to": "air"}), ("real-chosen", {"id": "fluid", "to": "water"})),
        (("real-subtype", "particles"), None),
    ],
)
def test_off_and_back_restores_what_was_typed(away, back):
    tab = Tab("carbon").type("capacity", "3,5").type("adsorption", "0.1 m/h").type("mesh", "8x30")
    own = next(
        id for id, props in tab.reply["controls"].items() if "subtype" in id and "true" in props.values()
    )
    before = tab.given
    assert tab.act(*away).given != before
    assert tab.act(*back or ("real-subtype", own.removeprefix("bed-subtype-"))).given == before
    assert tab.props("bed-mesh-box")["value"] == "8x30"


def test_an_examples_numbers_are_marked_and_its_caveat_stays_until_the_last_is_replaced():
    tab = Tab("carbon").type("capacity", "35")
    assert [tab.words(f"bed-{name}-tag") for name in ("capacity", "adsorption")] == ["", "example"]
    for name in tab.design.kind.examples["carbon"].arguments:
        if name != "capacity":
            assert "illustrative" in tab.words("real-source")
            tab.type(name, tab.props(f"bed-{name.replace('_', '-')}-box")["value"])
    assert tab.words("real-source") == ""


def test_a_users_own_filter_is_never_called_an_examples():
    mat = hc.fibre_mat(thickness=2e-4, fibre_diameter=5e-6, phi=0.9, velocity=0.08)
    tab = Tab(design=mat)
    assert (tab.words("mat-thickness-tag"), tab.words("real-source")) == ("", "")


def test_layers_are_added_edited_and_removed_row_by_row():
    tab = Tab("mask").type("thickness", "8 mil").act("real-layer-added").act("real-layer-added")
    cell(cell(tab, 1, "thickness", "0.1"), 2, "fibre_diameter", "900 nm")
    assert tab.given["thickness"] == ("8 mil", "0.1 mm", "8 mil")
    assert tab.props("layer-3-fibre-diameter")["value"] == "900 nm"
    assert tab.props("mat-fibre-diameter-row")["hidden"]
    for _ in range(2):  # A double click.
        tab.act("real-layer-removed", {"row": 0, "of": 3})
    assert (tab.given["thickness"], tab.given["fibre_diameter"]) == (("0.1 mm", "8 mil"), (3e-6, "900 nm"))
    assert tab.act("real-layer-removed", {"row": 0, "of": 2}).given["fibre_diameter"] == "900 nm"


def test_a_new_layer_has_a_basis_weight_of_its_own():
    tab = Tab("mask").type("fibre_density", "910").type("basis_weight", "25")
    drop = tab.number("drop")
    assert tab.act("real-layer-added").number("drop") == pytest.approx(2 * drop, rel=2e-3)


def test_steps_in_a_profile_are_shown_as_layers():
    steps = hc.Piecewise([0, 0.75, 0.75, 1], [2e-5, 2e-5, 4e-6, 4e-6])
    tab = Tab(design=hc.fibre_mat(thickness=4e-4, fibre_diameter=steps, phi=0.9, velocity=0.1))
    assert [tab.props(f"layer-2-{name}")["value"] for name in ("thickness", "fibre-diameter")] == ["0.1", "4"]
    assert cell(tab, 0, "phi", "95").design == hc.fibre_mat(
        thickness=[3e-4, 1e-4], fibre_diameter=[2e-5, 4e-6], phi=[0.95, 0.9], velocity=0.1
    )
    assert tab.act("real-uniform").design.kind.fibre_diameter.mid == pytest.approx(16e-6)


def test_a_table_never_borrows_from_an_example():
    table = {"text": "thickness (mm), diameter (µm)\n0.3, 20\n0.1, 4"}
    tab = Tab("mask").act("real-layers", table)
    assert "gives no porosity" in tab.said
    assert tab.design == examples()["mask"].design
    tab.type("solidity", "5").act("real-layers", table)
    assert "gives no porosity, so yours stays" in tab.said
    assert (tab.design.kind.thickness, tab.given["solidity"]) == (pytest.approx(4e-4), "5 %")
