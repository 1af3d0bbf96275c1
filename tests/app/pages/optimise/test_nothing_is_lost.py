import pytest

from tests.app.sequences import Use, check_nothing_is_lost

TABS = "tab-best", "tab-curve", "tab-map"
USES = {
    "lattice": Use(
        boxes={
            "phi-mid-box": ["0,75"],
            "option-max_pressure_drop": ["45", "1,5e2"],
            "option-min_gap": ["1/8"],
            "option-R_to": ["0.4"],
            "option-knots": ["3"],
            "option-pressure_ratio": ["2"],
            "option-x_to": ["0,95"],
        },
        switches=(
            TABS,
            ("objective-C_out", "objective-lifetime"),
            ("radii-any", "radii-growing"),
            ("units-none", "units-physical"),
        ),
        start=("tab-best",),
    ),
    "mat": Use(
        boxes={
            "mat-velocity-box": ["0,1 m/s", "12"],
            "option-max_pressure_drop": ["1,2 mbar", "90"],
            "option-min_efficiency": ["2 log", "95"],
            "option-fibre_diameter_from": ["800 nm", "2"],
            "option-phi_to": ["97"],
            "option-layers": ["2"],
            "option-feed": ["2 mg/m3"],
            "option-x_to": ["0,02 mm", "30"],
        },
        switches=(
            TABS,
            ("objective-penetration", "objective-pressure_drop", "objective-held"),
            ("colour-penetration", "colour-life_s"),
            ("at-given", "at-most_penetrating"),
            ("vary-phi",),
        ),
        start=("family-real", "tab-best"),
    ),
}


@pytest.mark.parametrize("kind", USES)
def test_no_sequence_of_actions_loses_a_limit(kind):
    check_nothing_is_lost("/optimise", USES[kind])
