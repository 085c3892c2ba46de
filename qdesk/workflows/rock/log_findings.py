"""What is said of a well's attenuation logs: the findings, and the warnings."""

from collections.abc import Iterator

import numpy as np

from qdesk.core.arrays import Ints
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.rock.checked_logs import FEW, Fault
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.formation import Formation
from qdesk.core.rock.gaps import GAP_BITS, gap_codes
from qdesk.core.rock.lithology import LITHOLOGY_NAMES
from qdesk.core.rock.response import LARGEST_SOUND_SHEAR_LOSS, Response
from qdesk.workflows.rock.curves import OUTPUTS, RockLogs
from qdesk.workflows.rock.settings import LogsSettings
from qdesk.workflows.rock.water import USE_RESISTIVITY

_PAY_SW = 0.5
_THINNEST_PAY_M = 1.0
_BREAK_IN_PAY_M = 1.0
_FAULT_WORDS = {
    Fault.POROSITY: Message(
        "No porosity at {}. These unphysical samples give none between 0 and 0.9, and are left as gaps. Give "
        "their zone its lithology",
        Flag("--zones, --lithology"),
        ".",
    ),
    Fault.DRY_ROCK: Message(
        "No dry rock at {}. These unphysical samples give a frame with no strength, or one stiffer than its "
        "minerals, and have no attenuation. Check the lithology, porosity and fluid there."
    ),
    Fault.SHEAR_LOSS: Message(
        f"1/Qs is unsound at {{}}. Their brine Vp/Vs is so near √2 that it is above "
        f"{LARGEST_SOUND_SHEAR_LOSS} "
        "or undefined. Do not trust 1/Qs or the ratio there."
    ),
    Fault.WASHOUT: Message(
        "Washouts mask {}. The hole is so wide there that the density tool reads mud. The limit",
        Flag("--washout"),
        " can be raised.",
    ),
}


def describe_logs(logs: RockLogs) -> Iterator[str]:
    if line := logs.water_line:
        at = "" if line.depth_m is None else f" at {line.depth_m:.0f} m"
        yield f"Rw is {line.rw_ohm_m:.3g} ohm.m{at}."
    if logs.origin("SW") != "assumed":
        pay = pay_table(logs)
        if len(pay):
            row, thickness_m = int(pay.numbers("thickness_m").argmax()), pay.numbers("thickness_m")
            top_m, base_m, sw = (pay.numbers(name)[row] for name in ("top_m", "base_m", "water_saturation"))
            yield (
                f"Logged Sw is below {_PAY_SW} in {thickness_m.sum():.0f} m; most at "
                f"{top_m:.0f}–{base_m:.0f} m "
                f"(Sw {sw:.2f})."
            )
        else:
            yield f"No bed has Sw below {_PAY_SW}."
    if logs.well.named("SW_LOG"):
        yield "The curves are after fluid substitution."
    modelled = np.count_nonzero(np.isfinite(logs.values("INVQP")))
    yield f"Attenuation is modelled at {modelled:,} of {len(logs.well.depth_m):,} depths."


def pay_table(logs: RockLogs) -> Table:
    """The beds with sound logs whose own Sw, before any substitution, is below a half."""
    depth_m, sw = logs.well.depth_m, logs.as_logged("SW")
    samples = np.flatnonzero((sw < _PAY_SW) & np.isfinite(logs.values("KDRY")))
    step_m = float(np.median(np.diff(depth_m[:1000]))) if len(depth_m) > 1 else 0.0
    starts = np.flatnonzero(np.diff(depth_m[samples], prepend=-np.inf) > _BREAK_IN_PAY_M + step_m)
    counts = np.diff(starts, append=len(samples))
    columns = {
        "top_m": depth_m[samples[starts]],
        "base_m": depth_m[samples[starts + counts - 1]],
        "thickness_m": counts * step_m,
    }
    for name, log in (
        ("water_saturation", sw),
        ("porosity", logs.values("PHI")),
        ("crossover", logs.values("XOVER")),
    ):
        columns[name] = np.add.reduceat(log[samples].astype(float), starts) / counts
    codes = np.nan_to_num(logs.values("LITH")[samples[starts + counts // 2]]).astype(int)
    table = Table(columns | {"lithology": np.array(LITHOLOGY_NAMES)[codes]})
    return table.take(columns["thickness_m"] >= _THINNEST_PAY_M)


def fluids_table(logs: RockLogs) -> Table:
    modulus_pa, density_kg_m3 = logs.fluid_properties.T
    return Table({"fluid": np.array(FLUID_NAMES), "k_gpa": modulus_pa / 1e9, "density_kg_m3": density_kg_m3})


def lacking(well: Well, formation: Formation, settings: LogsSettings) -> Iterator[str]:
    """Name each curve that the well lacks, and what stands in for it."""
    typed = {"PHI": settings.porosity, "VCLAY": settings.minerals.gamma_range}
    stand_ins = {
        OUTPUTS[mnemonic].label: source
        for mnemonic in ("VP", "VS", "RHOB", "PHI", "VCLAY", "SW")
        if (source := formation.sources[mnemonic]).startswith(("predicted", "assumed"))
        and typed.get(mnemonic) is None
    }
    if "Sw" in stand_ins and well.curve("resistivity"):
        del stand_ins["Sw"]
        if settings.water.sw_from == "log":
            yield Message(
                "Sw is taken as 1. The well has no saturation curve, but its resistivity can give one",
                Flag("--sw-from"),
                ".",
                remedy=USE_RESISTIVITY,
            )
    if settings.swirr is None and formation.permeability_md is None:
        stand_ins["Swirr"] = f"{formation.sources['SWIRR']}, with no permeability"
    if stand_ins:
        first, *others = stand_ins
        yield Message(
            f"The well lacks {first}{f' and {len(others)} more' if others else ''}. ",
            "; ".join(f"{label} is {source}" for label, source in stand_ins.items()) + ".",
            weight=Weight.CAUTION if stand_ins.keys() & {"Vp", "Vs", "Sw"} else Weight.NOTE,
        )


def fault_warnings(faults: Ints) -> Iterator[str]:
    for fault, words in _FAULT_WORDS.items():
        if count := np.count_nonzero(faults & fault.value):
            share, (first, *rest) = count / len(faults), words.parts
            is_minor = share < FEW or fault is Fault.WASHOUT
            yield Message(
                str(first).format(f"{count:,} samples ({share:.1%})"),
                *rest,
                weight=Weight.NOTE if is_minor else Weight.CAUTION,
            )


def gap_warnings(well: Well, response: Response) -> Iterator[str]:
    """Name the curves whose gaps cost much of a well that has other logs there."""
    logged = [log for role in ("vp", "density", "porosity") if (log := well.log(role)) is not None]
    lost = gap_codes(well)[np.isnan(response.inv_qp) & np.isfinite(logged).any(axis=0)]
    if np.count_nonzero(lost) > FEW * len(well.depth_m):
        names = [OUTPUTS[mnemonic].label for bit, (mnemonic, _) in GAP_BITS.items() if (lost & bit).any()]
        yield Message(
            f"Gaps cost {np.count_nonzero(lost):,} depths. They lack {', '.join(dict.fromkeys(names))}, "
            "which "
            "can be predicted",
            Flag("--predict-gaps"),
            ".",
            weight=Weight.NOTE,
            remedy=Remedy("Predict in gaps", {"--predict-gaps": "true"}),
        )
