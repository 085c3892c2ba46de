"""Where the traces of a survey lie, in its own frame, and how much each counts in the image."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.conditioning.pilot import offset_classes
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.errors import InputError
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.messages import Flag, Override
from qdesk.core.rays.frame import (
    SurveyFrame,
    cmp_spacing_m,
    fit_frame,
    half_offsets_m,
    has_coordinates,
    spaced_evenly,
)

LEAST_CMPS = 5
_TAPER_CMPS = 12
_MOST_OFFSET_CLASSES = 24


@dataclass(frozen=True, eq=False)
class ImageGeometry:
    """The image has a column under each CMP. Arrays over traces are in file order."""

    frame: SurveyFrame
    places: Geometry
    columns_m: Floats
    """Local x and y of each CMP."""
    spacing_m: Floats
    ends_m: Floats
    """Traces × (source, receiver) × local (x, y)."""
    cmp: Ints
    weight: Floats
    """The length or area of each trace's bin, over the bin's fold or, if that is low, the usual one."""
    offset_class: Ints
    class_offset_m: Floats
    class_share: Floats
    """The share of the image that each class of offsets makes."""
    warnings: tuple[str, ...]


def lay_out(
    geometry: Geometry, midpoints: Midpoints, class_count: int | None, given_spacing_m: float | None
) -> ImageGeometry:
    places = _placed(midpoints.places, given_spacing_m)
    assert places.x_m is not None
    frame = fit_frame(places)
    columns_m = frame.to_local(places.x_m, places.y_m)
    cmp = midpoints.gather_of_trace()
    if given_spacing_m is None and geometry.x_m is not None:
        centres_m = frame.to_local(geometry.x_m, geometry.y_m)
    else:
        centres_m = columns_m[cmp]
    halves_m, knows_azimuths = half_offsets_m(frame, geometry, midpoints)
    spacing_m = cmp_spacing_m(columns_m)
    live = np.ones(len(geometry)) if geometry.dead is None else 1.0 - geometry.dead
    if not live.any():
        raise InputError("Every trace is marked dead, so there is nothing to migrate.")
    fold = np.bincount(cmp, live)[cmp]
    # Making up for the fold that the ends of a survey lack would blow up their few offsets into smiles.
    weight = live / np.maximum(fold, max(np.median(fold), 1))
    offset_class = offset_classes(
        midpoints.offset_m, class_count or min(int(np.median(midpoints.fold)), _MOST_OFFSET_CLASSES)
    )
    if frame.is_line:
        weight *= _end_taper(centres_m[:, 0], offset_class, spacing_m[0])
    unknown = "The headers give no source and receiver positions, so every offset is taken along the inlines."
    return ImageGeometry(
        frame,
        places,
        columns_m,
        spacing_m,
        np.stack([centres_m - halves_m, centres_m + halves_m], axis=1).astype(np.float32),
        cmp,
        (weight * (spacing_m[0] if frame.is_line else spacing_m.prod())).astype(np.float32),
        offset_class,
        np.bincount(offset_class, midpoints.offset_m) / np.bincount(offset_class),
        np.bincount(offset_class, weight) / weight.sum(),
        () if knows_azimuths else (unknown,),
    )


def _end_taper(along_m: Floats, offset_class: Ints, spacing_m: float) -> Floats:
    """Fades each class of offsets at the ends of its own midpoints, where a sharp end would smile."""
    ends_m = np.array(scipy.ndimage.extrema(along_m, offset_class, np.arange(offset_class.max() + 1))[:2])
    inside_m = np.abs(along_m - ends_m[:, offset_class]).min(axis=0) + spacing_m
    return (
        np.sin(
            np.pi
            / 2
            * np.minimum(inside_m / max(min(_TAPER_CMPS * spacing_m, np.ptp(along_m) / 20), spacing_m), 1)
        )
        ** 2
    )


def gather_columns(survey: ImageGeometry, step: int) -> Ints:
    """Every `step`th CMP, along both directions in 3-D."""
    if survey.frame.is_line:
        return np.arange(len(survey.places))[(len(survey.places) - 1) // 2 % step :: step]
    bins = np.rint(survey.columns_m / survey.spacing_m).astype(int)
    return np.flatnonzero(((bins - bins[len(bins) // 2]) % step == 0).all(axis=1))


def gather_geometry(survey: ImageGeometry, columns: Ints) -> Geometry:
    """A trace for each class of offsets at each of `columns`."""
    places = survey.places.take(np.repeat(columns, len(survey.class_offset_m)))
    offset_m = np.tile(survey.class_offset_m, len(columns))
    return dataclasses.replace(places, layout=Layout.GATHERS, offset_m=offset_m, gather=places.cdp)


def _placed(places: Geometry, spacing_m: float | None) -> Geometry:
    if len(places) < LEAST_CMPS:
        raise InputError(
            f"Migration sums over neighbouring CMPs, and needs at least {LEAST_CMPS}; the file has "
            f"{len(places)}. If it has more, name the header byte of their numbers, as in ",
            Override("--byte"),
            " cdp=21.",
        )
    if spacing_m is not None:
        return spaced_evenly(places, spacing_m)
    if not has_coordinates(places):
        raise InputError(
            "The traces have no coordinates. Give the distance between CMPs",
            Flag("--cmp-spacing"),
            ", or name the header bytes that hold them with ",
            Override("--byte"),
            ".",
        )
    return places
