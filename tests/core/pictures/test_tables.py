import io
import math

import numpy as np
import pytest

import homog_core as hc
from homog_core.io.pictures.write import profile_csv
from tests.core.pictures.drawings import blobs

TABLE = "depth (um),porosity,K (m2),tortuosity\n0,0.85,2e-11,1.3\n100,0.75,6e-12,1.9\n200,0.6,8e-13,3.5\n"
RUN = {"velocity": "10 µm/s", "diffusivity": 1e-9, "adsorption": "1 µm/s", "viscosity": 1e-3}


def read(text, **options):
    return hc.read_measured(io.StringIO(text), **options)


def test_a_tables_permeability_and_tortuosity_are_used_and_its_missing_surface_is_asked_for():
    table = read(TABLE)
    with pytest.raises(hc.DesignError, match="gives no surface"):
        table.design(**RUN)
    design = table.design(surface="1e5 m2/m3", **RUN)
    resistance = 1e-4 * (math.log(20 / 6) / 14e-12 + math.log(6 / 0.8) / 5.2e-12)
    assert hc.rate(design).pressure_drop_Pa == pytest.approx(1e-8 * resistance, rel=1e-5)
    assert design.kind.tortuosity.values.tolist() == [1.3, 1.9, 3.5]
    assert not any("Not used" in sentence for sentence in table.understood)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Tiefe [mm];Porosity (%);Permeability [µm²];τ\n0,2;60;0,8;3,5\n0,1;75;6;1,9\n0;85;20;1,3", {}),
        (
            "Run 4\n\nz (m)\tsolidity\tk_x (um^2)\tTortuosity factor (-)\tpore diameter "
            "(um)\n0\t.15\t20\t1.3\t9\n1e-4\t.25\t6\t1.9\t8\n2e-4\t.4\t.8\t3.5\t7",
            {},
        ),
        ("depth,porosity,K,tortuosity\num,-,m2,-\n" + TABLE.partition("\n")[2], {}),
        (TABLE.replace("K (m2)", "Darcy"), {"columns": "permeability (m2)=3"}),
        (TABLE.replace("K (m2)", "permeability_m2"), {}),
    ],
)
def test_the_same_table_is_read_however_it_is_written(text, options):
    table = read(text, **options)
    assert table.thickness_m == pytest.approx(2e-4)
    assert table.phi.values == pytest.approx([0.85, 0.75, 0.6])
    assert table.permeability_m2.values * 1e12 == pytest.approx([20, 6, 0.8])
    assert table.tortuosity.values == pytest.approx([1.3, 1.9, 3.5])


def test_layers_with_a_permeability_in_millidarcy_make_steps():
    table = read("thickness (mm),K (mD),specific surface (1/mm)\n1,1000,50\n3,500,80")
    assert table.permeability_m2(np.array([0.2, 0.3])) / 9.869233e-13 == pytest.approx([1, 0.5])
    assert (table.phi, table.surface_per_m.values[0]) == (None, 5e4)


def test_a_pictures_profiles_read_back_as_the_same_filter():
    solved = hc.solve_image(hc.Image(blobs((40, 90), 0.8, seed=0), "1 µm"))
    from_table = hc.rate(hc.read_measured(io.BytesIO(profile_csv(solved))).design(**RUN))
    from_picture = hc.rate(hc.imaged_filter(solved, **RUN))
    assert from_table.pressure_drop_Pa == pytest.approx(from_picture.pressure_drop_Pa, rel=1e-3)
    assert from_table.penetration == pytest.approx(from_picture.penetration, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("K (m2)", "K"), "permeability has no unit"),
        (TABLE.replace("K (m2)", "K (m/s)"), "m/s"),
        (TABLE.replace("1.9", "0.9"), "Row 3.*tortuosity must be from 1"),
        (TABLE.replace("tortuosity", "K_y (m2)"), "may both give the permeability"),
        (TABLE.replace("tortuosity", "geometric tortuosity"), "gives no tortuosity"),
        (TABLE.replace(" (um)", ""), "no unit for its depths"),
        ("a,b\n1,2\n3,4", "needs a depth"),
    ],
)
def test_what_is_unclear_in_a_table_is_asked_about(text, message):
    with pytest.raises(hc.DesignError, match=message):
        read(text).design(surface=1e5, **RUN)


def test_a_tight_rocks_porosity_in_per_cent_is_not_taken_for_a_fraction():
    table = read("depth (mm),porosity (%),K (m2),tortuosity\n0,0.9,1e-18,30\n2,0.5,1e-19,50")
    assert table.phi.values.tolist() == pytest.approx([0.009, 0.005])
