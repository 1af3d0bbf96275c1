"""Times air filters and loading runs, and measures each run against one that is four times finer."""

from collections.abc import Callable
from functools import partial

import homog_core as hc
from homog_core.design.presets import DEFAULT
from homog_core.design.real import examples
from homog_core.studies.real.efficiency import particle_filter
from homog_core.studies.real.loading import load
from homog_core.studies.real.loading_conditions import loading_conditions

from .real_filters import milliseconds

if __name__ == "__main__":
    peer = milliseconds(lambda: hc.solve_filter(DEFAULT), 200)
    designs = {name: each.design for name, each in examples().items()}
    calls: dict[str, Callable[[], object]] = {
        "rate, charged, with a spread aerosol": partial(hc.rate, designs["n95"]),
        "classify, NIOSH": partial(hc.classify, designs["n95"], "NIOSH", area="150 cm²"),
        "classify, ISO 16890": partial(hc.classify, designs["ventilation"], "ISO 16890"),
    }
    for name, call in calls.items():
        taken = milliseconds(call, 50)
        print(f"{name}: {taken:.1f} ms, {taken / peer:.0f} times the paper's filter")
    for name in "ventilation", "n95", "nanofibre", "anthracite":
        run = examples()[name].run
        source, conditions = particle_filter(designs[name]), loading_conditions(**run)
        error = load(source, conditions).life_s / load(source, conditions, 4).life_s - 1
        taken = milliseconds(partial(hc.solve_loading, designs[name], **run), 20)
        print(f"solve_loading, {name}: {taken:.1f} ms, {taken / peer:.0f} times the paper's filter")
        print(f"  Its life is {error:+.2%} from the finer run's.")
