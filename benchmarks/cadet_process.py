"""CADET in a process of its own, since it needs a later Python than the rest."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE
from typing import Any


@contextmanager
def cadet_worker(module: str) -> Iterator[Callable[..., Any] | None]:
    """Yield a function that calls one of `module`'s by its name, in CADET's Python. None if there is none."""
    python = os.environ.get("CADET_PYTHON", sys.executable)
    if subprocess.call([python, "-c", "import cadet, cadet_core"], stderr=subprocess.DEVNULL):
        print("CADET is left out: set CADET_PYTHON to a Python that has it.")
        yield None
        return
    command = [python, "-c", f"from benchmarks.{module} import main; main()"]
    with subprocess.Popen(
        command, stdin=PIPE, stdout=PIPE, text=True, cwd=Path(__file__).parents[1]
    ) as worker:

        def call(*arguments: Any) -> Any:
            assert worker.stdin
            assert worker.stdout
            print(json.dumps(arguments), file=worker.stdin, flush=True)
            return json.loads(worker.stdout.readline())

        yield call


def answer_calls(functions: Mapping[str, Callable[..., Any]]) -> None:
    """Answer each line of the input, a function's name and its arguments in JSON, with a line of JSON."""
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(functions[name](*arguments)), flush=True)
