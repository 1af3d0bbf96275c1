"""The US EPA's pilot of PFAS on carbon (Haupert and others, 2023), which has two columns."""

from functools import cache
from typing import NamedTuple

import numpy as np
from python_calamine import CalamineWorkbook

import homog_core as hc


class Comparison(NamedTuple):
    """The fit, and each RMS error over the mean influent in the first column and in the second."""

    fit: hc.BedFit
    ours: tuple[float, float]
    authors: tuple[float, float]


@cache
def _sheet(path, name):
    return CalamineWorkbook.from_path(str(path)).get_sheet_by_name(name).to_python()


def solutes(path):
    return _sheet(path, "Fig3_preAS")[1][1:11]


def _column(path, sheet, solute):
    data = hc.read_pilot(path, sheet=sheet, solute=solute, unit="ng/L")
    return *data.influent, data.effluent[1]


def compare(path, name):
    first, second = (_column(path, sheet, name) for sheet in ("Fig3_preAS", "Fig3_postAS"))
    solute = hc.Solute(
        name=name,
        feed=first[:2],
        isotherm=hc.Henry("10 L/g"),
        film_coefficient=3.2e-5,
        pore_diffusivity=5e-10,
        surface_diffusivity=0,
    )
    grains = {
        "grain_diameter": "1.026 mm",
        "grain_density": "0.803 g/mL",
        "grain_porosity": 0.641,
        "phi": 0.321,
    }
    pilot = hc.packed_bed(
        thickness="91.4 cm", column_diameter="10.2 cm", flow_rate="2.15 L/min", solutes=[solute], **grains
    )
    fit = hc.fit_bed(pilot, first[::2], fit=["K", "pore_diffusivity"], dispersion=0)
    predicted = fit.predict(flow_rate="2.07 L/min", feed=second[:2], times=second[0]).solutes[name]
    rows = _sheet(path, "Fig3_model")
    model = np.array(rows[1:], dtype=float)

    def error(column, outlet):
        return float(np.sqrt(np.mean((outlet - column[2]) ** 2)) / column[1].mean())

    theirs = [
        1e-9 * np.interp(each[0] / 86400, model[:, 0], model[:, rows[0].index(name)])
        for each in (first, second)
    ]
    ours = error(first, fit.fitted_kg_m3), error(second, predicted.concentration_kg_m3)
    return Comparison(fit, ours, (error(first, theirs[0]), error(second, theirs[1])))
