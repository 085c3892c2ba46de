"""The traces of the levels as one source would have made them: correlated, and shaped by the monitors."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints, is_live
from qdesk.core.data.seismic import HYDROPHONE_CODE, Geometry, SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.vsp import sweeps
from qdesk.core.vsp.hum import remove_hum
from qdesk.core.vsp.monitors import shape_shots

# SEG-Y's trace codes, the most useful first.
_PILOTS = (6, 21, 20, 19, 18)
"""The sweep, the vibrator's reference, its ground force, baseplate and reaction mass."""
_MONITORS = (10, 9, 5, 20, 19)
"""The far and near field of a gun, an uphole geophone, and a vibrator's ground force and baseplate."""
LEAST_SHOTS_OF_A_REFERENCE = 3


@dataclass(frozen=True, eq=False)
class Records:
    samples: Floats
    axis: SampleAxis
    scale: float
    """Takes `samples` back to the file's amplitudes."""
    source_hz: Floats
    """The dominant frequency of each trace's monitor; NaN where it has none."""
    warnings: tuple[str, ...] = ()
    was_swept: bool = False


@dataclass(frozen=True, eq=False)
class _Auxiliary:
    """One trace a field record, in rising order of record."""

    record: Ints
    samples: Floats
    axis: SampleAxis

    @classmethod
    def of(cls, seismic: Seismic, chosen: Bools) -> "_Auxiliary | None":
        """Traces of one record, such as the hydrophones of a gun array, are summed."""
        samples = seismic.read(np.flatnonzero(chosen))
        live = is_live(samples)
        if not live.any():
            return None
        record, row = np.unique(field_records(seismic.geometry)[chosen][live], return_inverse=True)
        summed = np.zeros((len(record), samples.shape[1]), np.float32)
        np.add.at(summed, row, samples[live] / np.abs(samples).max())
        return cls(record, summed - np.median(summed, axis=1, keepdims=True), seismic.time_axis)

    def rows(self, record: Ints) -> Ints:
        """The row of each record, or of the next that has one."""
        return np.minimum(np.searchsorted(self.record, record), len(self.record) - 1)


def field_records(geometry: Geometry) -> Ints:
    """Zero where the headers hold none."""
    return np.zeros(len(geometry), int) if geometry.shot is None else geometry.shot


def reference_receiver(geometry: Geometry) -> Bools:
    """The traces of a receiver that stays at one depth while the tool moves: a monitor without its code."""
    receivers, record = ~geometry.is_auxiliary, field_records(geometry)
    shots = len(np.unique(record[receivers]))
    if geometry.receiver_depth_m is None or shots < LEAST_SHOTS_OF_A_REFERENCE:
        return np.zeros(len(geometry), bool)
    seen = np.unique(np.c_[geometry.receiver_depth_m, record][receivers], axis=0)
    depth_m, count = np.unique(seen[:, 0], return_counts=True)
    stays = (count >= 0.9 * shots) & (np.median(count) <= 0.4 * shots)
    return receivers & np.isin(geometry.receiver_depth_m, depth_m[stays])


