"""How a zone's patchy loss depends on frequency."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.rock.loss import fraction_of_peak
from qdesk.core.rock.zones import Zone
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.settings import LogsSettings

_MOST_SAMPLES = 2000


def loss_against_frequency(
    logs: RockLogs, settings: LogsSettings, zone: Zone, frequency_hz: Floats
) -> tuple[float, dict[float, Floats]]:
    """The median critical patch size where the zone has patches, and their mean loss for three sizes.

    The sizes are the one in the settings, or else the critical one, and a tenth and ten times that.
    """
    depth_m, patchy, critical_m = logs.well.depth_m, logs.values("INVQPATCH"), logs.values("LCRIT")
    samples = np.flatnonzero(
        (depth_m >= zone.top_m) & (depth_m <= zone.base_m) & (patchy > 0) & (critical_m > 0)
    )
    if len(samples) == 0:
        raise InputError(
            f"There are no patches in {zone.title}. Put in oil or gas, with Sw above the irreducible."
        )
    samples = samples[:: len(samples) // _MOST_SAMPLES + 1]
    peak, critical_m, loss = patchy[samples].astype(float), critical_m[samples].astype(float), settings.loss
    if loss.patch_size is not None:
        peak /= fraction_of_peak(loss.patch_size, critical_m)
    typical_m = float(np.median(critical_m))
    at_frequency_m = critical_m * np.sqrt(loss.frequency / frequency_hz[:, None])
    sizes_m = (factor * (loss.patch_size or typical_m) for factor in (0.1, 1, 10))
    return typical_m, {
        size_m: np.mean(peak * fraction_of_peak(size_m, at_frequency_m), axis=1) for size_m in sizes_m
    }
