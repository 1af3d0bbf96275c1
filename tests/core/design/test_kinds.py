"""A design holds one kind of filter, as its user gave it."""

import copy
import inspect
import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import homog_core as hc
from homog_core.design import edits
from homog_core.design.kind import real_kinds
from homog_core.design.real import examples
from homog_core.io.documents import Document, from_json, from_link
from tests.support import ROOT

SHEET = {
    "thickness": ["0.2 mm", "0,3 mm"],
    "fibre_diameter": ["20 µm", "3 µm"],
    "basis_weight": ["20 gsm", "25 gsm"],
    "fibre_density": "0.91 g/cm3",
    "flow_rate": "85 L/min",
    "area": "150 cm²",
}
MAT = hc.fibre_mat(**SHEET, name="From a data sheet")
BED = hc.packed_bed(
    thickness=["0.5 m", "0.3 m"], mesh=["8x16", "20x50"], phi=0.4, contact_time="6 min", diffusivity=6e-10
)
CHIP = hc.pillar_array(
    thickness="5 mm", pillar_diameter="20 µm", pitch="40 µm", velocity="1 mm/s", diffusivity=6e-11
)
EVERY = [MAT, BED, CHIP, *(each.design for each in examples().values())]


def test_version_3_holds_what_was_typed_and_opens_whole():
    opened = from_json((ROOT / "tests/samples/design-v3-real.json").read_bytes())
    assert (opened.design, opened.pins) == (MAT, (BED, CHIP))
    assert json.loads(json.dumps(opened.design.kind.given)).items() >= SHEET.items()
    assert opened.design.mat.velocity == pytest.approx(85e-3 / 60 / 0.015)
    np.testing.assert_allclose(1 - opened.design.mat.phi.values[1:3], [0.02 / 0.182, 0.025 / 0.273])


@pytest.mark.parametrize("design", EVERY, ids=repr)
def test_a_real_filter_comes_back_as_it_was_given(design):
    document = Document(design=design)
    copies = [
        from_link(document.to_link()).design,
        from_json(document.to_json().encode()).design,
        pickle.loads(pickle.dumps(design)),
        copy.deepcopy(design),
        eval(design.kind.python_call(), {"hc": hc}).changed(name=design.name),
    ]
    for each in copies:
        assert (each, hash(each), each.kind.given) == (design, hash(design), design.kind.given)
    assert hc.Design(**dict(design)) == design
    assert design.kind.maker(**design.kind.arguments()).kind == design.kind


@pytest.mark.parametrize("kind", real_kinds().values())
def test_a_maker_documents_each_parameter_and_shows_short_types(kind):
    documented = inspect.getdoc(kind.maker).partition("Parameters")[2].partition("Returns")[0]
    headings = [line.partition(" :")[0] for line in documented.splitlines() if " : " in line]
    assert {name for line in headings for name in line.split(", ")} == {*kind.parameters, "name"}
    assert "Annotated" not in str(inspect.signature(kind.maker))


def test_typing_holds_what_was_typed_and_a_study_holds_the_filter():
    mat = hc.fibre_mat(
        thickness="0.2 mm", basis_weight="25 gsm", fibre_density=910, velocity=0.1, pressure_drop="50 Pa"
    ).kind
    typed, studied = mat.edited(thickness="0.3 mm"), mat.with_parameters(thickness="0.3 mm")
    assert typed.follows()["basis_weight"] == pytest.approx(0.025)
    assert typed.follows()["pressure_drop"] == pytest.approx(50)
    assert studied.follows()["basis_weight"] == pytest.approx(0.0375)
    assert studied.follows()["pressure_drop"] == pytest.approx(75)
    assert mat.replaced_by({"phi": 0.9, "fibre_diameter": "3 µm"}) == {"basis_weight", "pressure_drop"}


@given(st.lists(st.sampled_from(["thickness", "velocity", "flow_rate", "contact_time"]), min_size=1))
def test_a_beds_newest_entry_always_holds_and_the_three_agree(names):
    typed = {"thickness": 2.0, "velocity": 0.004, "flow_rate": 0.003, "contact_time": 400.0}
    bed = examples()["carbon"].design.kind.edited(area="1 m2")
    for name in names:
        bed = bed.edited(**{name: typed[name]})
        known = bed.values | bed.follows()
        assert all(
            known[each] == pytest.approx(typed[each]) for each in typed if bed.given.get(each) == typed[each]
        )
        assert bed.given[name] == typed[name]
        assert known["contact_time"] * known["flow_rate"] == pytest.approx(known["thickness"])


