"""Turns the rock and its response into the curves that are shown and written."""

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.rock import borehole
from qdesk.core.rock.checked_logs import Fault
from qdesk.core.rock.fluids import FLUID_NAMES, Fluid
from qdesk.core.rock.formation import Formation
from qdesk.core.rock.lithology import LITHOLOGY_NAMES
from qdesk.core.rock.moduli import poisson_ratio
from qdesk.core.rock.petrophysics import density_porosity
from qdesk.core.rock.polygons import FluidPolygon
from qdesk.core.rock.response import Response
from qdesk.core.rock.synthetic import trace_in_depth
from qdesk.workflows.rock.curves import INVERSE_RATIO, logged_key, output_curve
from qdesk.workflows.rock.materials import GPA
from qdesk.workflows.rock.settings import LogsSettings
from qdesk.workflows.rock.water import deep_resistivity

_FLUID_CODES = "0 brine, 1 oil, 2 gas"
_LITHOLOGY_CODES = ", ".join(f"{code} {name}" for code, name in enumerate(LITHOLOGY_NAMES))


def rock_curves(
    formation: Formation,
    response: Response,
    fluid: Ints,
    sw: Floats,
    substituted: Bools,
    settings: LogsSettings,
) -> dict[str, Curve]:
    sources = dict(formation.sources)
    if settings.water.sw_from != "log":
        # Without a porosity, resistivity says nothing of the fluid.
        sw = np.where(np.isnan(formation.dry.porosity), np.nan, sw)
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
        "AI": response.density_kg_m3 * response.vp_m_s / 1e6,
        "SI": response.density_kg_m3 * response.vs_m_s / 1e6,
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
        "LITH": np.where(np.isnan(formation.clay), np.nan, formation.lithology),
        "RES": formation.is_reservoir,
        **from_velocities,
    }
    if response.critical_patch_m is not None:
        values["LCRIT"] = response.critical_patch_m
    sources |= dict.fromkeys(from_velocities, f"{derived}, through Vp, Vs and density")
    sources |= {
        "QRATIO": "modelled; INVQP / INVQS, which is Qs / Qp",
        "LCRIT": f"modelled at {settings.loss.frequency:g} Hz",
        "FLUID": f"assumed; {_FLUID_CODES}",
        "FLAG": "modelled; sum of 1 log out of range, 2 porosity, 4 dry rock, 8 shear loss, 16 washout",
        "LITH": f"{sources['LITH']}; {_LITHOLOGY_CODES}",
        "RES": "predicted by the cut-offs of clay and porosity; 1 is reservoir",
    }
    return {name: output_curve(name, log, sources.get(name, "modelled")) for name, log in values.items()}


def class_curve(polygons: list[FluidPolygon], curves: dict[str, Curve], well: Well) -> Curve:
    logged = {logged_key(curve): curve for curve in well.curves}

    def values(mnemonic: str) -> Floats:
        if mnemonic == "DEPT":
            return well.depth_m
        if mnemonic == INVERSE_RATIO:
            return 1 / curves["QRATIO"].values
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


def synthetic_curve(formation: Formation, response: Response, peak_hz: float) -> Curve:
    """Washouts are bridged, since their density is the mud's."""
    density = np.where(formation.faults & Fault.WASHOUT.value, np.nan, response.density_kg_m3)
    trace = trace_in_depth(formation.depth_m, response.vp_m_s, density, peak_hz)
    return output_curve("SYN", trace, f"modelled; primaries under a {peak_hz:g} Hz Ricker wavelet")


def pay_curves(well: Well, formation: Formation, brine: Fluid) -> dict[str, Curve]:
    """The resistivity, and neutron beside density, where the well has them."""
    curves = []
    if (rt := deep_resistivity(well)) is not None:
        curves.append(output_curve("RT", rt, "measured"))
    if (neutron := borehole.limestone_neutron(well)) is not None and well.curve("density"):
        neutron = borehole.neutron_porosity(neutron, formation.lithology)
        density = density_porosity(formation.density_kg_m3, formation.mineral_kg_m3, brine.density_kg_m3)
        crosses = formation.is_reservoir & (density - neutron > borehole.LEAST_CROSSOVER)
        curves += [
            output_curve("PHID", density, "measured; for the rock's own grain, full of brine"),
            output_curve("PHIN", neutron, "measured; shifted to the rock's own grain"),
            output_curve(
                "XOVER",
                np.where(np.isnan(density + neutron), np.nan, crosses),
                f"measured; 1 where PHID exceeds PHIN by {borehole.LEAST_CROSSOVER} in reservoir, a sign of "
                "gas",
            ),
        ]
    return {curve.mnemonic: curve for curve in curves}
