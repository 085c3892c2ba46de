"""Attenuation logs from a well."""

import dataclasses
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Override, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rock.classify import model_fluids
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.formation import Formation, describe_formation
from qdesk.core.rock.gaps import GAP_CODES, bridge_gaps
from qdesk.core.rock.polygons import FluidPolygon
from qdesk.core.rock.resistivity import WaterLine
from qdesk.core.rock.response import LossModel, respond
from qdesk.core.rock.solid import RockModel
from qdesk.core.rock.zones import AS_LOGGED, DEFAULT_SW, Zone, zone_of_samples
from qdesk.io.las import write_las
from qdesk.workflows.kinds import TOPS, WELL
from qdesk.workflows.rock import log_findings
from qdesk.workflows.rock.curves import (
    AS_LOGGED_SUFFIX,
    KEPT_AS_LOGGED,
    MODELLED_CAUTION,
    OUTPUTS,
    RockLogs,
    output_curve,
    source_of,
)
from qdesk.workflows.rock.log_curves import class_curve, pay_curves, rock_curves, synthetic_curve
from qdesk.workflows.rock.materials import GPA, rock_model
from qdesk.workflows.rock.settings import LogsSettings
from qdesk.workflows.rock.water import water_from_resistivity
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow


def compute_logs(
    well: Well, settings: LogsSettings, progress: Progress = SILENT, tops: Table | None = None
) -> RockLogs:
    named_m = zip(map(str, tops.columns["name"]), tops.numbers("depth_m"), strict=True) if tops else ()
    tops_m = dict(named_m)
    zones = tuple(Zone.parse(text, tops_m) for text in settings.zones)
    polygons = [FluidPolygon.parse(text) for text in settings.polygons]
    model, in_place_reason = rock_model(well, settings, zones)
    water = None
    if settings.water.sw_from != "log":
        water = water_from_resistivity(well, model, settings.water, judge=bool(in_place_reason))
        in_place_reason = water.reason
        model = dataclasses.replace(model, in_place=water.in_place)
    progress.report(0.05, "Dry rock")
    own_sw = water.sw if water else None
    formation, predicted = describe_formation(well, model, own_sw), None
    if settings.predict_gaps:
        formation, predicted = bridge_gaps(well, model, formation, progress.part(0.1, 0.4), own_sw)
    if water:
        formation = dataclasses.replace(formation, sources=formation.sources | {"SW": water.source})
    if settings.loss.patch_size is not None and formation.permeability_md is None:
        raise InputError(
            "A patch size",
            Flag("--patch-size"),
            " needs permeability, and the well has no such curve. Type one",
            Flag("--permeability"),
            ", or leave the size critical.",
        )
    progress.report(0.4, "Fluids")
    fluid, sw, substituted, notes = _fluid_column(formation, settings, zones, model.in_place)
    loss = settings.loss
    loss_model = LossModel(loss.background, loss.window, loss.frequency, loss.patch_size)
    response = respond(formation, model.fluids, loss_model, fluid, sw, substituted)
    warnings = [*formation.notes, *log_findings.fault_warnings(response.faults)]
    if predicted is None:
        warnings += log_findings.gap_warnings(well, response)
    if not np.isfinite(response.inv_qp).any():
        cause = " ".join(warnings) or Message(
            "Its curves have no depth in common; name others with ", Override("--curve"), "."
        )
        raise InputError(f"No depth of the well gives an attenuation. {cause}")

    progress.report(0.7, "Curves")
    curves = rock_curves(formation, response, fluid, sw, substituted, settings)
    curves |= pay_curves(well, formation, model.fluids.brine)
    if substituted.any():
        curves["SYN"] = synthetic_curve(formation, response, loss.frequency)
        curves |= _as_logged(formation, model, loss_model, settings)
    models = model_fluids(formation, model.fluids, response.layering + loss.background, settings.spread)
    if settings.classify and models:
        probabilities = models.probabilities(curves["VPVS"].values, curves["QRATIO"].values)
        for name, values in zip(FLUID_NAMES, probabilities, strict=True):
            mnemonic = f"P{name.upper()}"
            curves[mnemonic] = output_curve(mnemonic, values, "modelled from Vp/Vs and the modelled ratio")
    if predicted is not None:
        curves["PREDICTED"] = output_curve("PREDICTED", predicted, f"modelled; {GAP_CODES}")
    if polygons:
        curves["CLASS"] = class_curve(polygons, curves, well)
    if in_place_reason and (formation.sw < 1).any():
        notes.append(
            Message(
                f"The pay is taken as {model.in_place}. That is the hydrocarbon in place",
                Flag("--in-place"),
                f", {in_place_reason}.",
                weight=Weight.CAUTION if "want" in in_place_reason else Weight.NOTE,
            )
        )
    elif in_place_reason and settings.fluid == AS_LOGGED and settings.sw is not None:
        notes.append(
            Message("No fluid is named", Flag("--fluid"), f". The saturation is that of {model.in_place}.")
        )
    ordered = tuple(curves[mnemonic] for mnemonic in OUTPUTS if mnemonic in curves)
    line = water.line if water else None
    return RockLogs(
        dataclasses.replace(well, curves=ordered, warnings=()),
        np.array([[each.modulus_pa, each.density_kg_m3] for each in map(model.fluids.named, FLUID_NAMES)]),
        models,
        (
            *log_findings.lacking(well, formation, settings),
            *(water.warnings if water else ()),
            *warnings,
            *notes,
            Message(MODELLED_CAUTION, weight=Weight.NOTE),
        ),
        line,
        _chosen(model, formation, line),
    )


