import subprocess
import sys
from pathlib import Path

from homog_core.cell.cache_key import solver_sources
from tests.support import ROOT

SOLVE = """
import sys, homog_core as hc
before = set(sys.modules)
hc.solve_cell(1, [hc.Circle(0.25)], resolution=0.5)
print(*(m.__file__ for n, m in sys.modules.items() if n.startswith("homog") and n not in before), sep="\\n")
"""


def test_the_digest_covers_every_module_that_a_cell_solve_loads():
    loaded = subprocess.check_output([sys.executable, "-c", SOLVE], cwd=ROOT, text=True).splitlines()
    assert any(path.endswith("ellipses.py") for path in loaded)
    assert {Path(path).resolve() for path in loaded} <= set(solver_sources())
