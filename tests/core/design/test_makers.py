"""Real filters from their data sheets, and as they are stored."""

import io
import math

import numpy as np
import pytest

import homog_core as hc
from homog_core.design.counterparts import real_counterpart
from homog_core.io.documents import Document, from_json, from_link
from homog_core.physical.scales import EXAMPLES as LATTICE_EXAMPLES
from tests.support import ROOT, reference

MAT = hc.fibre_mat(
    thickness="0.5 mm", fibre_diameter="10 µm", phi=0.9, velocity="10 cm/s", particle_diameter="100 nm"
)
BED = hc.packed_bed(
    thickness="1 m", grain_diameter="1 mm", phi=0.4, velocity="10 m/h", diffusivity="6e-10 m2/s"
)
CHIP = hc.pillar_array(
    thickness="5 mm",
    pillar_diameter="20 µm",
    pitch="40 µm",
    velocity="1 mm/s",
    diffusivity=6e-11,
    lattice="staggered",
)
SAMPLE = ROOT / "tests/samples/design-v2-real.json"


@pytest.mark.parametrize(
    ("design", "sheet", "name", "value"),
    [
        (MAT, {"basis_weight": "45.5 gsm", "fibre_density": "0.91 g/cm3"}, "phi", 0.9),
        (MAT, {"solidity": "8 %"}, "phi", 0.92),
        (MAT, {"flow_rate": "85 L/min", "area": "150 cm²"}, "velocity", 85 / 900),
        (MAT, {"pressure_drop": "77.368 Pa", "fibre_diameter": None}, "fibre_diameter", 5e-6),
        (BED, {"flow_rate": "1 L/s", "column_diameter": "2 m"}, "velocity", 1e-3 / math.pi),
        (BED, {"contact_time": "10 min"}, "velocity", 1 / 600),
        (BED, {"contact_time": "12 min", "velocity": "10 m/h"}, "thickness", 2),
        (BED, {"mesh": "12 × 40 mesh"}, "grain_diameter", 0.85e-3),
        (BED, {"mesh": 20}, "grain_diameter", 0.85e-3),
    ],
)
def test_a_data_sheets_quantities_give_the_designs(design, sheet, name, value):
    assert design.with_parameters(**sheet).kind.arguments()[name] == pytest.approx(value, rel=1e-4)


def test_a_measured_pressure_drop_scales_a_graded_mats_fibres():
    mat = MAT.with_parameters(fibre_diameter=hc.Linear(1e-5, -1e-5), pressure_drop="5 mmH2O")
    assert hc.rate(mat).pressure_drop_Pa == pytest.approx(49.03325, rel=1e-5)
    assert mat.mat.fibre_diameter.gradient == -mat.mat.fibre_diameter.mid


@pytest.mark.parametrize(
    ("design", "changes", "words"),
    [
        (MAT, {"phi": 90}, "porosity is 90"),
        (MAT, {"phi": hc.Linear(0.9, 0.4)}, "at x = 1"),
        (MAT, {"phi": [0.9, 0.8]}, "thickness has 1"),
        (MAT, {"phi": 0.9, "solidity": 0.1}, "not phi and solidity"),
        (MAT, {"thickness": "3 kg"}, "not length"),
        (MAT, {"thickness": math.nan}, "finite"),
        (MAT, {"velocity": 0}, "above 0"),
        (MAT, {"fluid": "Air"}, "Did you mean 'air'"),
        (MAT, {"fibre_diameter": None}, "Give the fibre_diameter"),
        (MAT, {"particle_diameter": 300}, "300 m"),
        (MAT, {"basis_weight": "1 kg/m2", "fibre_density": 910}, "solid sheet"),
        (MAT, {"flow_rate": "1 L/s"}, "needs the area"),
        (BED, {"particle_diameter": "1 µm"}, "not both"),
        (BED, {"sticking": 0.5}, "takes no sticking"),
        (BED, {"mesh": "13x40"}, "US sieves"),
        (CHIP, {"depth": "-5 µm"}, "above 0"),
        (CHIP, {"pillar_diameter": "45 µm"}, "below the pitch"),
    ],
)
def test_bad_input_is_named(design, changes, words):
    with pytest.raises(hc.DesignError, match=words):
        design.with_parameters(**changes)


