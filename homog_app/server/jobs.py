"""Join the jobs to the Dash application, and to the requests of the loop."""

import hashlib
from collections.abc import Callable
from typing import Any

import flask
from dash import Dash, Input, Output

from homog_core.errors import DesignError
from homog_core.parallel.calls import name_of
from homog_core.parallel.plain import encode

from ..framework.jobs.job import JOBS, RUNNER, TICKETS, Job
from ..framework.jobs.manager import Manager
from ..framework.replies import Message, explain
from ..framework.workspace import Workspace

POLL_MS = 600


def connect(app: Dash) -> None:
    """Register each job's background callback, and the route that cancels a job."""
    manager = Manager()
    for name in JOBS:
        status, end = (f"job-{name}-{part}" for part in ("status", "end"))
        app.callback(
            Output(end, "data"),
            Input(f"job-{name}-start", "data"),
            background=True,
            manager=manager,
            progress=Output(status, "data"),
            interval=POLL_MS,
            prevent_initial_call=True,
        )(_prepare)
        for store in status, end:
            app.clientside_callback(
                f"status => homog.jobs.hear({name!r}, status)",
                Input(store, "data"),
                prevent_initial_call=True,
            )
    # A plain route, because a closing tab can send only a beacon.
    app.server.add_url_rule(
        f"{app.config.routes_pathname_prefix}cancel-job", view_func=_cancel, methods=["POST"]
    )


def _prepare(request: Message) -> tuple[str, str]:
    job = JOBS[request["name"]]
    return name_of(job.run), encode(job.inputs(Workspace(**request["workspace"])))


def _cancel() -> tuple[str, int]:
    form = flask.request.form
    if form.get("name") not in JOBS:
        flask.abort(400)
    RUNNER.cancel(JOBS[form["name"]].key(form["ticket"]))
    return "", 204


def with_jobs(answer: Callable[[Message], Message]) -> Callable[[Message, Any], Message]:
    """Let `answer` read the results of the tab's jobs, and tell the tab their states."""

    def answered(request: Message, tickets: Any) -> Message:
        reset = TICKETS.set(tickets if isinstance(tickets, dict) else None)
        try:
            for job in JOBS.values():
                job.adopt_result()
            reply = answer(request)
            if "workspace" in reply:
                reply["jobs"] = _job_states(request["page"], reply["workspace"])
            return reply
        finally:
            TICKETS.reset(reset)

    return answered


def _job_states(page: str, fields: Message) -> Message:
    tickets = TICKETS.get() or {}
    jobs = [job for job in JOBS.values() if _concerns(job, page)]
    if not jobs:
        return {}
    workspace = Workspace(**fields)
    return {job.name: {"ticket": tickets.get(job.name), **_job_state(job, page, workspace)} for job in jobs}


def _concerns(job: Job, page: str) -> bool:
    if job.automatic:
        return page in job.automatic or bool(job.status())
    return job.status().get("page") == page


def _job_state(job: Job, page: str, workspace: Workspace) -> Message:
    try:
        if job.automatic:
            inputs = job.inputs(workspace) if page in job.automatic else None
            return {"needed": None if inputs is None else hashlib.sha256(encode(inputs).encode()).hexdigest()}
        if not (outcome := job.outcome(workspace)):
            return {"shown": False}
        leads = job.leads_to and not outcome.partial and job.leads_to(outcome.inputs, outcome.value)
        return {"shown": True, "final": not outcome.partial, "stale": outcome.stale, "address": leads}
    except DesignError:  # The page's view reports it.
        return {}
    except Exception as error:
        explain(error)
        return {}
