"""`homog solve`."""

from typing import TYPE_CHECKING, Annotated, Any

from .shared.design import DesignFlags, assumptions, conditions
from .shared.numbers import count_flag
from .shared.output import Output

if TYPE_CHECKING:
    from ..figures.readings import SolvedDesign

MAX_PLACES = 100_000
LABELS = {
    "name": "Design",
    "C_out": "Outlet concentration C_out",
    "fraction_removed": "Fraction removed",
    "removal_rate": "Removal rate",
    "log_reduction": "Log reduction",
    "model": "Model",
    "pressure_drop": "Pressure drop ΔP, dimensionless",
    "pressure_drop_Pa": "Pressure drop (Pa)",
    "permeability_m2": "Permeability (m²)",
    "permeability_darcy": "Permeability (darcy)",
    "Pe": "Péclet number Pe",
    "gamma": "Adsorption rate γ",
    "inlet": "Inlet",
    "lattice": "Lattice",
    "depth": "Depth, in cell heights",
    "compliance": "Compliance β",
    "preload": "Preload, over the stiffness",
    "loaded_length": "Loaded length over unloaded",
    "epsilon": "Cell height over length ε",
    "broken_assumptions": "Assumptions broken",
}


def command(
    flags: DesignFlags,
    output: Output,
    along: Annotated[
        int | None,
        count_flag(
            "--along", "Print the curves instead, at N even places.", metavar="N", within=(2, MAX_PLACES)
        ),
    ] = None,
) -> None:
    """Solve a filter, from flags, a design file, a link or a profile.

    Any two of phi, R and a set the geometry. With none, it is the paper's filter.

    \b
    Examples:
      homog solve --phi 0.8 --phi-gradient -0.3 --a 1 --Pe 5 --inlet flux
      homog solve design.json --gamma 10 --json
      homog solve "http://127.0.0.1:8050/#d=..."
      homog solve --phi 0.8 --a 0.9 --lattice staggered
      homog solve --phi 0.7 --a 1 --lattice spheres
      homog solve --R 0.25 --a 1.5 --Pe 5 --stiffness 500 --preload 0.05
      homog solve --ellipse 0.3,0.1,30 --scale 1 --scale-gradient 0.2
      homog solve --Pe 2e4 --gamma inf --inlet flux --epsilon 0.05
      homog solve profile.csv --along 101 --csv
      homog solve --fluid water --length 2mm --cell-height 20um --velocity 2um/s --adsorption 50nm/s
    """
    from ..figures.readings import SolvedDesign

    reading = SolvedDesign.of(flags.design())
    details = {"assumptions": assumptions(reading.design)}
    if along:
        output.rows(_curves(reading, along), details=details)
    else:
        summary = _summary(reading, details["assumptions"])
        if summary["fraction_removed"] == 1 and reading.design.Pe and not (output.as_json or output.as_csv):
            summary["fraction_removed"] = "over 0.999999"
        output.record(summary, labels=LABELS, details=details)


def _summary(reading: "SolvedDesign", judged: list[dict[str, Any]]) -> dict[str, Any]:
    from homog_core.physical.rescaling import on_original_length

    design, solution = reading.given, reading.solution
    values: dict[str, Any] = {"name": design.name} if design.name else {}
    values |= {"C_out": solution.C_out, "fraction_removed": solution.fraction_removed}
    values |= on_original_length(
        reading.length, removal_rate=solution.removal_rate, pressure_drop=solution.pressure_drop
    )
    if design.scales:
        physical = reading.numbers()
        values |= {
            "pressure_drop_Pa": physical["pressure_drop"],
            "permeability_m2": physical["permeability_m2"],
            "permeability_darcy": physical["permeability_darcy"],
            "epsilon": design.scales.epsilon,
            "broken_assumptions": ", ".join(each["name"] for each in judged if each["broken"]) or "none",
        }
    values |= conditions(design) | {"lattice": "own obstacles" if design.obstacles else design.lattice}
    values |= {"log_reduction": solution.log_reduction, "model": "fast flow" if design.epsilon else "paper"}
    if design.stiffness:
        values |= {
            "compliance": design.compliance,
            "preload": design.preload,
            "loaded_length": reading.length,
        }
    return values | ({"depth": design.depth} if design.depth else {})


def _curves(reading: "SolvedDesign", count: int) -> list[dict[str, float]]:
    import numpy as np

    x = np.linspace(0, 1, count)
    curves = {"x": x * reading.length} | reading.curves(x)
    if scales := reading.given.scales:
        curves |= {
            "x_m": scales.position_m(curves["x"]),
            "pressure_Pa": scales.pressure_Pa(curves["pressure"]),
        }
        curves |= {f"{name}_m2": scales.permeability_m2(curves[name]) for name in ("K11", "K22")}
    return [dict(zip(curves, row, strict=True)) for row in np.column_stack([*curves.values()]).tolist()]
