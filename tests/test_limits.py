"""Each row of the limits page, past its edge: through the API, and through whatever a page might send.

A new row needs a line in `EDGES`, `FURTHER_EDGES` or `RANGES`, or else a † after its name on the page.
"""

import base64
import io
import re
import secrets
import signal
import sys
import zipfile
import zlib
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
import openpyxl
import psutil
import pytest

import homog_core as hc
from homog_app.framework import replies
from homog_app.framework.jobs.runner import Runner
from homog_app.framework.jobs.settings import setting
from homog_app.framework.workspace import Workspace
from homog_app.pages import load_pages
from homog_app.server.dashboard import server
from homog_core.design.presets import DEFAULT
from homog_core.io.documents import from_json, from_link
from homog_core.physical.units import parse_quantity
from homog_core.tables import scattered
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps on memory and time need Linux")
SECONDS, MEGABYTES = 5, 600
NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
SCALES = dict.fromkeys(["cell_height", "velocity", "viscosity", "diffusivity", "adsorption"], 1e-6)
PAPER, FLOW = DEFAULT.medium(), {"Pe": 1, "gamma": 1}
DESIGN = {"phi": 0.8, "a": 1}
ROWS = dict(
    re.findall(
        r"^\| (.*?) \| (.*) \|$(?!\n\|-)",
        (ROOT / "docs/reference/limits.md").read_text("utf-8"),
        re.MULTILINE,
    )
)


def real_mat(phi=0.9):
    return hc.fibre_mat(thickness=1e-3, fibre_diameter=1e-5, phi=phi, velocity=0.1)


@contextmanager
def capped(seconds=SECONDS):
    """On processor time, so that a busy machine changes nothing."""
    import resource

    def overrun(*_):
        pytest.fail(f"The refusal took over {seconds} s.")

    before, handler = resource.getrlimit(resource.RLIMIT_AS), signal.signal(signal.SIGPROF, overrun)
    resource.setrlimit(
        resource.RLIMIT_AS, (psutil.Process().memory_info().vms + (MEGABYTES << 20), before[1])
    )
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
        resource.setrlimit(resource.RLIMIT_AS, before)


def stated(name, position=0):
    """A number in the row of the limits page, so that the page cannot drift from the code."""
    return int(re.findall(r"\d[\d,]*", ROWS[name])[position].replace(",", ""))


def as_number(text):
    return float(text.replace(",", ""))


def ring(count):
    return (0.3 * np.exp(2j * np.pi * np.arange(count) / count)).view(float).reshape(-1, 2).tolist()


