import io
import math
from xml.etree import ElementTree

import ezdxf
import meshio
import numpy as np
import pytest
from matplotlib.path import Path

import homog_core as hc

PITCH = 0.04  # mm


def design(cells=6, **fields):
    scales = hc.Scales(
        length=cells * PITCH * 1e-3,
        cell_height="40 µm",
        velocity="1 µm/s",
        diffusivity=1e-9,
        adsorption=1e-6,
        viscosity=1e-3,
    )
    return hc.Design(scales=scales, **fields)


def read_dxf(data):
    """The circles and polylines of each layer, straight from the group codes, with no help from ezdxf."""
    lines = [line.strip() for line in data.decode().splitlines()]
    entities = []
    for code, value in zip(lines[::2], lines[1::2], strict=True):
        if code == "0":
            entities.append({})
        entities[-1].setdefault(int(code), []).append(value)
    assert lines[lines.index("$INSUNITS") + 2] == "4"  # millimetres
    layers = {}
    for entity in entities:
        if entity[0] == ["CIRCLE"]:
            layers.setdefault(entity[8][0], []).append(tuple(float(entity[code][0]) for code in (10, 20, 40)))
        elif entity[0] == ["LWPOLYLINE"]:
            assert entity[70] == ["1"]  # closed
            layers.setdefault(entity[8][0], []).append(np.array([entity[10], entity[20]], float).T)
    return layers


