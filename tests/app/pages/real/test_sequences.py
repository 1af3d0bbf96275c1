"""No sequence of actions on `/real` loses or changes what was typed."""

import pytest

from tests.app.sequences import Use, check_nothing_is_lost

KINDS = "real-kind-mat", "real-kind-bed", "real-kind-chip"
USES = {
    "mat": Use(
        boxes={
            "mat-thickness-box": ["0,3", "20 mil"],
            "mat-basis-weight-box": ["25 gsm", "30"],
            "mat-solidity-box": ["8"],
            "mat-flow-rate-box": ["85 L/min"],
            "mat-area-box": ["150", "0.02 m2"],
            "mat-velocity-box": ["0.1 m/s"],
            "mat-pressure-drop-box": ["6 mmH2O"],
            "mat-fibre-diameter-box": ["2500 nm"],
            "mat-charge-box": ["30"],
            "measured-drop-box": ["1 mbar"],
            "real-name": ["Mine"],
        },
        switches=(KINDS, ("mat-charge-absent",), ("mat-slip-true", "mat-slip-false")),
        changes={
            "mat-basis-weight-box": ("mat-solidity-box",),
            "mat-solidity-box": ("mat-basis-weight-box",),
            "mat-flow-rate-box": ("mat-velocity-box",),
            "mat-velocity-box": ("mat-flow-rate-box",),
            "mat-pressure-drop-box": ("mat-fibre-diameter-box",),
            "mat-fibre-diameter-box": ("mat-pressure-drop-box",),
            "mat-charge-absent": ("mat-charge-box",),
            "real-kind-bed": ("real-name",),
            "real-kind-chip": ("real-name",),
            "real-kind-mat": ("real-name",),
        },
        start=("example-n95",),
    ),
    "bed": Use(
        boxes={
            "bed-thickness-box": ["4 ft"],
            "bed-mesh-box": ["8x30"],
            "bed-phi-box": ["42"],
            "bed-capacity-box": ["3,5"],
            "bed-adsorption-box": ["0.1 m/h"],
            "bed-particle-diameter-box": ["800 nm"],
            "solute-feed-box": ["0.2 mg/L", "50"],
            "freundlich-k-box": ["90 (mg/g)(L/mg)^(1/n)"],
        },
        switches=(
            ("bed-subtype-fixed-capacity-sorbent", "bed-subtype-solutes-sorbent", "bed-subtype-particles"),
            ("bed-adsorption-absent",),
        ),
        changes={"bed-adsorption-absent": ("bed-adsorption-box",)},
        start=("example-carbon",),
    ),
}


@pytest.mark.parametrize("kind", USES)
def test_no_sequence_of_actions_loses_what_was_typed(kind):
    check_nothing_is_lost("/real", USES[kind], examples=6)
