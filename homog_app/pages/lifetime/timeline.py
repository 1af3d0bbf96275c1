"""The runs that the page shows side by side, on one clock."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from homog_core import Design
from homog_core.physical.units import KINDS
from homog_core.types import Array

from .runs import Run, sampled

OWN, REVERSED, UNIFORM, DISCHARGED = "This filter", "Reversed", "Uniform", "Discharged"
# By label, the runs that a drag changes. The keys of their frames and the `uid` of their lines start so.
MOVING = {OWN: "own", REVERSED: "reversed", UNIFORM: "uniform", DISCHARGED: "discharged"}


class Entry(NamedTuple):
    """One design on the plots, with its run."""

    label: str  # a key of MOVING, or a pin's letter
    design: Design
    run: Run

    @property
    def name(self) -> str:
        """Its name in a legend."""
        return self.label if self.label in MOVING else f"{self.label} {self.design.name}".strip()


class Timeline:
    """Runs on one clock, the design's own first. Units are SI only if every design has sizes."""

    def __init__(self, entries: Sequence[Entry], symbol: str, share: float) -> None:
        self.entries, self.own, self.symbol = entries, entries[0], symbol
        self.physical = all(entry.run.physical for entry in entries)
        self.unit, self.unit_s = "", 1.0
        if self.physical:
            longest, units = max(self.times(entry)[-1] for entry in entries), KINDS["time"].shown_in
            # Bed lives are counted in days, and so are those of filters that last a few years.
            names = [name for name in units if name != "years" or longest > 10 * units[name]]
            self.unit = next((name for name in reversed(names) if longest >= 2 * units[name]), "µs")
            self.symbol, self.unit_s = "t", units[self.unit]
        self.end = float(max(self.times(entry)[-1] for entry in entries)) or 1.0
        self.now = share * self.end

    @property
    def filmed(self) -> list[Entry]:
        """The entries that have a strip in the film. A discharged mat only bounds a band on the plots."""
        return [entry for entry in self.entries if entry.label != DISCHARGED]

    def find(self, label: str) -> Entry | None:
        """Return the entry with this label, if there is one."""
        return next((entry for entry in self.entries if entry.label == label), None)

    def factor(self, entry: Entry, quantity: str) -> float:
        """Return what turns a quantity of the run into the unit shown."""
        size = entry.run.physical.get(quantity, 1.0) if self.physical else 1.0
        return size / self.unit_s if quantity == "time" else size

    def times(self, entry: Entry) -> Array:
        """Return the times of the run's curves, in the unit shown."""
        return entry.run.times * self.factor(entry, "time")

    def field_times(self, entry: Entry) -> Array:
        """Return the times of the run's fields, in the unit shown."""
        if entry.run.field_times is None:
            return self.times(entry)
        return entry.run.field_times * self.factor(entry, "time")

    def row_now(self, entry: Entry, rows: Array) -> Array:
        """Blend rows, of which there is one for each of the fields' times, to the scrubber's time."""
        return sampled(np.array([self.now]), self.field_times(entry), rows.T)[:, 0]

    def field_now(self, entry: Entry, name: str) -> Array:
        """Return a field along the filter, at the scrubber's time."""
        return self.row_now(entry, entry.run.fields[name])
