"""The demo's synthetics, its split of the loss in the banded beds, and Qs from its offset VSP."""

import numpy as np

from qdesk.core.settings import Steps
from qdesk.model.demo.builder import Check, DemoBuilder
from qdesk.model.demo.vsp import BANDED_BEDS
from qdesk.workflows.demo.offset_vsp import formation_layers
from qdesk.workflows.modelling.block_bias import BLOCK_BIAS, BlockBiasSettings
from qdesk.workflows.modelling.comparison import COMPARE_Q, ComparisonSettings
from qdesk.workflows.modelling.feasibility import FEASIBILITY, FeasibilitySettings
from qdesk.workflows.modelling.gather_model import GATHER_MODEL, GatherModelSettings
from qdesk.workflows.modelling.reflection_split import REFLECTION_SPLIT, ReflectionSplitSettings
from qdesk.workflows.modelling.sources import MinimumPhase, Ricker
from qdesk.workflows.modelling.vsp_model import VSP_MODEL, VspModelSettings
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.vsp.profile import VSP_Q
from qdesk.workflows.vsp.settings import VspQSettings

_GAS_M = (1400.0, 1600.0)
_CONVERTED = VspQSettings(intervals=(700.0, 1400.0, 1980.0), converted=(1100.0, 1470.0))


def add_modelling(demo: DemoBuilder) -> None:
    well, shots, tops = (demo.file(name).id for name in ("well.las", "check_shots.csv", "tops.csv"))
    _add_offset_vsp(demo)
    gather = GatherModelSettings(
        Steps(0.0, 2400.0, 60.0), wavelet=Ricker(20.0), reflector=_GAS_M[0], dt=4.0, length=2200.0
    )
    layers = demo.file("layers.csv", "Layers", demo.file("well.las"))
    demo.result(GATHER_MODEL, "P-SV gather", gather, layers=layers.id)
    demo.result(VSP_MODEL, "Synthetic VSP", VspModelSettings(wavelet=MinimumPhase(45.0), dt=2.0), well=well)
    blocks = BlockBiasSettings((0.25, 2.0, 5.0, 10.0, 20.0, 50.0), BANDED_BEDS, q=80.0)
    demo.result(BLOCK_BIAS, "Q bias of the banded beds", blocks, well=well)
    gas_arrives = FeasibilitySettings(_GAS_M, q=110.0, changed_q=40.0, wavelet=MinimumPhase(45.0), trials=20)
    demo.result(FEASIBILITY, "Feasibility", gas_arrives, well=well)

    split = demo.result(VSP_Q, "Intrinsic Q", vsp=demo.file("vsp.sgy", "VSP").id, tops=tops, logs=well)
    rows, layering = split.value.rows, split.value.layering
    row = int(np.abs(rows.top_m - BANDED_BEDS.first).argmin())
    true = demo.earth.column().mean_inv_q(rows.top_m, rows.base_m)[row]
    what = f"VSP, {rows.top_m[row]:.0f} to {rows.base_m[row]:.0f} m"
    what += f", total Q {1 / rows.inv_q[row]:.0f} less the layering"
    demo.checks.append(Check(what, true, layering.intrinsic[row], layering.low[row], layering.high[row]))

    primaries = ReflectionSplitSettings(multiples=False)
    line = demo.file("line.sgy", "Line").id
    seismic = demo.result(
        REFLECTION_SPLIT, "Intrinsic Q at the well", primaries, seismic=line, well=well, check_shots=shots
    )
    demo.result(
        COMPARE_Q,
        "Q compared",
        ComparisonSettings(),
        well=demo.project.holding(RockLogs)[0].id,
        vsp=split.id,
        seismic=seismic.id,
        check_shots=shots,
    )


def _add_offset_vsp(demo: DemoBuilder) -> None:
    vsp = demo.file("offset_vsp.sgy", "Offset VSP", demo.file("well.las"))
    shear = demo.result(VSP_Q, "Qp and Qs", _CONVERTED, vsp=vsp.id).value.shear
    layers = formation_layers(demo.earth)
    assert layers.vs_m_s is not None and layers.inv_qs is not None
    ends_m = np.array([shear.top_m, shear.base_m])
    loss_s, time_s = (
        np.diff(layers.integral(each / layers.vs_m_s, ends_m), axis=0)[0]
        for each in (layers.inv_qs, np.ones(len(layers)))
    )
    for row, (top_m, base_m) in enumerate(ends_m.T):
        estimate = shear.inv_q[row], shear.inv_q_low[row], shear.inv_q_high[row]
        demo.checks.append(
            Check(f"Offset VSP, Qs, {top_m:.0f} to {base_m:.0f} m", loss_s[row] / time_s[row], *estimate)
        )
