"""Other people's measurements, parsed here so that these tests do not rest on the product's reader."""

import numpy as np

from tests.support import public_data

DAY = 86400.0
CORNELL = {"length": "15.2 cm", "flow_rate": "0.5 mL/s", "diameter": "2.54 cm"}


def cxtfit(name):
    """The times and values of each case in one of CXTFIT's input files."""
    curves = []
    for case in public_data(name).read_text().split("Give")[1:]:
        rows = []
        for line in case.splitlines()[1:]:
            if not any(row := [float(word) for word in line.split()[:2]]):
                break
            rows.append(row)
        curves.append(np.transpose(rows))
    return curves


def cornell(name):
    """From the note that marks the start, less the first reading, over the feed's 50 mg/L."""
    rows = [line.split("\t") for line in public_data(name).read_text().splitlines()[1:]]
    note = next(index for index, row in enumerate(rows) if row[0][0].isalpha())
    days, dye = np.array([row[:2] for row in rows[note + 1 :]], float).T
    return (days - days[0]) * DAY, (dye - dye[0]) / 50
