"""The models that follow a filter through time. Each is one subclass of `Model`, listed in `MODELS`."""

from homog_core import Design
from homog_core.errors import choice

from ....framework.workspace import Workspace
from .base import Model
from .clogging import CloggingModel
from .loading import LoadingModel
from .sorption import SorptionModel
from .start_up import StartUpModel

# A filter opens with the first that it can do.
MODELS: dict[str, type[Model]] = {
    model.key: model for model in (LoadingModel, SorptionModel, CloggingModel, StartUpModel)
}


def model_option(design: Design) -> str:
    """Return the option that holds the choice of model. A lattice's choice is no guide to a mat's."""
    return "model" if design.kind.can("cells") else "real-model"


def chosen_model(workspace: Workspace) -> type[Model]:
    """Return the model that the user chose if the design can do it, and otherwise the first that it can."""
    possible = [model for model in MODELS.values() if model.suits(workspace.design)]
    wanted = MODELS.get(workspace.options.get(model_option(workspace.design), ""))
    return wanted if wanted in possible else possible[0]


def model_of(workspace: Workspace) -> Model:
    """Return the chosen model, with its checked settings."""
    option = model_option(workspace.design)
    if option in workspace.options:
        choice("model", workspace.options[option], MODELS)
    return chosen_model(workspace)(workspace)
