"""Jobs on other machines: the server's side. `worker` is the other."""

from collections.abc import Callable

from homog_core.parallel import cluster
from homog_core.parallel.plain import encode

from .process import ENDINGS, Emit, run_here


def run_anywhere(function: str, inputs: str, emit: Emit, wanted: Callable[[], bool]) -> None:
    """As `run_here`, but on a worker when a Redis URL is set."""
    if not cluster.cluster_url():
        return run_here(function, inputs, emit, wanted)
    with cluster.batch(cluster.JOBS) as calls:
        emit("stage", encode("Waiting for a worker"))
        calls.send(0, cluster.source_digest(), function, inputs)
        while wanted():
            if event := calls.poll():
                emit(*event[1:])
                if event[1] in ENDINGS:
                    return
