"""The settings of a tomography, in the order of its steps."""

from dataclasses import dataclass

from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.gathers.conditioning_settings import ConditioningSettings, conditioning_option


@stored("tomography-picking-settings")
@dataclass(frozen=True)
class PickingSettings:
    gather_type: str = option(
        "auto",
        "Gather type",
        "raw: CMP gathers with their moveout. nmo: flattened by NMO with these velocities. migrated: image "
        "gathers in time or depth. destretched: image gathers whose stretch has already been removed. "
        "auto tells raw from nmo, and takes gathers in depth as migrated.",
        choices=("auto", "raw", "nmo", "migrated", "destretched"),
        choice_labels={
            "auto": "Automatic",
            "raw": "With moveout",
            "nmo": "After NMO",
            "migrated": "Image gathers",
            "destretched": "Image gathers, stretch removed",
        },
        section="Picking",
    )
    cell_width: float | None = option(
        None,
        "Cell width",
        "Rounded to a whole number of CMPs, which are picked together.",
        unit="m",
        above=0,
        section="Model",
    )
    cell_height: float | None = option(
        None, "Cell height", "The model's step in depth.", unit="m", above=0, section="Model"
    )
    window: float | None = option(
        None,
        "Window",
        "The length of the window around each reflection; by default three and a half periods. Beds are "
        "compared in windows half as long again.",
        section="Picking",
        unit="ms",
        above=0,
        advanced=True,
    )
    max_angle: float = option(
        55.0,
        "Widest angle",
        "Traces beyond this straight-ray angle are not picked. Wide angles fix the depth of a pocket.",
        unit="°",
        minimum=10,
        maximum=75,
        section="Picking",
        advanced=True,
    )
    cmp_spacing: float | None = option(
        None,
        "CMP spacing",
        "The distance between successive CDP numbers, for gathers without coordinates.",
        unit="m",
        above=0,
        unset="from coordinates",
        section="Picking",
        advanced=True,
    )


@stored("tomography-settings")
@dataclass(frozen=True)
class TomographySettings:
    picking: PickingSettings = option(PickingSettings(), "Picking", "How the gathers are picked.")
    outlier_limit: float = option(
        4.0,
        "Outlier limit",
        "A pick this many standard deviations from the median of its neighbours is left out.",
        minimum=1,
        infinite=True,
        section="Picking",
        advanced=True,
    )
    exclude: tuple[str, ...] = option(
        (),
        "Excluded picks",
        "Leaves out the events between two distances along the survey (m) and two stack times (ms), as "
        "FROM:TO:TOP:BASE; in 3-D, add :FROM:TO across it.",
        unset="none",
        in_form=False,
    )
    water_depth: float | None = option(
        None,
        "Water depth",
        "Cells above it are held lossless. By default it is from the headers, the seabed's reflection or the "
        "velocities; 0 means land.",
        unit="m",
        minimum=0,
        in_form=False,
    )
    regularisation: float | None = option(
        None,
        "Regularisation",
        "Larger values give fewer and plainer bodies. By default it follows the residuals: 1 where the "
        "picks' errors are independent, more where they add up along reflectors.",
        above=0,
        section="Model",
    )
    min_contrast: float = option(
        0.012,
        "Least contrast",
        "How far 1/Q must rise above the background to be listed as an anomaly.",
        section="Model",
        above=0,
        advanced=True,
    )
    checkerboard: bool = option(
        False,
        "Checkerboard test",
        "Also invert a known pattern through the same rays and noise.",
        section="Resolution",
    )
    checkerboard_size: tuple[float, float] | None = option(
        None,
        "Square size",
        "Width and height of the pattern's squares.",
        unit="m",
        above=0,
        section="Resolution",
        applies=lambda settings, data: settings.checkerboard,
    )
    conditioning: ConditioningSettings = conditioning_option()  # noqa: RUF009
    execution: Execution = option(Execution(), "Execution", "Where the picking and the inversion run.")

    @property
    def given_water_depth(self) -> float | None:
        """The form sets that of the conditioning; older projects hold the other."""
        return self.water_depth if self.conditioning.water_depth is None else self.conditioning.water_depth