def drawn(layers, length, bottom, top, pixels=64):
    """The picture of the fluid in a window of the plan, whose sizes are in pitches."""
    y, x = (np.mgrid[bottom * pixels : top * pixels, : round(length * pixels)] + 0.5) * PITCH / pixels
    fluid = np.zeros(x.shape, bool)
    for entity in layers["CHANNEL"] + layers.get("OBSTACLES", []):
        if isinstance(entity, tuple):
            fluid ^= np.hypot(x - entity[0], y - entity[1]) < entity[2]
        else:
            fluid ^= Path(entity).contains_points(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    return hc.Image(fluid, pixel=PITCH * 1e-3 / pixels)


@pytest.mark.parametrize(
    "fields",
    [
        {"phi": hc.Linear(0.8, -0.3), "a": 1},
        {"phi": 0.8, "a": hc.Linear(1.2, -0.5)},
        {"R": hc.Linear(0.28, 0.08), "a": 1, "lattice": "staggered"},
    ],
)
def test_the_dxf_read_back_and_drawn_has_the_designs_permeability(fields):
    graded = design(12, **fields)
    part = hc.make_part(graded, width="80 µm")
    image = drawn(read_dxf(part.to_bytes("dxf")), part.length_m * 1e3 / PITCH, 0, 1)
    K = graded.scales.permeability_m2(1 / hc.solve_filter(graded).pressure_drop)
    assert hc.solve_image(image).permeability_m2 / K == pytest.approx(1, abs=0.02)


def test_custom_shapes_that_cross_their_cell_keep_their_tensor_through_the_dxf():
    shapes = [
        hc.Ellipse(0.25, 0.1, centre=(0.1, 0.42), angle=30),
        hc.Polygon([(-0.4, -0.2), (-0.1, -0.2), (-0.3, 0.1)]),
    ]
    part = hc.make_part(design(2, obstacles=shapes, scale=1, a=1), width="120 µm")
    layers = read_dxf(part.to_bytes("dxf"))
    found, cell = (
        hc.solve_image(drawn(layers, 1, 0, 1, 128), periodic=True),
        hc.solve_cell(a=1, obstacles=shapes),
    )
    assert found.phi == pytest.approx(cell.phi, abs=2e-3)
    assert found.permeability_tensor_m2 / 40e-6**2 == pytest.approx(cell.K, abs=0.03 * cell.K.max())
    assert set(part.centres()["shape"]) == {1, 2}


CHIP = design(R=hc.Linear(0.3, 0.12), a=1, lattice="staggered", depth=1.5)


def test_the_dxf_the_svg_and_the_table_hold_the_same_circles_to_scale():
    part = hc.make_part(CHIP, width="0.16 mm", wall="0.1 mm", port="0.2 mm")
    data = part.to_bytes("dxf")
    assert not ezdxf.read(io.StringIO(data.decode())).audit().has_errors
    layers = read_dxf(data)
    table = np.genfromtxt(io.BytesIO(part.to_bytes("csv")), delimiter=",", names=True)
    assert np.unique(table["x_mm"]) == pytest.approx(PITCH * np.arange(0.5, 6))
    assert table["diameter_mm"] == pytest.approx(2 * PITCH * (0.24 + 0.12 * table["x_mm"] / 0.24))
    # Every second column has half a pillar on each wall, which is part of the channel's outline.
    whole = table[(table["y_mm"] > 0) & (table["y_mm"] < 0.159)]
    assert (len(table), len(whole)) == (27, 21)
    circles = np.column_stack([whole["x_mm"], whole["y_mm"], whole["diameter_mm"] / 2])
    assert np.array(layers["OBSTACLES"]) == pytest.approx(circles)
    assert [port[1:] for port in layers["PORTS"]] == [pytest.approx((0.08, 0.1))] * 2

    svg = ElementTree.fromstring(part.to_bytes("svg"))
    size = np.ptp(layers["BLOCK"][0], axis=0)
    assert size[1] == pytest.approx(0.4)
    assert [float(svg.get(name).removesuffix("mm")) for name in ("width", "height")] == pytest.approx(size)
    assert [*map(float, svg.get("viewBox").split()[2:])] == pytest.approx(size)
    found = [[float(each.get(name)) for name in ("cx", "cy", "r")] for each in svg.find("*[@id='obstacles']")]
    assert np.array(found) * [1, -1, 1] == pytest.approx(circles)


def closed_volume(part, tmp_path, **options):
    """The volume in mm³ of the STL, once another reader finds that every edge joins two triangles."""
    part.save(tmp_path / "part.stl", **options)
    mesh = meshio.read(tmp_path / "part.stl")
    triangles = mesh.cells_dict["triangle"]
    edges = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist()
    assert len(set(map(tuple, edges))) == len(edges)
    assert set(map(tuple, edges)) == {(end, start) for start, end in edges}
    return np.linalg.det(mesh.points[triangles].astype(float)).sum() / 6


@pytest.mark.filterwarnings("ignore:overflow encountered")  # in meshio's test for a text file
def test_each_body_of_the_stl_is_watertight_and_has_the_right_volume(tmp_path):
    part = hc.make_part(CHIP, width="0.16 mm", wall="0.04 mm", port=0, segments=128)
    # In pitches, the channel is 12 × 4 × 1.5 with its two lead-ins, and the block is 12 × 6 on a floor of 1.
    fluid = 1.5 * (48 - 4 * 64 * math.sin(math.pi / 64) * np.sum(np.linspace(0.25, 0.35, 6) ** 2))
    for body, volume in {"fluid": fluid, "mould": 72 + fluid, "chip": 72 * 2.5 - fluid}.items():
        assert closed_volume(part, tmp_path, body=body) / PITCH**3 == pytest.approx(volume, rel=1e-4)
    with_ports = hc.make_part(CHIP, width="0.16 mm", segments=16)
    block = np.ptp(read_dxf(with_ports.to_bytes("dxf"))["BLOCK"][0], axis=0).prod()
    both = closed_volume(with_ports, tmp_path) + closed_volume(with_ports, tmp_path, body="fluid")
    assert both == pytest.approx(block * 1.06, rel=1e-5)


@pytest.mark.filterwarnings("ignore:overflow encountered")
def test_spheres_are_saved_in_layers(tmp_path):
    part = hc.make_part(design(3, R=0.4, a=1, lattice="spheres"), width="80 µm", depth="80 µm")
    assert np.unique(part.centres()["z_mm"]) == pytest.approx([0.02, 0.06])
    assert closed_volume(part, tmp_path) == pytest.approx(12 * 4 / 3 * math.pi * 0.016**3, rel=1e-5)
    assert "supports" in part.warnings[-1]


def test_touching_circles_are_merged_and_fine_features_are_named():
    part = hc.make_part(design(3, R=0.25, a=0.5), width="0.4 mm")
    assert part.narrowest_gap_m <= 10e-6 * (1 + 1e-9)
    assert not any(isinstance(each, tuple) for each in read_dxf(part.to_bytes("dxf"))["OBSTACLES"])
    part = hc.make_part(design(10.4, R=hc.Linear(0.25, 0.44), a=1), width="0.41 mm", depth="60 µm")
    # The last pillar has R = 0.448, and is half as far from the wall as from its neighbour.
    assert part.narrowest_gap_m * 1e6 == pytest.approx(2.08, rel=1e-3)
    assert part.thinnest_obstacle_m * 1e6 == pytest.approx(4.16, rel=2e-3)
    text = " ".join(part.warnings)
    for words in (
        "gap is 2.08 µm wide, 380 µm from",
        "aspect ratio is 28.8",
        "400 µm long",
        "400 µm wide",
        "this depth",
    ):
        assert words in text
    assert hc.make_part(CHIP, width="0.4 mm", max_aspect_ratio=10).warnings == ()


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: hc.make_part(hc.Design(phi=0.8, a=1), width="1 mm"), "physical sizes"),
        (
            lambda: hc.make_part(
                hc.fibre_mat(thickness=1e-3, fibre_diameter=1e-5, phi=0.9, velocity=0.1), width=1
            ),
            "lattice",
        ),
        (lambda: hc.make_part(CHIP), "Give the width"),
        (lambda: hc.make_part(CHIP, width="10 µm"), "from 40 µm"),
        (lambda: hc.make_part(CHIP, width="10 m"), "500,000"),
        (lambda: hc.make_part(CHIP, width="0.3 m").to_bytes("stl"), "2,000,000"),
        (lambda: hc.make_part(design(R=0.3, a=1), width="1 mm").to_bytes("stl"), "depth"),
        (lambda: hc.make_part(CHIP, width="1 mm").save("chip.gds"), "must end in"),
        (lambda: hc.make_part(CHIP, width="1 mm").save("no such folder/chip.svg"), "cannot be written"),
    ],
)
def test_what_cannot_be_made_is_refused_with_its_cause(attempt, message):
    with pytest.raises(hc.DesignError, match=message):
        attempt()