def read_records(seismic: Seismic, traces: Ints, monitor: Seismic | None, use_monitors: bool) -> Records:
    """`monitor` is a file of monitors or pilots, which take the place of the survey's own."""
    samples, axis = seismic.read(traces), seismic.time_axis
    if not samples.any():
        raise InputError("Every trace is dead, so there is no signal to measure.")
    scale = float(max(samples.max(), -samples.min()))
    samples /= scale
    samples -= np.median(samples[:, :: max(1, axis.count // 200)], axis=1, keepdims=True)
    record, (pilots, monitors) = field_records(seismic.geometry)[traces], _auxiliaries(seismic, monitor)
    records = Records(samples, axis, scale, np.full(len(traces), np.nan), _hydrophone_notes(seismic.geometry))
    if pilots is not None and sweeps.needs_correlation(
        samples, pilots.samples, pilots.rows(record), axis.step
    ):
        records = _correlated(records, pilots, record)
        if monitors is not None and sweeps.is_sweep(monitors.samples, monitors.axis.step):
            monitors = _correlated_monitors(monitors, pilots)
    else:
        sweeps.refuse_uncorrelated(samples, axis.step)
    if monitors is None or not use_monitors or sweeps.is_sweep(monitors.samples, monitors.axis.step):
        return records
    if monitor is not None and not np.isin(record, monitors.record).any():
        raise InputError(
            "The monitors",
            Flag("--monitor"),
            f" are of field records {monitors.record[0]} to {monitors.record[-1]}, and the VSP's are "
            f"{record.min()} to {record.max()}. They are matched by that number, in byte 9.",
        )
    return _shaped(records, monitors, record) if np.ptp(record) > 0 else records


def _auxiliaries(seismic: Seismic, monitor: Seismic | None) -> tuple[_Auxiliary | None, _Auxiliary | None]:
    """The pilots and the monitors."""

    def coded(source: Seismic, codes: tuple[int, ...]) -> _Auxiliary | None:
        held = source.geometry.trace_code
        if held is None or (source is seismic and not seismic.geometry.is_auxiliary.any()):
            return None
        return next(filter(None, (_Auxiliary.of(source, held == code) for code in codes)), None)

    pilots, monitors = coded(seismic, _PILOTS), coded(seismic, _MONITORS)
    if monitor is None:
        stays = reference_receiver(seismic.geometry)
        if seismic.geometry.component is not None:
            stays &= seismic.geometry.component == 0
        return pilots, monitors or _Auxiliary.of(seismic, stays)
    given = coded(monitor, _MONITORS + _PILOTS) or _Auxiliary.of(monitor, np.ones(monitor.trace_count, bool))
    if given is None:
        raise InputError("Every trace of the monitors", Flag("--monitor"), " is dead.")
    given_pilots = coded(monitor, _PILOTS)
    if pilots is None and given_pilots is None and sweeps.is_sweep(given.samples, given.axis.step):
        given_pilots = given
    if given_pilots is not None and not np.isclose(given_pilots.axis.step, seismic.dt_s):
        raise InputError("The pilots", Flag("--monitor"), " must have the VSP's sample interval.")
    is_only_pilots = given_pilots is not None and np.array_equal(given_pilots.samples, given.samples)
    return given_pilots or pilots, monitors if is_only_pilots else given


def _correlated(records: Records, pilots: _Auxiliary, record: Ints) -> Records:
    axis, count = records.axis, sweeps.listening_count(pilots.samples, records.axis.count)
    note = Message("The sweeps were correlated with their pilots.", weight=Weight.NOTE)
    return dataclasses.replace(
        records,
        samples=sweeps.correlated(records.samples, pilots.samples, pilots.rows(record), count),
        axis=SampleAxis(axis.start - pilots.axis.start, axis.step, count),
        warnings=(*records.warnings, note),
        was_swept=True,
    )


def _correlated_monitors(monitors: _Auxiliary, pilots: _Auxiliary) -> _Auxiliary:
    """Delayed first, since a ground force correlates to a wavelet about time zero."""
    delay = round(0.3 / monitors.axis.step)
    delayed = np.pad(monitors.samples, ((0, 0), (delay, 0)))
    samples = sweeps.correlated(delayed, pilots.samples, pilots.rows(monitors.record), 3 * delay)
    return dataclasses.replace(monitors, samples=samples)


def _shaped(records: Records, monitors: _Auxiliary, record: Ints) -> Records:
    row = monitors.rows(record)
    row[monitors.record[row] != record] = -1
    pulses, steps_s = (
        remove_hum(monitors.samples, monitors.axis.step)[0],
        (records.axis.step, monitors.axis.step),
    )
    source_hz = np.r_[shape_shots(records.samples, row, pulses, steps_s), np.nan][row]
    known = np.isfinite(source_hz)
    if len(np.unique(record[known])) < 2:
        return records
    warnings = [
        Message(
            f"Each shot was shaped by its monitor. The source varies from {np.nanmin(source_hz):.0f} to "
            f"{np.nanmax(source_hz):.0f} Hz.",
            weight=Weight.NOTE,
        )
    ]
    if len(lacking := np.unique(record[~known])):
        listed = ", ".join(map(str, lacking[:8])) + " and more" * (len(lacking) > 8)
        warnings.append(Message(f"{len(lacking)} shots have no usable monitor. They are records {listed}."))
    return dataclasses.replace(records, source_hz=source_hz, warnings=(*records.warnings, *warnings))


def _hydrophone_notes(geometry: Geometry) -> tuple[str, ...]:
    count = np.sum(geometry.is_auxiliary & (geometry.trace_code == HYDROPHONE_CODE))
    return (Message(f"{count} hydrophone traces are not used.", weight=Weight.NOTE),) if count else ()
