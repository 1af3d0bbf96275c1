"""How far to trust a picture's coefficients: the error from its pixels, and the warnings.

Moving a wall changes a coefficient in proportion to the dissipation beside it, and pixels misplace a wall by
a fraction of their size. So the share of the dissipation in the pixels beside the walls measures the error,
with no second solve. The factors are ours, fitted to circles, spheres and random discs drawn at several
sizes.
"""

from .grid import Transport
from .image import Image

DIFFUSION_FACTOR = 0.65
# The cubic term takes over in throats of a few pixels, whose parabola the grid cannot follow.
FLOW_FACTOR, THROAT_FACTOR = 0.08, 0.6
LARGE_ERROR = 0.05
LARGE_SEALED_SHARE = 0.02

FLAT = (
    "The picture is flat, so its solids were taken as prisms. "
    "A slice through a three-dimensional material is not "
    "that material: its pores join less often, and its K and φD are usually far lower."
)


def pixel_errors(diffusion: Transport, flow: Transport | None) -> dict[str, float]:
    """The likely relative errors, under the names of the coefficients."""
    errors = dict.fromkeys(["net_diffusivity", "tortuosity"], float(DIFFUSION_FACTOR * diffusion.wall_share))
    if flow is not None:
        errors["permeability_m2"] = float(FLOW_FACTOR * flow.wall_share + THROAT_FACTOR * flow.wall_share**3)
    return errors


def warnings_for(
    image: Image, along: str, blocked: bool, open_phi: float, errors: dict[str, float]
) -> tuple[str, ...]:
    """The picture's own warnings, and those of its solve."""
    warnings = list(image.warnings)
    if blocked:
        warnings.append(
            f"The pores do not join the two ends along {along}, so nothing passes: K and φD are exactly 0. "
            "Check which phase is pore, and the threshold."
        )
    elif open_phi < (1 - LARGE_SEALED_SHARE) * image.phi:
        warnings.append(
            f"{100 * (1 - open_phi / image.phi):.2g} % of the pore space does not lead through the picture. "
            "It carries nothing, but counts in φ and in the surface."
        )
    for name, words in ("permeability_m2", "permeability K"), ("net_diffusivity", "net diffusivity φD"):
        if errors.get(name, 0) > LARGE_ERROR:
            warnings.append(
                f"The {words} may be wrong by about {100 * errors[name]:.0f} %, "
                "because the throats are only a few "
                "pixels wide. A picture with smaller pixels would do better."
            )
    if image.pores.ndim == 2:
        warnings.append(FLAT)
    return tuple(warnings)
