"""Every example in a docstring runs, and prints what it shows. `hc` and `np` are already imported."""

import doctest
from importlib import import_module

import numpy as np
import pytest

import homog_core as hc
from tests.support import ROOT

# Found by their text, so that modules without examples are never imported.
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("homog_*/**/*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_in_a_module_print_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(
        import_module(name),
        extraglobs={"hc": hc, "np": np},
        optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE,
        verbose=False,
    )
    assert attempted, "Its examples stand where doctest does not look, such as under a constant."
    assert not failed
