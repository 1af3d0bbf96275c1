"""A job's button, progress bar, Cancel and messages. `assets/0-shared/jobs.js` keeps them up to date."""

from typing import Any

from dash import dcc, html

from ..framework.jobs.job import JOBS, Job
from .widgets import attributes, command


def job_panel(job: Job) -> html.Div:
    """The job's button, progress bar, Cancel and status."""
    name = job.name
    bar = html.Div(
        html.Div(),
        id=f"{name}-bar",
        className="job-bar",
        role="progressbar",
        **attributes(aria_label=job.label),
    )
    start = (
        html.Strong(job.label)
        if job.automatic
        else command(job.label, "start-job", id=f"{name}-start", className="primary job-start")
    )
    return html.Div(
        [
            start,
            bar,
            command("Cancel", "cancel-job", id=f"{name}-cancel", className="job-cancel"),
            html.Div(id=f"{name}-status", className="job-status", role="status"),
            command(
                "Show the cancelled run's result so far",
                "job-so-far",
                className="quiet job-other",
                hidden=True,
            ),
            command("Try again", "start-job", className="job-retry") if job.automatic else None,
        ],
        id=f"{name}-job",
        className="job automatic" if job.automatic else "job",
        **attributes(data_job=name),
    )


def job_result(job: Job, *children: Any, **props: Any) -> html.Div:
    """The part of a page that is marked as out of date once the job's inputs have changed."""
    return html.Div(list(children), **attributes(data_job_result=job.name), **props)


def automatic_panels() -> list[html.Div]:
    """The panels of jobs that start by themselves, for the top of every page."""
    return [job_panel(job) for job in JOBS.values() if job.automatic]


def job_stores() -> list[dcc.Store]:
    """They belong to the frame, so a job goes on while its user looks at another page."""
    ids = [f"job-{name}-{part}" for name in JOBS for part in ("start", "status", "end")]
    return [dcc.Store(id=id) for id in ["job-tickets", *ids]]
