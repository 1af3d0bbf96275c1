"""The one table of which filter can do which study is what the studies do, and what the manual says."""

import runpy

import pytest

import homog_core as hc
from homog_core.design.capabilities import STUDIES
from tests.support import ROOT

WRITER = runpy.run_path(str(ROOT / "docs/hooks/capabilities.py"))
DESIGNS = {heading: hc.Design(kind=kind) for heading, kind in WRITER["filters"]().items()}
DESIGNS["No scales"] = hc.Design(phi=0.8, a=1)
ARGUMENTS = {
    "classify": {"standard": "MERV"},
    "loading": {"feed": "1 mg/m3", "max_pressure_drop": "1 kPa"},
    "transient": {"times": [1.0]},
}
REFUSED = [(name, study) for name in DESIGNS for study in STUDIES if not DESIGNS[name].kind.can(study)]


def test_the_manuals_page_is_that_of_the_table():
    assert WRITER["PAGE"].read_text("utf-8") == WRITER["page"](), "Run python docs/hooks/capabilities.py"


@pytest.mark.parametrize(("name", "study"), REFUSED)
def test_a_study_refuses_for_the_tables_reason(name, study):
    owner, _, function = STUDIES[study].function.rpartition(".")
    run = getattr(hc.Design if owner else hc, function)
    with pytest.raises(hc.DesignError) as refusal:
        run(DESIGNS[name], **ARGUMENTS.get(study, {}))
    assert DESIGNS[name].kind.reason(study).removeprefix(STUDIES[study].words) in str(refusal.value)
