"""Which subject a design is, and the settings that belong to it."""

from typing import Any

from homog_core import Design, DesignError
from homog_core.errors import choice

from ...components.real_design import has_maker
from ...framework.actions import action
from ...framework.jobs.job import Job, Outcome
from ...framework.workspace import Workspace
from .lattice_subject import LatticeSubject
from .real_subject import RealSubject
from .subject import Subject
from .wording import page_words


def subject_of(workspace: Workspace, stored: dict[str, Any] | None = None) -> Subject:
    """The subject of the workspace's design, or of a `stored` one in its place."""
    if stored:
        workspace = workspace.changed(design=Design(**stored))
    if has_maker(workspace.design):
        return RealSubject(workspace, f"{workspace.design.kind.key}.")
    return LatticeSubject(workspace, "")


@action
def optimise_setting(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Set a box, a switch or a menu of the form, for this kind of filter alone."""
    subject = subject_of(workspace)
    return subject.with_options(**{value["id"]: subject.completed(value["id"], value["to"].strip())})


@action
def optimise_vary(workspace: Workspace, name: str) -> Workspace:
    """Let a quantity that is held vary, or hold one that varies. Its range stays as it was typed."""
    subject = subject_of(workspace)
    choice("The quantity", name, subject.variables())
    return subject.with_options(**{f"vary_{name}": "no" if subject.variables()[name].varies else "yes"})


def search_inputs(workspace: Workspace, tab: str) -> dict[str, Any]:
    """All that the search of this tab depends on."""
    subject = subject_of(workspace)
    reason = workspace.design.kind.reason("optimise")
    if reason:
        raise DesignError(reason)
    with page_words(workspace.design):
        design, arguments = subject.search(tab)
    stored = design.model_dump(mode="json", exclude_none=True)
    return {"settings": subject.prefix, "design": stored, "arguments": arguments}


def own_outcome(job: Job, subject: Subject) -> Outcome | None:
    """The result of a search, unless it was for another kind of filter."""
    outcome = job.outcome(subject.workspace)
    return outcome if outcome and outcome.inputs.get("settings") == subject.prefix else None