def test_real_filters_of_version_2_open_whole():
    layered = MAT.with_parameters(
        thickness=["0.2 mm", "0.3 mm"], fibre_diameter=["20 µm", "3 µm"], name="Two layers"
    )
    bed = BED.with_parameters(capacity="20 mg/g", grain_density="0.8 g/mL", feed="50 mg/L")
    document = Document(design=layered, pins=(bed, CHIP))
    migrated = from_json(SAMPLE.read_bytes())
    for opened in migrated, from_link(migrated.to_link()), from_link(document.to_link()):
        assert (opened.design, opened.pins) == (layered, (bed, CHIP))
        assert [each.kind.key for each in opened.pins] == ["bed", "chip"]
        assert hc.rate(opened.design).penetration == hc.rate(layered).penetration


@pytest.mark.parametrize("cell", reference("pillars"))
def test_a_chips_floor_and_lid_set_its_pressure_drop(cell):
    sizes = {"pillar_diameter": 2 * cell["R"], "spacing": cell["a"], "depth": cell["depth"]}
    chip = CHIP.with_parameters(lattice="rectangular", **{name: 40e-6 * size for name, size in sizes.items()})
    stored = Document(design=chip.changed(scales=None, epsilon=0.0, gamma=1.0)).stored()
    assert (stored["version"], stored["design"]["depth"]) == (2, pytest.approx(cell["depth"]))
    darcy = 1.002e-3 * 1e-3 * 5e-3 / (cell["K11"] * 16e-10)
    assert hc.rate(chip.with_parameters()).pressure_drop_Pa == pytest.approx(darcy, rel=0.02)
    assert hc.sweep(chip, Pe=chip.Pe).pressure_drop == pytest.approx(1 / cell["K11"], rel=0.02)


def test_a_lattice_is_stored_with_no_word_of_mats():
    assert not {"mat", "bed", "depth"} & hc.Design(phi=0.8, a=1).model_dump().keys()


def test_a_design_is_a_lattice_or_a_mat_or_a_bed():
    for more in {"bed": BED.bed}, {"phi": 0.8}, {"Pe": 2.0}, {"inlet": "fixed"}:
        with pytest.raises(hc.DesignError, match="fibre mat, which takes no"):
            MAT.changed(**more)


def test_layers_come_from_a_table():
    layers = hc.read_layers(
        io.StringIO("Thickness (mm);Solidity;Fibre diameter (µm)\n0,3;0,1;20\n0,2;0,08;3")
    )
    listed = MAT.with_parameters(thickness=[3e-4, 2e-4], phi=[0.9, 0.92], fibre_diameter=[2e-5, 3e-6])
    read = MAT.with_parameters(**layers.arguments("fibre_diameter"))
    assert hc.rate(read).log_reduction == pytest.approx(hc.rate(listed).log_reduction)
    sizes = hc.read_layers(io.StringIO("depth (cm),grain diameter (mm)\n0,1\n60,0.5"))
    assert (sizes.phi, sizes.thickness_m) == (None, pytest.approx(0.6))
    np.testing.assert_allclose(sizes.diameter_m.values, [1e-3, 5e-4])
    with pytest.raises(hc.DesignError, match="no unit"):
        hc.read_layers(io.StringIO("depth (cm),porosity,diameter\n0,0.4,1\n60,0.4,0.5"))


def test_a_lattice_that_stands_for_a_mat_hands_over_its_own_sizes():
    air_filter = hc.Design(phi=0.95, a=1, scales=LATTICE_EXAMPLES[2].scales)
    mat = real_counterpart(air_filter).mat
    assert (mat.thickness, mat.velocity, mat.particle_diameter) == pytest.approx((2e-3, 0.1, 100e-9))
    assert mat.profiles["fibre_diameter"].mid == pytest.approx(10e-6, rel=0.01)
    assert real_counterpart(hc.Design(phi=0.95, a=1)) is None
