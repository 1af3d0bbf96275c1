"""What was solved on a picture, as files: its profiles as CSV, and its fields as VTU for ParaView."""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ...errors import DesignError
from ...pictures.solution import ImageSolution

# A table of measured profiles has these headings, so the file can be read as one.
HEADINGS = {
    "depth_m": "depth (m)",
    "phi": "porosity",
    "permeability_m2": "permeability (m2)",
    "tortuosity": "tortuosity",
    "surface_per_m": "surface (1/m)",
}
MAX_VTU_PIXELS = 16_000_000
# In VTK's order, as steps along x, y and z.
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
CELLS = {2: ("quad", SQUARE), 3: ("hexahedron", SQUARE + [(x, y, 1) for x, y, _ in SQUARE])}


def profile_csv(solved: ImageSolution) -> bytes:
    """A row for each layer of pixels, and one for each end face, so that the depths span the whole sample."""
    columns = solved.profile.columns()
    names = [name for name in HEADINGS if name in columns]
    rows = np.pad(np.column_stack([columns[name] for name in names]), [(1, 1), (0, 0)], "edge")
    rows[[0, -1], 0] = 0, (len(rows) - 2) * solved.image.pixel_m
    file = BytesIO()
    np.savetxt(file, rows, "%.8g", ",", header=",".join(HEADINGS[name] for name in names), comments="")
    return file.getvalue()


def fields_vtu(solved: ImageSolution) -> bytes:
    """A cell for each pixel of the open pores, in metres, with the fields of `ImageFields` on the cells."""
    import meshio

    fields, mask = solved.fields, solved.fields.open_pores
    count = np.count_nonzero(mask)
    if not count:
        raise DesignError("No pore leads through the picture, so it has no fields to save.")
    if count > MAX_VTU_PIXELS:
        raise DesignError(
            f"The picture has {count:,} open pixels, and the most in a VTU is {MAX_VTU_PIXELS:,}. "
            "Crop it or bin it."
        )
    kind, corners = CELLS[mask.ndim]
    shape = tuple(size + 1 for size in mask.shape)
    first = np.ravel_multi_index(np.nonzero(mask), shape)
    steps = np.ravel_multi_index(tuple(np.transpose(corners)[mask.ndim - 1 :: -1]), shape)
    used = np.zeros(np.prod(shape), bool)
    used[first[:, None] + steps] = True
    cells = (np.cumsum(used, dtype=np.int32) - 1)[first[:, None] + steps]
    places = np.column_stack(np.unravel_index(np.flatnonzero(used), shape)[::-1])

    def in_space(vectors: Any) -> Any:
        return np.pad(vectors, [(0, 0), (0, 3 - mask.ndim)]).astype(np.float32)

    data = {
        "concentration": fields.concentration[mask],
        "diffusive_flux": in_space(fields.diffusive_flux[mask]),
    }
    if solved.permeability_m2 is not None:
        data |= {"pressure": fields.pressure[mask], "velocity": in_space(fields.velocity[mask])}
    cell_data: dict[str, Any] = {name: [values] for name, values in data.items()}
    with TemporaryDirectory() as folder:
        path = Path(folder) / "picture.vtu"
        meshio.Mesh(in_space(places * solved.image.pixel_m), [(kind, cells)], cell_data=cell_data).write(path)
        return path.read_bytes()
