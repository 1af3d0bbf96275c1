"""A Python script that reproduces the sheet's numbers."""

from homog_core.transport.sheet.isotropic import isotropic_twin

from ...framework.exports import File, export
from ...framework.scripts import design_lines
from ...framework.workspace import Workspace
from .model import NO_FAST_FLOW, paper_design
from .ports import sheet_settings

SCRIPT = """\
import homog_core as hc

{medium}isotropic = hc.Medium(phi=lambda x: medium.properties(x).phi, a={a!r}, lattice={lattice!r}{depth})

for name, each in ("Isotropic", isotropic), ("This medium", medium):
    sheet = hc.solve_sheet(
        each,
        Pe={Pe!r},
        gamma={gamma!r},
        width={width!r},
        inlet=hc.{inlet!r},
        outlet=hc.{outlet!r},
    )
    print(name)
    print(f"  C_out = {{sheet.C_out:.4g}}")
    print(f"  pressure drop = {drop}")
    print(f"  removed = {{100 * sheet.fraction_removed:.4g}} %")
"""


@export
def sheet_python(workspace: Workspace, _: object) -> File:
    """The script for "Copy as Python"."""
    design = paper_design(workspace.design)
    twin = isotropic_twin(design.loaded().medium())
    drop = (
        "{scales.pressure_Pa(sheet.pressure_drop):.4g} Pa" if design.scales else "{sheet.pressure_drop:.4g}"
    )
    return "sheet.py", SCRIPT.format(
        medium=f"# {NO_FAST_FLOW}\n" * bool(workspace.design.epsilon) + design_lines(design)[0],
        a=float(twin.properties(0).a),
        lattice=twin.lattice,
        depth=f", depth={design.depth!r}" if design.depth else "",
        drop=drop,
        **design.loaded().conditions | sheet_settings(workspace),
    )
