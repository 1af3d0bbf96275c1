"""`make_part`: from a lattice design to a part with side walls and ports."""

import os
import reprlib
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path

import numpy as np

from ...design.design import Design
from ...errors import DesignError, choice, number_between, whole_number
from ...medium.lattices import lattice_named
from ...medium.placement import count_cells
from ...physical.units import Quantity, as_si
from ...results import Result
from ...types import Array
from . import drawings, solids
from .checks import Feature, hard_features, length, narrowest_gap, thinnest_obstacle
from .obstacles import Obstacles, check_count, stand_obstacles
from .plan import Plan, draw_plan

FORMATS = "dxf", "svg", "csv", "stl"
MM = 1e-3
# With fewer rows than this, the side walls add more than about 2 % to the pressure drop.
FEW_ROWS = 10
# A lattice repeats across the flow, so this many rows have every gap that a part has.
CHECKED_ROWS = 3
LARGEST = 1e6  # of any size, in pitches


@dataclass(frozen=True, repr=False, eq=False)
class Part(Result):
    """A lattice laid out to scale, in a channel with side walls and ports. `save` writes its files.

    x runs along the flow from the array's inlet, y from its lower side wall, and z from the channel's floor.

    Attributes
    ----------
    length_m, width_m : float
        The size of the array, which holds a whole number of columns and of rows.
    depth_m : float or None
        The depth of the channel, if it is known.
    pitch_m, wall_m : float
        The distance between rows, and the thickness of the side walls and of the floor.
    columns, rows : int
        How many cells the array has along the flow and across it.
    narrowest_gap_m : float
        The least distance between two obstacles, or from one to a side wall.
    thinnest_obstacle_m : float
        The diameter of the largest circle that fits in the thinnest obstacle.
    warnings : tuple of str
        What is hard to make, and where the part differs from the design.
    """

    length_m: float
    width_m: float
    depth_m: float | None
    pitch_m: float
    wall_m: float
    columns: int
    rows: int
    narrowest_gap_m: float
    thinnest_obstacle_m: float
    warnings: tuple[str, ...]
    _obstacles: Obstacles = field(repr=False)
    _plan: Plan = field(repr=False)
    _is_round: bool = field(repr=False)
    _has_spheres: bool = field(repr=False)

    def centres(self) -> dict[str, Array]:
        """The table of obstacles: `x_mm`, `y_mm` and `diameter_mm`, and for spheres `z_mm`.

        Custom shapes have the `shape`'s number, counted from 1, and its `scale`, in place of a diameter.
        """
        obstacles, pitch = self._obstacles, self.pitch_m / MM
        table: dict[str, Array] = {"x_mm": pitch * obstacles.x, "y_mm": pitch * obstacles.y}
        if not self._is_round:
            return table | {"shape": obstacles.shape.astype(float) + 1, "scale": obstacles.size}
        table["diameter_mm"] = 2 * pitch * obstacles.size
        if not self._has_spheres:
            return table
        heights = pitch * np.arange(0.5, round(self._depth() / self.pitch_m))
        layered = {name: np.tile(values, len(heights)) for name, values in table.items()}
        layered["z_mm"] = np.repeat(heights, len(obstacles.x))
        return {name: layered[name] for name in ("x_mm", "y_mm", "z_mm", "diameter_mm")}

    def to_bytes(self, format: str, *, body: str = "chip") -> bytes:
        """The contents of a file whose `format` is "dxf", "svg", "csv" or "stl". `save` describes `body`."""
        choice("format", format, FORMATS)
        choice("body", body, solids.BODIES)
        pitch = self.pitch_m / MM
        if format == "dxf":
            return drawings.dxf(self._plan, pitch)
        if format == "svg":
            return drawings.svg(self._plan, pitch)
        if format == "csv":
            table, file = self.centres(), BytesIO()
            np.savetxt(
                file, np.column_stack([*table.values()]), "%.10g", ",", header=",".join(table), comments=""
            )
            return file.getvalue()
        if not self._has_spheres:
            heights = self._depth() / self.pitch_m, self.wall_m / self.pitch_m
            return solids.stl(pitch * solids.relief(self._plan, body, *heights))
        if body != "chip":
            raise DesignError(
                "A lattice of spheres has no mould, and its STL holds the spheres alone.", "body"
            )
        *centres, diameters = self.centres().values()
        return solids.stl(solids.spheres(np.column_stack(centres), diameters / 2))

    def save(self, path: str | os.PathLike[str], *, body: str = "chip") -> None:
        """Write a file in millimetres, in the format that its ending names.

        Parameters
        ----------
        path : path
            It ends in `.dxf` or `.svg` for the plan, `.csv` for the table of centres, or `.stl` for a solid.
        body : {"chip", "mould", "fluid"}
            What an STL holds: the floor with the walls and obstacles on it, a slab with the channel raised on
            it to cast the chip from, or the fluid alone.
        """
        path = Path(path)
        ending = path.suffix.lower().removeprefix(".")
        if ending not in FORMATS:
            raise DesignError(
                f'"{path.name}" must end in .dxf, .svg, .csv or .stl, to name its format.', "path"
            )
        contents = self.to_bytes(ending, body=body)
        try:
            path.write_bytes(contents)
        except OSError as error:
            raise DesignError(f'"{path}" cannot be written: {error.strerror}.', "path") from None

    def _depth(self) -> float:
        if self.depth_m is None:
            raise DesignError(
                'The depth of the channel is not known. Give it, such as depth="50 µm".', "depth"
            )
        return self.depth_m