def _as_logged(
    formation: Formation, model: RockModel, loss: LossModel, settings: LogsSettings
) -> dict[str, Curve]:
    """The curves that a substitution changes, as they were before it."""
    fluid = np.full(len(formation.sw), FLUID_NAMES.index(model.in_place))
    nowhere = np.zeros(len(fluid), dtype=bool)
    response = respond(formation, model.fluids, loss, fluid, formation.sw, nowhere)
    curves = rock_curves(formation, response, fluid, formation.sw, nowhere, settings)
    curves["SYN"] = synthetic_curve(formation, response, loss.frequency_hz)
    kept = (
        output_curve(n + AS_LOGGED_SUFFIX, curves[n].values, source_of(curves[n])) for n in KEPT_AS_LOGGED
    )
    return {curve.mnemonic: curve for curve in kept}


def _chosen(model: RockModel, formation: Formation, line: WaterLine | None) -> dict[str, float | str]:
    chosen: dict[str, float | str | None] = {"--in-place": model.in_place, "--rho-clay": formation.clay_kg_m3}
    for name in FLUID_NAMES:
        fluid = model.fluids.named(name)
        chosen |= {f"--k-{name}": fluid.modulus_pa / GPA, f"--rho-{name}": fluid.density_kg_m3}
    if line:
        chosen |= {"--rw": line.rw_ohm_m, "--rw-depth": line.depth_m}
        chosen |= {"--wet-above": line.wet_above, "--r-shale": line.shale_ohm_m}
    return {flag: value for flag, value in chosen.items() if value is not None}


def _fluid_column(
    formation: Formation, settings: LogsSettings, zones: tuple[Zone, ...], in_place: str
) -> tuple[Ints, Floats, Bools, list[str]]:
    """The hydrocarbon and Sw at each depth, which depths were substituted, and what the user should know."""
    everywhere = in_place if settings.fluid == AS_LOGGED and settings.sw is not None else settings.fluid
    default = (everywhere, DEFAULT_SW if settings.sw is None else settings.sw)
    # A zone that names no fluid is a label alone; index −1, outside every zone, takes the last entry.
    filling = [default if zone.fluid == AS_LOGGED else (zone.fluid, zone.sw) for zone in zones] + [default]
    zone = zone_of_samples(zones, formation.depth_m)
    substituted = np.array([name != AS_LOGGED for name, _ in filling])[zone]
    named = np.array([FLUID_NAMES.index(in_place if name == AS_LOGGED else name) for name, _ in filling])[
        zone
    ]
    asked = np.array([1.0 if name == "brine" else sw for name, sw in filling])[zone]
    is_asked = substituted & (asked < 1)
    # Brine may go anywhere; oil and gas go only where they could flow.
    substituted &= ~is_asked | formation.is_reservoir
    sw = np.where(substituted, np.where(asked == 1, 1, np.maximum(asked, formation.swirr)), formation.sw)
    notes: list[str] = [
        f"The zone {each.title} holds no sample of the well."
        for each in zones
        if not (zone_of_samples([each], formation.depth_m) == 0).any()
    ]
    if is_asked.any() and not (is_asked & substituted).any():
        notes.append(
            Message(
                "No oil or gas was put in. None of that rock passes the cut-offs of clay and porosity",
                Flag("--clay-cutoff, --porosity-cutoff"),
                ".",
                weight=Weight.SERIOUS,
            )
        )
    if held := np.count_nonzero(substituted & (asked < formation.swirr)):
        notes.append(
            Message(
                f"Sw stays at Swirr at {held:,} samples. The irreducible saturation is above the Sw asked "
                "for.",
                weight=Weight.NOTE,
            )
        )
    return np.where(substituted, named, FLUID_NAMES.index(in_place)), sw, substituted, notes


def _write_las(result: RockLogs, path: Path) -> None:
    write_las(result.well, path, result.warnings)


LOGS = Workflow(
    "logs",
    "Attenuation logs",
    "Model 1/Qp, 1/Qs and the elastic logs of a well, as logged or with another fluid.",
    (Input("well", "Well", WELL), Input("tops", "Tops", TOPS, "--tops", optional=True, filled=True)),
    LogsSettings,
    compute_logs,
    {".las": _write_las, **RESULT_TABLE},
    describe=log_findings.describe_logs,
    evidence={"pay": log_findings.pay_table, "fluids": log_findings.fluids_table},
    chosen=lambda result: result.chosen,
)
