"""`solve_image` beside TauFactor, and its time and memory against the size of a picture.

    python -m benchmarks.pictures [peer] [growth]

TauFactor needs PyTorch, so it is not pinned with the other peers. Install it in any environment, and name
that environment's Python in HOMOG_TAUFACTOR_PYTHON. HOMOG_PUBLIC_DATA adds the public pictures.
"""

import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import ndimage

import homog_core as hc

ERROR = 1e-3
PUBLIC: dict[str, tuple[dict, str]] = {
    "slice-sand.tif": ({"pores": 0}, "y"),
    "slice-limestone.tif": ({"pores": 1}, "x"),
    "ct-carbon-felt.tif": ({"pores": "dark", "threshold": 89}, "x"),
    "stack-electrode.tif": ({"pores": 0, "crop": dict.fromkeys("xyz", (0, 128))}, "z"),
}
# TauFactor gets the loosest of these criteria that brings it within ERROR, and its imports are not timed.
PEER = """
import json, sys, time
import numpy as np, taufactor
pores, exact, error = np.load(sys.argv[1]).astype(np.uint8), float(sys.argv[2]), float(sys.argv[3])
taufactor.Solver(np.ones((4, 4, 4)), device="cpu").solve(verbose=False)
for criterion in 1e-1, 3e-2, 1e-2, 3e-3, 1e-3:
    wall, cpu = time.perf_counter(), time.process_time()
    solver = taufactor.Solver(pores, device="cpu")
    solver.solve(verbose=False, conv_crit=criterion, iter_limit=100_000)
    times = time.perf_counter() - wall, time.process_time() - cpu
    found = float(np.ravel(solver.D_eff)[0]) / exact - 1
    if abs(found) < error:
        break
print(json.dumps([*times, found]))
"""


def blobs(shape: tuple[int, ...], phi: float) -> np.ndarray:
    noise = np.random.default_rng(0).standard_normal(shape, np.float32)
    field = ndimage.gaussian_filter(noise, 3, mode="wrap")
    return field < np.quantile(field, phi)


def pictures() -> Iterator[tuple[str, np.ndarray]]:
    """Each is turned so that its first axis runs along the flow, which is TauFactor's convention."""
    yield "random, 512²", blobs((512, 512), 0.7)
    yield "random, 100³", blobs((100, 100, 100), 0.5)
    for name, (reading, along) in PUBLIC.items():
        path = Path(os.environ.get("HOMOG_PUBLIC_DATA", ""), name)
        if path.is_file():
            image = hc.read_image(path, pixel=1, **reading)
            yield name, np.ascontiguousarray(np.moveaxis(image.pores, image.axis(along), 0))


def timed(pores: np.ndarray, flow: bool, tolerance: float | None = None) -> tuple[float, float, float]:
    """The wall time, the processor time and φD."""
    solve, wall, cpu = hc.solve_image, time.perf_counter(), time.process_time()
    solved = solve(hc.Image(pores, 1), along="xyz"[pores.ndim - 1], flow=flow, tolerance=tolerance)
    return time.perf_counter() - wall, time.process_time() - cpu, solved.net_diffusivity


def beside_peer() -> None:
    python = os.environ.get("HOMOG_TAUFACTOR_PYTHON", sys.executable)
    if subprocess.run([python, "-c", "import taufactor"], capture_output=True).returncode:
        print("TauFactor is not installed, so the comparison is left out.")
        return
    print(f"φD to an error of {ERROR:g}. Times are wall and processor, in seconds.")
    for name, pores in pictures():
        exact = timed(pores, False, 1e-9)[2]
        wall, cpu, found = timed(pores, False, ERROR)
        with TemporaryDirectory() as folder:
            np.save(path := Path(folder, "pores.npy"), np.atleast_3d(pores))
            output = subprocess.check_output(
                [python, "-c", PEER, str(path), str(exact), str(ERROR)], text=True
            )
        peer_wall, peer_cpu, peer_error = json.loads(output.splitlines()[-1])
        print(
            f"{name:20} homog {wall:5.2f} {cpu:5.2f} ({found / exact - 1:+.0e})  "
            f"TauFactor {peer_wall:5.2f} {peer_cpu:5.2f} ({peer_error:+.0e})  "
            f"ratio {wall / peer_wall:.3f} {cpu / peer_cpu:.3f}",
            flush=True,
        )


def measure(shape: tuple[int, ...], phi: float, flow: bool) -> tuple[float, float, float]:
    wall, cpu, _ = timed(blobs(shape, phi), flow)
    return wall, cpu, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def growth() -> None:
    print("Random media, each in a process of its own.")
    for flow, ndim, sides in (
        (False, 2, (512, 1620)),
        (False, 3, (119, 256)),
        (True, 2, (512, 1620)),
        (True, 3, (46, 100)),
    ):
        for side in sides:
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                wall, cpu, memory = pool.submit(measure, (side,) * ndim, 0.8, flow).result()
            print(
                f"{'K and φD' if flow else 'φD':8} {side:4}^{ndim} {wall:6.2f} s wall {cpu:6.2f} s processor "
                f"({1e6 * cpu / side**ndim:.2f} µs a pixel) {memory:5.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    for part in sys.argv[1:] or ["peer", "growth"]:
        {"peer": beside_peer, "growth": growth}[part]()
