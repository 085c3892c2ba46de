"""Attenuation logs from a well."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Override
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rock.classify import model_fluids
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.formation import Fault, Formation, describe_formation
from qdesk.core.rock.gaps import GAP_BITS, GAP_CODES, bridge_gaps, gap_codes
from qdesk.core.rock.moduli import poisson_ratio
from qdesk.core.rock.polygons import FluidPolygon
from qdesk.core.rock.response import LARGEST_SOUND_SHEAR_LOSS, LossModel, Response, respond
from qdesk.core.rock.zones import AS_LOGGED, DEFAULT_SW, Zone, zone_of_samples
from qdesk.io.las import write_las
from qdesk.workflows.kinds import TOPS, WELL
from qdesk.workflows.rock.curves import MODELLED_CAUTION, OUTPUTS, RockLogs, logged_key, output_curve
from qdesk.workflows.rock.materials import GPA, rock_model
from qdesk.workflows.rock.settings import LogsSettings
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

_GAPS_WORTH_A_WARNING = 0.05
_FLUID_CODES = "0 brine, 1 oil, 2 gas"
_FAULT_WORDS = {
    Fault.POROSITY: Message(
        "give no porosity between 0 and 0.9, and are left as gaps. In carbonates, set the "
        "grain's density and moduli",
        Flag("--rho-grain, --k-grain, --g-grain"),
    ),
    Fault.DRY_ROCK: "give a dry rock with no strength or stiffer than its minerals, and have no attenuation. "
    "Check the minerals, porosity and fluid there",
    Fault.SHEAR_LOSS: f"have a brine Vp/Vs so near √2 that 1/Qs is above {LARGEST_SOUND_SHEAR_LOSS} or "
    "undefined. Do not trust 1/Qs or the ratio there",
}


def compute_logs(
    well: Well, settings: LogsSettings, progress: Progress = SILENT, tops: Table | None = None
) -> RockLogs:
    named_m = zip(map(str, tops.columns["name"]), tops.numbers("depth_m"), strict=True) if tops else ()
    tops_m = dict(named_m)
    zones = [Zone.parse(text, tops_m) for text in settings.zones]
    polygons = [FluidPolygon.parse(text) for text in settings.polygons]
    model, in_place_reason = rock_model(well, settings)
    progress.report(0.05, "Dry rock")
    formation, predicted = describe_formation(well, model), None
    if settings.predict_gaps:
        formation, predicted = bridge_gaps(well, model, formation, progress.part(0.1, 0.4))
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
    response = respond(
        formation,
        model.fluids,
        LossModel(loss.background, loss.window, loss.frequency, loss.patch_size),
        fluid,
        sw,
        substituted,
    )
    warnings = [*formation.notes, *_fault_warnings(response.faults)]
    if predicted is None:
        warnings += _gap_warnings(well, response)
    if not np.isfinite(response.inv_qp).any():
        cause = " ".join(warnings) or Message(
            "Its curves have no depth in common; name others with ", Override("--curve"), "."
        )
        raise InputError(f"No depth of the well gives an attenuation. {cause}")

    progress.report(0.7, "Curves")
    curves = _curves(formation, response, fluid, sw, substituted, settings)
    models = model_fluids(formation, model.fluids, response.layering + loss.background, settings.spread)
    if settings.classify and models:
        probabilities = models.probabilities(curves["VPVS"].values, curves["QRATIO"].values)
        for name, values in zip(FLUID_NAMES, probabilities, strict=True):
            mnemonic = f"P{name.upper()}"
            curves[mnemonic] = output_curve(mnemonic, values, "modelled from Vp/Vs and the modelled ratio")
    if predicted is not None:
        curves["PREDICTED"] = output_curve("PREDICTED", predicted, f"modelled; {GAP_CODES}")
    if polygons:
        curves["CLASS"] = _classes(polygons, curves, well)
    if in_place_reason and (formation.sw < 1).any():
        notes.append(
            Message(
                "The hydrocarbon in place",
                Flag("--in-place"),
                f" is taken as {model.in_place}, {in_place_reason}.",
            )
        )
    elif in_place_reason and settings.fluid == AS_LOGGED and settings.sw is not None:
        notes.append(
            Message("No fluid is named", Flag("--fluid"), f", so the saturation is that of {model.in_place}.")
        )
    ordered = tuple(curves[mnemonic] for mnemonic in OUTPUTS if mnemonic in curves)
    return RockLogs(
        Well(well.name, well.depth_m, ordered, x_m=well.x_m, y_m=well.y_m),
        np.array([[each.modulus_pa, each.density_kg_m3] for each in map(model.fluids.named, FLUID_NAMES)]),
        models,
        (*_lacking(formation, settings), *warnings, *notes, MODELLED_CAUTION),
    )


def _fluid_column(
    formation: Formation, settings: LogsSettings, zones: list[Zone], in_place: str
) -> tuple[Ints, Floats, Bools, list[str]]:
    """The hydrocarbon and Sw at each depth, which depths were substituted, and what the user should know."""
    everywhere = in_place if settings.fluid == AS_LOGGED and settings.sw is not None else settings.fluid
    default = (everywhere, DEFAULT_SW if settings.sw is None else settings.sw)
    # A zone that names no fluid is a label alone; index −1, outside every zone, takes the last entry.
    filling = [default if zone.fluid == AS_LOGGED else (zone.fluid, zone.sw) for zone in zones] + [default]
    zone = zone_of_samples(zones, formation.depth_m)
    substituted = np.array([name != AS_LOGGED for name, _ in filling])[zone]
    substituted &= ~(formation.clay > settings.clay_cutoff)
    named = np.array([FLUID_NAMES.index(in_place if name == AS_LOGGED else name) for name, _ in filling])[
        zone
    ]
    asked = np.array([1.0 if name == "brine" else sw for name, sw in filling])[zone]
    sw = np.where(substituted, np.where(asked == 1, 1, np.maximum(asked, formation.swirr)), formation.sw)
    notes = [
        f"The zone {each.title} holds no sample of the well."
        for each in zones
        if not (zone_of_samples([each], formation.depth_m) == 0).any()
    ]
    if held := np.count_nonzero(substituted & (asked < formation.swirr)):
        notes.append(
            f"At {held} samples the irreducible saturation is above the Sw asked for, and Sw stays at it."
        )
    return np.where(substituted, named, FLUID_NAMES.index(in_place)), sw, substituted, notes


def _curves(
    formation: Formation,
    response: Response,
    fluid: Ints,
    sw: Floats,
    substituted: Bools,
    settings: LogsSettings,
) -> dict[str, Curve]:
    sources = dict(formation.sources)
    if substituted.any():
        for mnemonic in ("VP", "VS", "RHOB", "SW"):
            sources[mnemonic] = f"modelled by fluid substitution; before it, {sources[mnemonic]}"
    elastic = {sources[mnemonic].split()[0].strip(";") for mnemonic in ("VP", "VS", "RHOB")}
    derived = next(word for word in ("modelled", "predicted", "mixed", "measured") if word in elastic)
    p_modulus_gpa = response.density_kg_m3 * response.vp_m_s**2 / GPA
    shear_gpa = response.density_kg_m3 * response.vs_m_s**2 / GPA
    vp_vs = response.vp_m_s / response.vs_m_s
    from_velocities = {
        "VPVS": vp_vs,
        "K": p_modulus_gpa - 4 / 3 * shear_gpa,
        "MU": shear_gpa,
        "M": p_modulus_gpa,
        "LAMBDA": p_modulus_gpa - 2 * shear_gpa,
        "PR": poisson_ratio(np.where(vp_vs > 1, vp_vs, np.nan)),
    }
    values = {
        "VP": response.vp_m_s,
        "VS": response.vs_m_s,
        "RHOB": response.density_kg_m3,
        "VCLAY": formation.clay,
        "SW": sw,
        "SWIRR": formation.swirr,
        "PHI": formation.dry.porosity,
        "INVQP": response.inv_qp,
        "INVQS": response.inv_qs,
        "QRATIO": response.inv_qp / response.inv_qs,
        "KDRY": formation.dry.bulk_pa / GPA,
        "KMIN": formation.dry.mineral_bulk_pa / GPA,
        "INVQPATCH": response.patchy,
        "INVQLAYER": response.layering,
        "FLUID": np.where(np.isnan(sw), np.nan, np.where(sw < 1, fluid, 0)),
        "FLAG": response.faults,
        **from_velocities,
    }
    if response.critical_patch_m is not None:
        values["LCRIT"] = response.critical_patch_m
    sources |= dict.fromkeys(from_velocities, f"{derived}, through Vp, Vs and density")
    sources |= {
        "QRATIO": "modelled; INVQP / INVQS, which is Qs / Qp",
        "LCRIT": f"modelled at {settings.loss.frequency:g} Hz",
        "FLUID": f"assumed; {_FLUID_CODES}",
        "FLAG": "modelled; sum of 1 log out of range, 2 porosity, 4 dry rock, 8 shear loss",
    }
    return {name: output_curve(name, log, sources.get(name, "modelled")) for name, log in values.items()}


def _classes(polygons: list[FluidPolygon], curves: dict[str, Curve], well: Well) -> Curve:
    logged = {logged_key(curve): curve for curve in well.curves}

    def values(mnemonic: str) -> Floats:
        if mnemonic == "DEPT":
            return well.depth_m
        curve = curves.get(mnemonic) or logged.get(mnemonic) or well.named(mnemonic)
        if curve is None:
            raise InputError(
                "A polygon",
                Flag("--polygons"),
                f" is drawn on “{mnemonic}”, which is not a curve of this well.",
            )
        return curve.values

    classes = np.full(len(well.depth_m), np.nan)
    for polygon in polygons:
        inside = polygon.holds(values(polygon.x.mnemonic), values(polygon.y.mnemonic))
        classes[inside] = FLUID_NAMES.index(polygon.fluid)
    return output_curve("CLASS", classes, f"predicted by polygons; {_FLUID_CODES}")


def _lacking(formation: Formation, settings: LogsSettings) -> Iterator[str]:
    """Name each curve that the well lacks, and what stands in for it."""
    typed = {"PHI": settings.porosity, "VCLAY": settings.minerals.gamma_range}
    stand_ins = [
        f"{OUTPUTS[mnemonic].label} is {source}"
        for mnemonic in ("VP", "VS", "RHOB", "PHI", "VCLAY", "SW")
        if (source := formation.sources[mnemonic]).startswith(("predicted", "assumed"))
        and typed.get(mnemonic) is None
    ]
    if settings.swirr is None and formation.permeability_md is None:
        stand_ins.append(f"with no permeability, Swirr is {formation.sources['SWIRR']}")
    if stand_ins:
        yield f"The well lacks some curves: {'; '.join(stand_ins)}."


def _fault_warnings(faults: Ints) -> Iterator[str]:
    for fault, words in _FAULT_WORDS.items():
        if count := np.count_nonzero(faults & fault.value):
            yield f"{count} unphysical samples ({count / len(faults):.1%}, FLAG {fault.value}) {words}."


def _gap_warnings(well: Well, response: Response) -> Iterator[str]:
    """Name the curves whose gaps cost much of a well that has other logs there."""
    logged = [log for role in ("vp", "density", "porosity") if (log := well.log(role)) is not None]
    lost = gap_codes(well)[np.isnan(response.inv_qp) & np.isfinite(logged).any(axis=0)]
    if np.count_nonzero(lost) > _GAPS_WORTH_A_WARNING * len(well.depth_m):
        names = [OUTPUTS[mnemonic].label for bit, (mnemonic, _) in GAP_BITS.items() if (lost & bit).any()]
        yield (
            Message(
                f"{np.count_nonzero(lost)} depths have no attenuation because of gaps in "
                f"{', '.join(dict.fromkeys(names))}. Those can be predicted",
                Flag("--predict-gaps"),
                ".",
            )
        )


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
)