def test_each_layer_has_its_own_mesh_and_a_doubtful_pair_is_asked_about():
    np.testing.assert_allclose(BED.bed.grain_diameter.values[1:3] ** 2, [2360e-6 * 1180e-6, 850e-6 * 300e-6])
    with pytest.raises(hc.DesignError, match='Write "8x30", or "8 mesh" and "30 mesh"'):
        hc.packed_bed(thickness=[0.5, 0.3], mesh=[8, 30], phi=0.4, velocity=0.003, diffusivity=6e-10)
    assert BED.with_parameters(thickness=1, mesh=[8, 30]) == BED.with_parameters(thickness=1, mesh="8x30")


def test_a_list_of_values_goes_to_the_layers_that_a_filter_has():
    finer = MAT.with_parameters(fibre_diameter=["10 µm", "2 µm"])
    assert finer == hc.fibre_mat(**SHEET | {"fibre_diameter": [10e-6, 2e-6]}, name=MAT.name)


@pytest.mark.parametrize(
    "call",
    [
        lambda: hc.optimise(CHIP, max_pressure_drop=300, knots=1),
        lambda: hc.optimise(CHIP, max_pressure_drop="300", a=1),
        lambda: hc.trade_off(CHIP, depth=5e-5, knots=1),
        lambda: hc.sweep(CHIP, depth=5e-5, a=1),
    ],
)
def test_a_bare_number_that_a_chip_and_its_lattice_read_differently_is_asked_about(call):
    with pytest.raises(hc.DesignError, match="Give it with a unit"):
        call()


def test_a_lattices_keyword_does_not_change_a_chips_pressure_drop():
    own = hc.sweep(CHIP, depth=5e-5).pressure_drop_Pa
    assert own == pytest.approx(225, rel=0.01)
    assert CHIP.scales.pressure_Pa(hc.sweep(CHIP, depth="50 µm", a=1).pressure_drop) == pytest.approx(own)


def test_a_chip_that_is_set_by_its_porosity_is_still_a_chip():
    fields = {"phi": 1 - np.pi / 16, "a": 1}
    changed = CHIP.changed(R=None, **fields)
    by_hand = hc.Design(**fields, scales=CHIP.scales, epsilon=CHIP.epsilon, inlet="flux")
    assert from_link(Document(design=changed).to_link()).design.kind.key == "chip"
    for design in changed, by_hand:
        found = hc.sweep(design, velocity=["1 mm/s", "2 mm/s"])
        np.testing.assert_allclose(found.pressure_drop_Pa, hc.rate(CHIP).pressure_drop_Pa * np.array([1, 2]))


def test_a_chip_that_is_changed_as_a_lattice_keeps_what_did_not_change():
    chip = CHIP.with_parameters(flow_rate="5 µL/min", width="2 mm", depth="50 µm")
    wider = chip.changed(R=0.3)
    assert (wider.R.mid, wider.kind.pillar_diameter.mid) == (0.3, 24e-6)
    assert wider.kind.given["flow_rate"] == "5 µL/min"
    assert chip.changed(R=0.7).R.mid == 0.7  # It is impossible, and held until it is mended.
    assert edits.with_scales(chip, None).kind.key == "lattice"


def test_a_shallow_chip_warns_that_its_floor_and_lid_catch_nothing():
    assert "8.2 times the pillars' area" in hc.rate(CHIP.with_parameters(depth="5 µm")).warnings[-1]
    assert not any("floor" in text for text in hc.rate(CHIP.with_parameters(depth="200 µm")).warnings)


def test_a_released_program_still_builds_a_design_from_anothers_mat():
    faster = MAT.changed(mat=MAT.mat.changed(velocity=0.2))
    assert hc.Design(mat=faster.mat).mat.velocity == 0.2
    assert (faster.name, faster.Pe, faster.inlet, faster.scales) == (MAT.name, 1, "flux", None)
    assert hc.Design(phi=0.8, a=1).model_copy(update={"Pe": 2.0}).Pe == 2


@pytest.mark.parametrize(
    ("stored", "words"),
    [
        ({"kind": "matt", "parameters": {}}, "Did you mean 'mat'"),
        ({"kind": 3}, "kind must be"),
        ({"kind": "mat", "parameters": []}, "holds only"),
        ({"kind": "mat", "parameters": {"thicknes": 1}}, "Did you mean 'thickness'"),
        ({"kind": "mat", "parameters": {"thickness": {"mid": 1, "gradient": 0}}}, "Thickness"),
        ({"kind": "mat", "parameters": {"thickness": [[1]]}}, "Thickness"),
        ({"kind": "mat", "parameters": {}}, "Give the thickness"),
        ({"kind": "chip", "phi": 0.8, "a": 1}, "A chip needs"),
        ({"mat": 3}, "by name"),
    ],
)
def test_a_damaged_kind_in_a_file_is_named(stored, words):
    text = json.dumps({"format": "homog-design", "version": 3, "design": stored})
    with pytest.raises(hc.DesignError, match=words):
        from_json(text.encode())
