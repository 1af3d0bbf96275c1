"""CPU time to read and solve a profile of 100,000 rows, beside a plain reader of the same file."""

import io
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import openpyxl

import homog_core as hc

ROWS = 100_000


def seconds(job: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def read_and_solve(data: bytes) -> None:
    hc.solve_filter(hc.read_profile(io.BytesIO(data)), Pe=1, gamma=1)


def main() -> None:
    x = np.linspace(0, 1, ROWS)
    table = np.column_stack([x, 0.8 + 0.1 * np.sin(9 * x), 1 + x / 2])
    np.savetxt(text := io.BytesIO(), table, "%.12g", ",", header="x,phi,a", comments="")
    clean = text.getvalue()
    rows = (f"{1e3 * x:.9f};{100 * phi:.9f}%;{a:.9f}".replace(".", ",") for x, phi, a in table)
    untidy = "\r\n".join(["Filter 7", "x (µm);Porosity;Spacing", *rows]).encode("utf-16")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [["x", "phi", "a"], *table.tolist()]:
        sheet.append(row)
    book.save(xlsx := io.BytesIO())

    loadtxt = "numpy.loadtxt", seconds(lambda: np.loadtxt(io.BytesIO(clean), delimiter=",", skiprows=1))
    plain = "openpyxl", seconds(lambda: list(openpyxl.load_workbook(xlsx, read_only=True).active.values), 1)
    for name, data, (peer, theirs) in [
        ("Clean CSV", clean, loadtxt),
        ("UTF-16, decimal commas, % in cells", untidy, loadtxt),
        ("xlsx", xlsx.getvalue(), plain),
    ]:
        ours = seconds(partial(read_and_solve, data))
        print(f"{name:36}{ours:5.2f} s, {ours / theirs:5.2f} × {peer} (which only reads)")


if __name__ == "__main__":
    main()