def dots(count):
    return [hc.Circle(0.02, centre=(k % 8 / 8, k // 8 / 8)) for k in range(count)]


def rows(count):
    return "x,phi,a\n" + "".join(f"{k},0.8,1\n" for k in range(count))


def read(text):
    return hc.read_profile(io.BytesIO(text.encode()))


def upload(size):
    return {"name": "large", "data": base64.b64encode(b" " * size).decode()}


def page(*actions, path="/", **workspace):
    """Raises what the page would show."""
    sent = [{"type": kind, "value": value} for kind, value in actions]
    reply = replies.settle({"page": path, "workspace": workspace, "actions": sent})
    told = [" ".join(notice["lines"]) for notice in reply["notices"] if notice["failed"]]
    for text in [*told, *filter(None, [reply.get("error", {}).get("text")])]:
        raise hc.DesignError(text)


def job(name, **options):
    from homog_app.framework.jobs.job import JOBS

    assert load_pages()  # Importing the pages declares their jobs.
    return JOBS[name].inputs(Workspace(options=options))


def shaped(*obstacles):
    return page(design={"scale": 1, "a": 1, "obstacles": list(obstacles)})


def workbook(rows=1, columns=1, padding=0):
    """A sheet that reaches to this row and column, in an archive with so many spare bytes."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = "x"
    book.active.cell(rows, columns, 1)
    book.save(file)
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("padding", bytes(padding))
    return hc.read_profile(io.BytesIO(file.getvalue()))


def rough_table(_):
    """Values that no number of solves would predict."""
    noise = np.random.default_rng(0)
    scattered.sample(noise.random((3000, 2)), lambda nodes: noise.random((len(nodes), 2)))


def fine_sheet(_):
    """Ordinary media stay within the limit at every resolution offered, so a finer one is let through."""
    with patch("homog_core.transport.sheet.solve.RESOLUTIONS", (1, 30)):
        hc.solve_sheet(PAPER, inlet=hc.Port("left", 0.4, 0.6), resolution=30, **FLOW)


def request(size):
    response = server.test_client().post(
        "/_dash-update-component", data=b" " * size, mimetype="application/json"
    )
    raise hc.DesignError(response.text)


def submit(*inputs):
    """Raises what the panel of the last of these jobs would show. None of them is started."""
    runner, keys = Runner(), [secrets.token_hex() for _ in inputs]
    with patch.object(runner, "_dispatch"):
        for key, text in zip(keys, inputs, strict=True):
            runner.submit(key, {}, lambda text=text: ("", text))
    raise hc.DesignError(runner.status(keys[-1]).get("error", ""))


def graded(scale, a=1):
    """At a = 1, these circles touch at a scale of 1."""
    return hc.Medium(scale=scale, a=a, obstacles=[hc.Circle(0.5)])


def fit(points):
    curve = np.arange(points), np.linspace(0, 1, int(points))
    return hc.fit_column(curve, length=0.2, velocity=1e-3)


def bars(count):
    """A grid of bars, which leaves about `count` pockets between them."""
    side = int(count**0.5) + 1
    outline = (-0.6, 0), (0.6, 0), (0.6, 0.01), (-0.6, 0.01)
    across = [np.array([(x, y + k / side) for x, y in outline]) for k in range(side)]
    return [hc.Polygon(points) for bar in across for points in (bar, bar[:, ::-1])]


# A row, and an attempt with one more than its first number.
SOLUTE = {"feed": 1e-4, "isotherm": hc.Henry(1), "diffusivity": 1e-9}


def carbon(count=1):
    solutes = [hc.Solute(name=str(each), **SOLUTE) for each in range(count)]
    grains = {"mesh": 20, "phi": 0.4, "grain_density": 800, "grain_porosity": 0.6}
    return hc.packed_bed(thickness=1, velocity=0.003, solutes=solutes, **grains)


EDGES = [
    ("Solutes of a bed", carbon),
    ("Rows of a solute's feed", lambda n: hc.Solute(**SOLUTE | {"feed": (range(n), [1e-4] * n)})),
    ("Layers of a solute", lambda n: hc.Solute(**SOLUTE | {"isotherm": [hc.Henry(1)] * n})),
    ("Times of `breakthrough`", lambda n: hc.breakthrough(carbon(), times=np.arange(n))),
    ("Bottles of `fit_isotherm`", lambda n: hc.fit_isotherm(np.ones(n), np.ones(n))),
    ("Rows of a profile", lambda n: read(rows(n))),
    ("Rows of a profile", lambda n: page(("profile", {"text": rows(n)}))),
    (
        "Columns of a profile",
        lambda n: read("x,phi,a" + ",z" * (n - 3) + "".join(f"\n{x},0.8" + ",1" * (n - 2) for x in (0, 1))),
    ),
    ("Bytes of a profile", lambda n: read(" " * n)),
    ("Bytes of a profile", lambda n: page(("profile", upload(n)))),
    ("MB of a design file or an upload", lambda n: from_json(b" " * ((n - 1) * 2**20 + 1))),
    ("MB of a design file or an upload", lambda n: page(("open-file", upload((n - 1) * 2**20 + 1)))),
    ("Characters of a link", lambda n: from_link("#d=" + "A" * n)),
    ("Characters of a link", lambda n: page(("arrive", {"options": {}, "link": "#d=" + "A" * n}))),
    ("Points of a `Piecewise`", lambda n: hc.Piecewise(np.linspace(0, 1, n), np.ones(n))),
    ("Points of a `Piecewise`", lambda n: page(design=DESIGN | {"a": {"x": [0.0] * n, "values": [1.0] * n}})),
    ("Pins", lambda n: page(pins=[DESIGN] * n)),
    ("Pins", lambda n: page(*[("pin", None)] * n)),
    ("Characters of a name", lambda n: page(("rename", "n" * n))),
    ("Characters of a quantity with a unit", lambda n: parse_quantity("1 m".rjust(n), "length")),
    ("Obstacles in a cell", lambda n: hc.solve_cell(1, dots(n))),
    ("Obstacles in a cell", lambda n: shaped(*(dot.stored() for dot in dots(n)))),
    ("Points of a polygon or spline", lambda n: hc.Polygon(ring(n))),
    ("Points of a polygon or spline", lambda n: hc.Spline(ring(n))),
    ("Points of a polygon or spline", lambda n: shaped({"kind": "polygon", "points": ring(n)})),
    (
        "Points of all obstacles",
        lambda n: hc.solve_cell(1, [hc.Polygon(ring(k)) for k in (400, 400, n - 800)]),
    ),
    (
        "Obstacles in the editor",
        lambda n: page(("cell-draw", {"shapes": [d.stored() for d in dots(n)]}), path="/cell"),
    ),
    ("Cells of a drawn lattice", lambda n: page(("cells", n))),
    ("Cells at the pore scale", lambda n: job("check", **{"check-cells": str(n)})),
    ("Cells at the pore scale", lambda n: hc.solve_pore_scale(PAPER, cells=n, **FLOW)),
    ("Times of `solve_transient`", lambda n: hc.solve_transient(PAPER, times=np.linspace(0, 1, n), **FLOW)),
    ("Rows of a feed", lambda n: hc.solve_transient(PAPER, feed=(np.arange(n), np.ones(n)), **FLOW)),
    ("Points of a fitted curve", fit),
    ("Designs of a sweep", lambda n: hc.sweep(phi=0.8, a=np.ones(11)[:, None], Pe=np.ones(n // 11), gamma=1)),
    ("Knots of the optimiser", lambda n: hc.optimise(knots=n, **FLOW)),
    ("Knots of the optimiser", lambda n: job("optimum", knots=str(n))),
    ("Starts of the optimiser", lambda n: hc.optimise(starts=n, **FLOW)),
    (
        "Points of a mat's or a bed's profile",
        lambda n: real_mat(hc.Piecewise(np.linspace(0, 1, n), [0.9] * n)),
    ),
    ("Sizes of an efficiency curve", lambda n: hc.efficiency_curve(real_mat(), [1e-7] * n)),
    ("Designs of a real filter's sweep", lambda n: hc.sweep(real_mat(), velocity=np.ones(n))),
    ("Layers of the optimiser", lambda n: hc.optimise(real_mat(), layers=n)),
    ("Points of a trade-off", lambda n: hc.trade_off(points=n, **FLOW)),
    ("Actions in a request", lambda n: page(*[("reverse", None)] * n)),
    ("Cells of a profile", lambda n: workbook(rows=n // 100 + 1, columns=100)),
    ("Rows down to a profile's headings", lambda n: read("Measured on Monday\n" * n + rows(2))),
    ("MB of a request", lambda n: request((n - 1) * 2**20 + 1)),
    ("Cells that one obstacle spans", lambda n: hc.solve_cell(1 / n, [hc.Ellipse(0.4999, 0.001)])),
    ("MB of a job's inputs, or of its result", lambda n: submit(" " * ((n - 1) * 2**20 + 1))),
    ("Jobs waiting", lambda n: submit(*[""] * (setting("HOMOG_JOBS") + n))),
    # These sizes are not asked for but follow from the input, which is well past them.
    ("Elements of a cell's mesh", lambda _: hc.solve_cell(1, dots(50), resolution=4)),
    ("Separate obstacles and pockets, once merged", lambda n: hc.solve_cell(1, bars(n))),
    ("Solves for a table of custom shapes", rough_table),
    ("Nodes of a sheet", fine_sheet),
]
# A row, which of its numbers (from 0), and an attempt with one more than that.
FURTHER_EDGES = [
    ("Bytes of a profile", 1, lambda n: workbook(padding=n)),
    (
        "Obstacles in the editor",
        1,
        lambda n: page(("cell-draw", {"shapes": [hc.Polygon(ring(n)).stored()]}), path="/cell"),
    ),
    (
        "Cells at the pore scale",
        1,
        lambda _: hc.solve_pore_scale(hc.Medium(R=0.4999, a=1), cells=1000, **FLOW),
    ),
]
SIZES = [(name, 0, attempt) for name, attempt in EDGES] + FURTHER_EDGES
BELOW, ABOVE = 0.99, 1.01
# A row, a bound as it is written there, the factor that takes it out of range, and an attempt with that.
RANGES = [
    ("R and a of circles in the tables", "1e-30", BELOW, lambda R: hc.properties(R=R, a=1)),
    ("R and a of circles in the tables", "1e30", ABOVE, lambda a: hc.properties(R=0.2, a=a)),
    ("a in `solve_cell`", "1e-4", BELOW, lambda a: hc.solve_cell(a, [hc.Circle(a / 4)])),
    ("a in `solve_cell`", "1e4", ABOVE, lambda a: hc.solve_cell(a, [hc.Circle(0.2)])),
    ("a of a medium of custom shapes", "0.02", BELOW, lambda a: graded(0.01, a)),
    ("a of a medium of custom shapes", "50", ABOVE, lambda a: graded(0.5, a)),
    ("λ of a medium of custom shapes", "0.001", BELOW, lambda share: graded(share)),
    ("λ of a medium of custom shapes", "0.999", 1.0005, lambda share: graded(share)),
    ("R and a in `optimise`", "1e-4", BELOW, lambda R: hc.optimise(R=(R, 0.4), **FLOW)),
    ("R and a in `optimise`", "1e4", ABOVE, lambda a: hc.optimise(a=(1, a), **FLOW)),
    ("Pe and γ", "1e100", ABOVE, lambda Pe: hc.solve_filter(PAPER, Pe=Pe, gamma=1)),
    ("Pe and γ", "1e12", ABOVE, lambda Pe: hc.solve_clogging(PAPER, Pe=Pe, gamma=1)),
    ("Pe and γ", "1e9", ABOVE, lambda gamma: hc.solve_transient(PAPER, Pe=1, gamma=gamma)),
    ("Pe and γ", "1e6", ABOVE, lambda Pe: hc.solve_sheet(PAPER, width=1, Pe=Pe, gamma=1)),
    (
        "`cell_peclet` in `solve_cell`",
        "10,000",
        ABOVE,
        lambda P: hc.solve_cell(1, [hc.Circle(0.2)], cell_peclet=P),
    ),
    ("At the pore scale", "10,000", ABOVE, lambda Pe: hc.solve_pore_scale(PAPER, cells=1, Pe=Pe, gamma=1)),
    ("At the pore scale", "1e-4", BELOW, lambda R: hc.solve_pore_scale(hc.Medium(R=R, a=1), cells=1, **FLOW)),
    (
        "`pressure_ratio`",
        "1.000001",
        1 - 1e-7,
        lambda ratio: hc.solve_clogging(PAPER, pressure_ratio=ratio, **FLOW),
    ),
    ("`pressure_ratio`", "1e6", ABOVE, lambda ratio: hc.solve_clogging(PAPER, pressure_ratio=ratio, **FLOW)),
    ("A time; `capacity`", "1e-15", BELOW, lambda t: hc.solve_transient(PAPER, times=[0, t], **FLOW)),
    ("A time; `capacity`", "1e12", ABOVE, lambda t: hc.solve_transient(PAPER, times=[0, t], **FLOW)),
    ("A time; `capacity`", "1e-6", BELOW, lambda q: hc.solve_transient(PAPER, capacity=q, **FLOW)),
    ("Points of a fitted curve", "4", 3 / 4, fit),
    ("Width of a sheet", "1e-4", BELOW, lambda width: hc.solve_sheet(PAPER, width=width, **FLOW)),
    ("Width of a sheet", "1e4", ABOVE, lambda width: hc.solve_sheet(PAPER, width=width, **FLOW)),
    ("A physical scale, in SI", "1e-30", BELOW, lambda length: hc.Scales(length=length, **SCALES)),
    ("A physical scale, in SI", "1e30", ABOVE, lambda length: hc.Scales(length=length, **SCALES)),
]


def test_every_row_is_tried_or_marked_as_untried():
    tried = {case[0] for case in SIZES + RANGES}
    assert {name for name in ROWS if not name.endswith("†")} == tried


@pytest.mark.parametrize(
    ("name", "bound", "factor", "attempt"), RANGES, ids=[f"{r[0]} {r[1]}" for r in RANGES]
)
def test_a_value_just_out_of_range_is_refused_and_the_bound_is_named(name, bound, factor, attempt):
    assert bound in re.findall(NUMBER, ROWS[name])
    with capped(), pytest.raises(hc.DesignError) as refusal:
        attempt(as_number(bound) * factor)
    assert as_number(bound) in map(as_number, re.findall(NUMBER, str(refusal.value))), refusal.value


@pytest.mark.parametrize(("name", "position", "attempt"), SIZES, ids=[case[0] for case in SIZES])
def test_one_past_a_limit_is_refused_at_once_and_the_limit_is_named(name, position, attempt):
    most = stated(name, position)
    with capped(), pytest.raises(hc.DesignError) as refusal:
        attempt(most + 1)
    assert re.search(rf"\b({most}|{most:,})\b", str(refusal.value))


def test_a_link_that_unpacks_to_megabytes_is_refused_within_the_caps():
    link = "#d=" + base64.urlsafe_b64encode(zlib.compress(b" " * 5 * 2**20, 9)).decode()
    with capped(), pytest.raises(hc.DesignError, match="more than 1 MB"):
        from_link(link)


def test_the_caps_can_fail():
    with capped(), pytest.raises(MemoryError):
        np.ones(2 * MEGABYTES << 17)
    with capped(0.01), pytest.raises(pytest.fail.Exception, match="took over"):
        sum(number for number in range(10**9))