def make_part(
    design: Design,
    *,
    width: Quantity | None = None,
    depth: Quantity | None = None,
    wall: Quantity = "1 mm",
    port: Quantity = "1 mm",
    smallest_feature: Quantity = "5 µm",
    max_aspect_ratio: float = 5,
    segments: int = 64,
) -> Part:
    """Lay out a lattice design to scale, in a channel with side walls and a port at each end.

    The pitch is kept exactly, so the length and the width are rounded to whole cells. The side walls lie
    midway between two rows, and an obstacle that crosses one becomes part of it.

    Parameters
    ----------
    design : Design
        A `pillar_array`, or any lattice with `scales`. A compressible one is laid out unloaded.
    width : length
        From one side wall to the other. A chip that was given a width needs none here.
    depth : length, optional
        From the floor to the lid. It is the design's own by default, and an STL needs one.
    wall : length
        The thickness of the solid round the channel, and of the floor.
    port : length
        The diameter of the inlet and of the outlet. With 0, the channel is open at both ends.
    smallest_feature : length
        A gap or an obstacle that is finer than this gets a warning.
    max_aspect_ratio : float
        So does one whose depth is more than this many times its width.
    segments : int
        The sides of the polygon that stands for a circle in an STL, and where a circle meets a wall.

    Returns
    -------
    Part

    Examples
    --------
    >>> chip = hc.pillar_array(thickness="2 mm", pillar_diameter="20 µm", pitch="40 µm", depth="40 µm",
    ...                        velocity="1 mm/s", diffusivity="6e-11 m2/s")
    >>> part = hc.make_part(chip, width="0.8 mm")
    >>> part.columns, part.rows, part.warnings
    (50, 20, ())
    >>> part.save("chip.svg")
    """
    if not isinstance(design, Design):
        raise DesignError(
            f"Give a Design, such as pillar_array returns, not {reprlib.repr(design)}.", "design"
        )
    medium = design.unloaded_medium()
    if design.scales is None:
        raise DesignError("A part needs physical sizes, and this design has none. Give it scales.", "scales")
    if width is None:
        width = getattr(design.kind, "values", {}).get("width")
    if width is None:
        raise DesignError('Give the width of the channel, such as width="1 mm".', "width")
    pitch, has_spheres = design.scales.cell_height, lattice_named(medium.lattice).dimensions == 3

    def in_pitches(name: str, value: Quantity, least: float) -> float:
        size = as_si(name, value, "length")
        if not least * pitch * (1 - 1e-9) <= size <= LARGEST * pitch:
            raise DesignError(
                f"The {name.replace('_', ' ')} is {length(size)}, "
                f"and must be from {length(least * pitch)} to "
                f"{length(LARGEST * pitch)} at a pitch of {length(pitch)}.",
                name,
            )
        return size / pitch

    wanted_rows, wanted_columns = in_pitches("width", width, 1), count_cells(medium, design.scales.epsilon)
    rows, columns = round(wanted_rows), max(round(wanted_columns), 1)
    height = design.depth if depth is None else in_pitches("depth", depth, 1 if has_spheres else 1e-3)
    check_count(rows * columns * (round(height) if has_spheres and height else 1))
    segments = whole_number("segments", segments, 8, 1024)
    thickness, port_size = in_pitches("wall", wall, 1e-3), in_pitches("port", port, 0)
    smallest = in_pitches("smallest_feature", smallest_feature, 0) * pitch
    max_aspect_ratio = number_between("max_aspect_ratio", max_aspect_ratio, 1e-3, 1e6)

    obstacles, extent = stand_obstacles(medium, columns, rows, segments)
    few_rows = min(rows, CHECKED_ROWS)
    strip = stand_obstacles(medium, columns, few_rows, 96)[0]
    gap, thinnest = (
        Feature(size * pitch, x * pitch)
        for size, x in (narrowest_gap(strip, few_rows), thinnest_obstacle(strip))
    )
    depth_m = height * pitch if height else None
    features = {"narrowest gap": gap, "thinnest obstacle": thinnest}
    warnings = hard_features(features, None if has_spheres else depth_m, smallest, max_aspect_ratio)
    for name, made, wanted in ("long", extent, 1 / design.scales.epsilon), ("wide", rows, wanted_rows):
        if abs(made / wanted - 1) > 0.005:
            warnings.append(
                f"To hold whole cells, the array is {length(made * pitch)} {name}, "
                f"not {length(wanted * pitch)}."
            )
    warnings += _departures(design, rows, height, has_spheres)
    return Part(
        length_m=extent * pitch,
        width_m=rows * pitch,
        depth_m=depth_m,
        pitch_m=pitch,
        wall_m=thickness * pitch,
        columns=columns,
        rows=rows,
        narrowest_gap_m=gap.size,
        thinnest_obstacle_m=thinnest.size,
        warnings=tuple(warnings),
        _obstacles=obstacles,
        _plan=draw_plan(obstacles, not medium.obstacles, extent, rows, thickness, port_size),
        _is_round=not medium.obstacles,
        _has_spheres=has_spheres,
    )


def _departures(design: Design, rows: int, height: float | None, has_spheres: bool) -> list[str]:
    """Where the part will not behave as the design was modelled."""
    warnings = []
    if rows < FEW_ROWS:
        warnings.append(
            f"The channel is only {rows} pitches wide, so its side walls add drag that the design leaves out."
        )
    if has_spheres:
        warnings.append(
            "Spheres need supports, which are not drawn. The plan is a section through their centres, "
            "and the STL "
            "holds the spheres alone."
        )
    elif height and not np.isclose(height, design.depth or 0, rtol=0.01):
        warnings.append(
            "The design was not modelled at this depth. The floor and the lid add drag, "
            "so give the design the "
            "same depth to find its pressure drop."
        )
    return warnings
