# Written by `python -m qdesk.api.signatures`, from the workflows' declarations.
# ruff: noqa
# fmt: off
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

from qdesk.api.calling import run as run
from qdesk.api.data import Data as Data, Result as Result
from qdesk.api.inputs import read as read
from qdesk.api.traces import Traces as Traces
from qdesk.core.errors import InputError as InputError

_Path: TypeAlias = str | PathLike[str]
_Input: TypeAlias = _Path | Data | Traces | Mapping[str, Any]
__version__: str

def arbitrary_line(seismic: _Input, *, wells: Sequence[_Input] | None = None, through: Sequence[float] = (), output: _Path | None = None, **reading: Any) -> Result:
    """Cut a line out of a cube, through points on the map or through wells.

    Parameters
    ----------
    seismic
        Cube: a stacked cube.
    wells
        Wells: a well.
    through
        X,Y of each corner in turn, in metres; crossline,inline if the cube has no coordinates. Default: the wells.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk arbitrary-line` writes.
    """

def attribute(seismic: _Input, *, horizon: _Input | None = None, name: Literal['iso-frequency', 'centroid', 'peak', 'bandwidth', 'envelope', 'sweetness', 'rgb'], frequency: float | None = None, frequencies: Sequence[float] | None = None, window: float = 96.0, jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Compute a frequency attribute as a volume, or as a table of its values along a horizon.

    Parameters
    ----------
    seismic
        Seismic: seismic traces.
    horizon
        Along horizon: a horizon.
    name
        What is computed. One of iso-frequency, centroid, peak, bandwidth, envelope, sweetness, rgb.
    frequency
        Of the iso-frequency amplitude; automatic is the middle of the survey's spectrum. Unit: Hz. Default: automatic.
    frequencies
        The three frequencies of a blend; automatic spreads them over the survey's spectrum. Unit: Hz. Default: automatic.
    window
        A longer one is sharper in frequency and blurrier in time. Unit: ms.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk attribute` writes.
    """

def block_bias(well: _Input, *, blocks: Sequence[float] = (0.3, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0), receivers: Sequence[float] | None = None, q: float | None = None, wavelet: Literal['ricker', 'ormsby', 'minimum-phase'] = 'minimum-phase', frequency: float = 30.0, corners: Sequence[float] = (5.0, 10.0, 60.0, 80.0), despike: bool = True, overburden: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Measure Q on synthetic VSPs of the logs in ever thicker blocks, to see which beds add loss.

    Parameters
    ----------
    well
        Well: a well.
    blocks
        The thicknesses tried. Unit: m.
    receivers
        The depths of the receivers. Unit: m. Default: over the logs.
    q
        One Q for all the logs, or inf for no loss; by default the well's INVQP, or else an empirical Q log. Default: from the logs.
    wavelet
        The source wavelet. One of ricker, ormsby, minimum-phase.
    frequency
        The frequency at which the wavelet's spectrum peaks. Unit: Hz.
    corners
        The four corners of an Ormsby wavelet. Unit: Hz.
    despike
        Remove spikes of one or two samples from the logs.
    overburden
        The velocity above the logs; by default it rises steadily to that at their top. Unit: m/s. Default: gradient.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk block-bias` writes. Its evidence: thin_layer_log.
    """

def change_section(base: _Input, monitor: _Input, *, horizons: Sequence[_Input] | None = None, above: Sequence[float] | None, average: int | None = None, max_shift: float = 50.0, band: Sequence[float] | None = None, jobs: int | None = None, scheduler: str | None = None, show: Literal['nrms', 'shift', 'tstar', 'difference', 'monitor'] = 'nrms', output: _Path | None = None, **reading: Any) -> Result:
    """Write NRMS, time shift, the change of t*, the difference or the equalised monitor as a volume.

    Parameters
    ----------
    base
        Base survey: a stacked line or cube.
    monitor
        Monitor survey: a stacked line or cube.
    horizons
        Horizons: a horizon.
    above
        FROM,TO: a window over the reservoir, where nothing has changed. With horizons it is counted from the first, so give negative times. Unit: ms.
    average
        Spectra are averaged over this many traces along a line (21), or this many squared in a cube (5). An even number is rounded up. Unit: traces. Default: automatic.
    max_shift
        How far a reflection may have moved; 0 keeps its time. Unit: ms.
    band
        LOW,HIGH. Within it, frequencies are weighted by their signal-to-noise ratio. Unit: Hz. Default: automatic.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    show
        NRMS, the time shift (ms) or the change of t* (ms) in a sliding window; or the traces of the difference or of the equalised monitor. One of nrms, shift, tstar, difference, monitor.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk change-section` writes.
    """

def cmp_q(gathers: _Input, velocity: _Input, *, horizons: Sequence[_Input] | None = None, method: Literal['joint', 'peak-shift'] = 'joint', supergather: int | None = None, step: int | None = None, separation: float | None = None, band: Sequence[float] | None = None, nmo: Literal['applied', 'absent'] | None = None, skip_tuned: bool = False, overburden: bool = False, max_stretch: float = 50.0, source_peak: float | None = None, drop: Sequence[str] = (), keep: Sequence[str] = (), conditioning: bool = True, top_mute: str | None = None, inner_mute: str | None = None, spreading: float | None = None, statics: Literal['apply', 'none'] | None = None, datum: float | None = None, replacement_velocity: float | None = None, trace_edits: bool = True, station_spectra: bool = True, water_depth: float | None = None, kill: Sequence[int] = (), jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Measure interval Q between the reflections of CMP gathers, from their loss with time and offset.

    Parameters
    ----------
    gathers
        Gathers: prestack gathers.
    velocity
        Velocity: velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume).
    horizons
        Horizons: a horizon.
    method
        joint fits whole spectra over time and offset, for any wavelet. peak-shift is the published formula on Pf, for a Ricker wavelet. One of joint, peak-shift.
    supergather
        How many CMPs across are analysed together; an even number is raised by one. Automatic is 5, 3 in 3-D, or more where the fold is low. Unit: CMPs. Default: automatic.
    step
        Automatic is every CMP, up to 2,000 positions. Unit: CMPs. Default: automatic.
    separation
        The least time between the reflectors that are found. Automatic is three periods. Thicker intervals give narrower error bars. Unit: ms. Default: automatic.
    band
        LOW,HIGH. Within it, frequencies are weighted by their signal-to-noise ratio. Unit: Hz. Default: automatic.
    nmo
        Whether the gathers have had NMO applied. If so it is undone with the given velocities, which must be the ones that it used. One of applied, absent. Default: automatic.
    skip_tuned
        Leave out the reflectors flagged as tuned, and join the intervals about them.
    overburden
        Add interval 0, down to the first reflector, from its loss with offset alone.
    max_stretch
        Offsets at which NMO would stretch a reflection by more are not used. Unit: %.
    source_peak
        The Ricker peak frequency of the source, for Pf and peak-shift. Unit: Hz. Default: automatic.
    drop
        Leave out the reflector at CDP:MS, or INLINE:CROSSLINE:MS, as far sideways as it can be followed. Default: none.
    keep
        Use the reflector at CDP:MS, or INLINE:CROSSLINE:MS, even if it is skipped as tuned. Default: none.
    conditioning
        Mute, edit, gain and shift the traces as they are read. Each step acts only where the data need it.
    top_mute
        Direct waves and refractions are zeroed above this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    inner_mute
        Ground roll is zeroed below this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    spreading
        Traces are multiplied by time to this power. Automatic undoes the decay that all frequencies share. Default: automatic.
    statics
        Shift sources and receivers to a flat datum. Automatic does, unless they seem shifted already. One of apply, none. Default: automatic.
    datum
        The elevation of time zero and depth zero after statics. Unit: m. Default: mean elevation.
    replacement_velocity
        The velocity between the ground and the datum. Automatic is that of the first arrivals. Unit: m/s. Default: automatic.
    trace_edits
        Restore spikes, mute clipping, and leave out traces that are far too loud or weak.
    station_spectra
        Take out what is a source's or a receiver's own in the spectrum, so that a weak shot is not a loss.
    water_depth
        Automatic is from the headers or the seabed's reflection; 0 means land. Unit: m. Default: automatic.
    kill
        Traces to leave out, counted from 1 in the file. Default: none.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .csv or .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk cmp-q` writes. Its evidence: events.
    """

def compare_q(well: _Input, *, vsp: _Input | None = None, seismic: _Input | None = None, check_shots: _Input | None = None, intervals: Sequence[float] = (), reference: Literal['logs', 'vsp', 'seismic'] = 'logs', intrinsic: bool = True, at: Sequence[int] = (), output: _Path | None = None, **reading: Any) -> Result:
    """Bring Q from logs, a VSP and surface seismic to the same intervals, with their ratios.

    Parameters
    ----------
    well
        Logs: a well, or its attenuation logs.
    vsp
        Q from a VSP: a VSP's Q (columns top_m, base_m, inv_q).
    seismic
        Q from seismic: a Q result from seismic (columns top_ms, base_ms, inv_q).
    check_shots
        Check shots: check shots (columns depth_m, time_ms).
    intervals
        The depths that bound the intervals. Unit: m. Default: of the coarser source.
    reference
        The source that the others are divided by. One of logs, vsp, seismic.
    intrinsic
        Where a source has been split, compare its intrinsic part, as the logs hold.
    at
        The well's CDP, or its inline and crossline. Default: the well's.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk compare-q` writes. Its evidence: log.
    """

def compensate(seismic: _Input, *, q_model: _Input | None = None, shadows: _Input | None = None, from_horizon: _Input | None = None, velocity: _Input | None = None, qs_model: _Input | None = None, q: float | None = None, q_scale: float = 1.0, mode: Literal['both', 'amplitude', 'phase'] = 'both', max_gain: float = 30.0, gain_from_noise: bool = False, reference: float | None = None, from_time: float | None = None, dispersion: Literal['futterman', 'kjartansson'] = 'futterman', forward: bool = False, qs: float | None = None, wave: Literal['pp', 'ps', 'ss', 'by-component'] | None = None, vp_vs: float = 2.0, nmo: Literal['applied', 'absent'] | None = None, vsp_field: Literal['up', 'down'] = 'up', extend_model: bool = False, resume: bool = True, jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Undo the loss of amplitude and the dispersion that Q has caused.

    Parameters
    ----------
    seismic
        Seismic: seismic traces.
    q_model
        Q model: a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q).
    shadows
        Shadows: the bodies or the outlines of a search for shadows.
    from_horizon
        Start horizon: a horizon.
    velocity
        Velocity: velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume).
    qs_model
        Qs model: a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q).
    q
        One Q for all the data, in place of a Q model; inf changes nothing. Default: model.
    q_scale
        Multiplies every Q, to see what its uncertainty does to the data.
    mode
        What to correct. Phase alone lifts no noise. One of both, amplitude, phase.
    max_gain
        No frequency, and so no noise, is lifted by more than this. Unit: dB.
    gain_from_noise
        Lower the gain limit locally, to where the signal that neighbouring traces share sinks under noise.
    reference
        The frequency whose arrival times are kept. At Nyquist, events move up; at the dominant frequency they stay where they are. Unit: Hz. Default: Nyquist.
    from_time
        Count the loss from this two-way time, or from this far under the start horizon. Unit: ms. Default: zero.
    dispersion
        How velocity depends on frequency. The laws part only where Q is under about 20. One of futterman, kjartansson.
    forward
        Apply the loss, instead of undoing it.
    qs
        One Q for S waves, in place of a Qs model. Default: none.
    wave
        What the traces hold; by-component is PP on the vertical and PS on the horizontals. Automatic is by-component where the headers name components and a Qs is known, PS for other data given a Qs, and otherwise PP. One of pp, ps, ss, by-component. Default: automatic.
    vp_vs
        Shares the time of a converted wave between its legs, unless a table of layers gives Vs.
    nmo
        Whether gathers have had NMO applied. Finding out, and allowing for it, needs velocities. One of applied, absent. Default: automatic.
    vsp_field
        What follows the first break of a VSP: reflections from below (also for the total field), or downgoing multiples. One of up, down.
    extend_model
        Where the Q model or the start horizon does not cover the data, use its nearest edge.
    resume
        Go on from where the same job was interrupted, if it was.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk compensate` writes.
    """

def compensation_gain(seismic: _Input, *, q_model: _Input | None = None, shadows: _Input | None = None, from_horizon: _Input | None = None, velocity: _Input | None = None, qs_model: _Input | None = None, q: float | None = None, q_scale: float = 1.0, mode: Literal['both', 'amplitude', 'phase'] = 'both', max_gain: float = 30.0, gain_from_noise: bool = False, reference: float | None = None, from_time: float | None = None, dispersion: Literal['futterman', 'kjartansson'] = 'futterman', forward: bool = False, qs: float | None = None, wave: Literal['pp', 'ps', 'ss', 'by-component'] | None = None, vp_vs: float = 2.0, nmo: Literal['applied', 'absent'] | None = None, vsp_field: Literal['up', 'down'] = 'up', extend_model: bool = False, resume: bool = True, jobs: int | None = None, scheduler: str | None = None, frequency: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Write the gain in dB that a compensation would apply at one frequency.

    Parameters
    ----------
    seismic
        Seismic: seismic traces.
    q_model
        Q model: a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q).
    shadows
        Shadows: the bodies or the outlines of a search for shadows.
    from_horizon
        Start horizon: a horizon.
    velocity
        Velocity: velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume).
    qs_model
        Qs model: a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q).
    q
        One Q for all the data, in place of a Q model; inf changes nothing. Default: model.
    q_scale
        Multiplies every Q, to see what its uncertainty does to the data.
    mode
        What to correct. Phase alone lifts no noise. One of both, amplitude, phase.
    max_gain
        No frequency, and so no noise, is lifted by more than this. Unit: dB.
    gain_from_noise
        Lower the gain limit locally, to where the signal that neighbouring traces share sinks under noise.
    reference
        The frequency whose arrival times are kept. At Nyquist, events move up; at the dominant frequency they stay where they are. Unit: Hz. Default: Nyquist.
    from_time
        Count the loss from this two-way time, or from this far under the start horizon. Unit: ms. Default: zero.
    dispersion
        How velocity depends on frequency. The laws part only where Q is under about 20. One of futterman, kjartansson.
    forward
        Apply the loss, instead of undoing it.
    qs
        One Q for S waves, in place of a Qs model. Default: none.
    wave
        What the traces hold; by-component is PP on the vertical and PS on the horizontals. Automatic is by-component where the headers name components and a Qs is known, PS for other data given a Qs, and otherwise PP. One of pp, ps, ss, by-component. Default: automatic.
    vp_vs
        Shares the time of a converted wave between its legs, unless a table of layers gives Vs.
    nmo
        Whether gathers have had NMO applied. Finding out, and allowing for it, needs velocities. One of applied, absent. Default: automatic.
    vsp_field
        What follows the first break of a VSP: reflections from below (also for the total field), or downgoing multiples. One of up, down.
    extend_model
        Where the Q model or the start horizon does not cover the data, use its nearest edge.
    resume
        Go on from where the same job was interrupted, if it was.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    frequency
        The frequency whose gain is given; by default the centroid of the data's spectrum. Unit: Hz. Default: automatic.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk compensation-gain` writes.
    """

def condition(gathers: _Input, *, conditioning: bool = True, top_mute: str | None = None, inner_mute: str | None = None, spreading: float | None = None, statics: Literal['apply', 'none'] | None = None, datum: float | None = None, replacement_velocity: float | None = None, trace_edits: bool = True, station_spectra: bool = True, water_depth: float | None = None, kill: Sequence[int] = (), nmo: Literal['applied', 'absent'] | None = None, jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Mute, edit, gain and shift raw gathers, and take out the spectra of their sources and receivers.

    Parameters
    ----------
    gathers
        Gathers: prestack gathers.
    conditioning
        Mute, edit, gain and shift the traces as they are read. Each step acts only where the data need it.
    top_mute
        Direct waves and refractions are zeroed above this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    inner_mute
        Ground roll is zeroed below this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    spreading
        Traces are multiplied by time to this power. Automatic undoes the decay that all frequencies share. Default: automatic.
    statics
        Shift sources and receivers to a flat datum. Automatic does, unless they seem shifted already. One of apply, none. Default: automatic.
    datum
        The elevation of time zero and depth zero after statics. Unit: m. Default: mean elevation.
    replacement_velocity
        The velocity between the ground and the datum. Automatic is that of the first arrivals. Unit: m/s. Default: automatic.
    trace_edits
        Restore spikes, mute clipping, and leave out traces that are far too loud or weak.
    station_spectra
        Take out what is a source's or a receiver's own in the spectrum, so that a weak shot is not a loss.
    water_depth
        Automatic is from the headers or the seabed's reflection; 0 means land. Unit: m. Default: automatic.
    kill
        Traces to leave out, counted from 1 in the file. Default: none.
    nmo
        Whether the gathers have had NMO applied. If so it is undone with the given velocities, which must be the ones that it used. One of applied, absent. Default: automatic.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk condition` writes.
    """

def depth_q(vsp: _Input, *, first_breaks: _Input | None = None, deviation: _Input | None = None, monitor: _Input | None = None, method: Literal['spectral-ratio', 'centroid-shift', 'sfvqm', 'peak-shift', 'dominant-frequency', 'analytic-signal', 'rise-time', 'wavelet-modelling'] = 'spectral-ratio', robust_line: bool = False, peak_from: Literal['autocorrelation', 'spectrum'] = 'autocorrelation', source_peak: float | None = None, rise_constant: float = 0.5, depths: Sequence[float] | None = None, band: Sequence[float] | None = None, uncorrected: bool = False, gauge_length: float | None = None, window: float | None = None, separation: Literal['median', 'fk', 'none'] = 'median', separation_levels: int | None = None, remove_hum: bool = True, remove_tube_waves: bool = True, use_monitors: bool = True, rotate: bool = True, reject_bad_levels: bool = True, exclude: Sequence[float] = (), include: Sequence[float] = (), header_picks: bool = False, times_from: Literal['auto', 'onset', 'lobe'] = 'auto', source_offset: float | None = None, source_azimuth: float | None = None, shot: int | None = None, spreading: Literal['auto', 'distance', 'layered', 'none'] = 'auto', transmission: Literal['auto', 'velocity', 'gardner', 'none'] = 'auto', output: _Path | None = None, **reading: Any) -> Result:
    """Measure one Q between two depths of a VSP.

    Parameters
    ----------
    vsp
        VSP: a VSP.
    first_breaks
        First breaks: first breaks (columns depth_m, first_break_ms).
    deviation
        Deviation: a deviation survey (columns depth_m, tvd_m).
    monitor
        Source monitors: monitor or pilot traces.
    method
        How the loss between two arrivals is measured. One of spectral-ratio, centroid-shift, sfvqm, peak-shift, dominant-frequency, analytic-signal, rise-time, wavelet-modelling.
    robust_line
        Limit the influence of spectral notches on the fitted line.
    peak_from
        The autocorrelation's main lobe is steadier on flat or notched spectra than their maximum. One of autocorrelation, spectrum.
    source_peak
        The peak frequency of the source wavelet. Unit: Hz. Default: automatic.
    rise_constant
        C in the closed form; the bias correction replaces it with the wavelet's own.
    depths
        UPPER,LOWER; by default, near the ends of the good levels. Unit: m. Default: automatic.
    band
        LOW,HIGH; by default, where both arrivals are above their noise. Unit: Hz. Default: automatic.
    uncorrected
        Use the method's published formula, without the correction for the wavelet's shape.
    gauge_length
        The length of fibre over which each channel measures strain; 0 for geophones. Unit: m. Default: from the file.
    window
        The length of the window about each arrival; by default four dominant periods. Unit: ms. Default: automatic.
    separation
        How the upgoing waves are found before they are subtracted. One of median, fk, none.
    separation_levels
        The number of levels that the median filter spans. Default: automatic.
    remove_hum
        Subtract 50 or 60 Hz mains hum and its harmonics.
    remove_tube_waves
        Subtract waves that run at the speed of the well's fluid.
    use_monitors
        Give every shot the mean wavelet of the source monitors.
    rotate
        Turn three components towards the direct wave.
    reject_bad_levels
        Leave out levels that are noisy, clipped, ringing or unlike their neighbours.
    exclude
        Depths of further levels to leave out. Unit: m. Default: none.
    include
        Depths of levels to keep although they look bad. Unit: m. Default: none.
    header_picks
        Use the file's first breaks, and not the picker's.
    times_from
        A causal wavelet arrives at its onset, and one of zero phase at its main lobe. One of auto, onset, lobe.
    source_offset
        The distance from the wellhead to the source. Unit: m. Default: from headers.
    source_azimuth
        The direction from the wellhead to the source, clockwise from north; matters in a deviated well. Unit: degrees. Default: from headers.
    shot
        Use only this field record of a walkaway. Default: nearest.
    spreading
        The geometrical spreading to undo: 1/distance, 1/v²t for layers, or whichever fits the amplitudes. Only the analytic signal needs it. One of auto, distance, layered, none.
    transmission
        The amplitude change with impedance to undo: from velocity alone, with Gardner's density, or whichever fits. One of auto, velocity, gardner, none.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk depth-q` writes. Its evidence: spectra.
    """

def export(values: _Input, *, seismic: _Input | None = None, map: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Write a horizon or a map as XYZ, ZMAP+, Irap or Charisma, by the suffix of the output.

    Parameters
    ----------
    values
        Horizon or map: a map, a horizon, or a result or table with a value at each place.
    seismic
        Seismic: a stacked line or cube.
    map
        A column, such as inv_q; with an interval's number, inv_q:2. Automatic takes the main one. Default: automatic.
    output
        Also write the result to this file: .csv or .xyz or .zmap or .irap or .gri or .charisma.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk export` writes.
    """

def feasibility(well: _Input, *, zone: Sequence[float] | None = None, q: float | None = None, changed_q: float | None = None, noise: float = 2.0, wavelet: Literal['ricker', 'ormsby', 'minimum-phase'] = 'ricker', frequency: float = 30.0, corners: Sequence[float] = (5.0, 10.0, 60.0, 80.0), band: Sequence[float] | None = None, receivers: Sequence[float] | None = None, trials: int = 40, despike: bool = True, overburden: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Test on noisy synthetic VSPs whether a change of Q in a zone of this well could be detected.

    Parameters
    ----------
    well
        Well: a well.
    zone
        The top and base of the rock whose Q changes. Unit: m. Default: mid-well.
    q
        One Q for all the logs, or inf for no loss; by default the well's INVQP, or else an empirical Q log. Default: from the logs.
    changed_q
        The zone's Q after the change. Default: half.
    noise
        The RMS of white noise, as a share of the arrival's peak at the base of the zone. Unit: %.
    wavelet
        The source wavelet. One of ricker, ormsby, minimum-phase.
    frequency
        The frequency at which the wavelet's spectrum peaks. Unit: Hz.
    corners
        The four corners of an Ormsby wavelet. Unit: Hz.
    band
        The frequencies used. Unit: Hz. Default: automatic.
    receivers
        The depths of the receivers. Unit: m. Default: about the zone.
    trials
        How many noisy surveys are measured, before and after.
    despike
        Remove spikes of one or two samples from the logs.
    overburden
        The velocity above the logs; by default it rises steadily to that at their top. Unit: m/s. Default: gradient.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk feasibility` writes. Its evidence: trials.
    """

def fluid_call(q: _Input, *, logs: _Input | None = None, background: float | None = None, patch_spread: float = 5.0, net: float | None = None, porosity: float | None = None, k_dry: float | None = None, g_dry: float | None = None, k_mineral: float | None = None, swirr: float | None = None, k_brine: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Give the probabilities of brine, oil and gas for each interval of a VSP's Q, or for each shadow.

    Parameters
    ----------
    q
        Measured Q: a measured Q with its 95% interval: a VSP's Q or shadows (columns inv_q, inv_q_low, inv_q_high).
    logs
        Logs: a well, or its attenuation logs.
    background
        The likeliest loss of an interval full of brine, which may be 2.7 times more or less. Automatic follows the VSP's other intervals, or is 0.0125. Default: automatic.
    patch_spread
        Patches may be up to this many times larger or smaller than those that lose most.
    net
        The share of the interval that is reservoir; automatic is the well's, or else 1. Default: automatic.
    porosity
        Of the reservoir, as a fraction; automatic is the well's. Default: automatic.
    k_dry
        Bulk modulus of the dry rock; automatic is the well's. Unit: GPa. Default: automatic.
    g_dry
        Shear modulus of the dry rock; automatic is the well's. Unit: GPa. Default: automatic.
    k_mineral
        Bulk modulus of the solid; automatic is the well's. Unit: GPa. Default: automatic.
    swirr
        Water that cannot move; automatic is the well's. Default: automatic.
    k_brine
        Bulk modulus of the brine; automatic is the well's. Unit: GPa. Default: automatic.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk fluid-call` writes. Its evidence: calibration.
    """

def gather_model(layers: _Input, *, data: _Input | None = None, offsets: Sequence[float] = (0.0, 2000.0, 50.0), waves: Sequence[str] = ('PP', 'PS'), component: Literal['vertical', 'radial', 'both'] = 'vertical', wavelet: Literal['ricker', 'ormsby', 'minimum-phase', 'data'] = 'ricker', frequency: float = 30.0, corners: Sequence[float] = (5.0, 10.0, 60.0, 80.0), reflector: float | None = None, multiples: bool = True, free_surface: bool = False, lossless: bool = False, dt: float = 2.0, length: float | None = None, block: float = 25.0, reference: float | None = None, despike: bool = True, overburden: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Model a two-component gather with converted waves, multiples, and Qp and Qs in each layer.

    Parameters
    ----------
    layers
        Layers: a table of layers (columns thickness_m, vp_m_s, vs_m_s, density_kg_m3, qp, qs) or a well.
    data
        Field traces: seismic traces.
    offsets
        The distances from the source. Unit: m.
    waves
        Any of PP, PS, SP and SS: the wave sent, then the wave recorded.
    component
        The motion that the SEG-Y file holds. One of vertical, radial, both.
    wavelet
        The source wavelet. One of ricker, ormsby, minimum-phase, data.
    frequency
        The frequency at which the wavelet's spectrum peaks. Unit: Hz.
    corners
        The four corners of an Ormsby wavelet. Unit: Hz.
    reflector
        The depth of the interface whose amplitude against offset is given. Unit: m. Default: strongest.
    multiples
        Model the multiples between interfaces.
    free_surface
        Model the surface's reflections and multiples.
    lossless
        Model with infinite Qp and Qs.
    dt
        The synthetic's sample interval. Unit: ms.
    length
        The length of the record; by default it holds the deepest reflection. Unit: ms. Default: automatic.
    block
        The thickness of the Backus blocks made from a well. Unit: m.
    reference
        Where the velocities hold: by default the wavelet's dominant frequency, or 12.5 kHz for logs. Unit: Hz. Default: automatic.
    despike
        Remove spikes of one or two samples from the logs.
    overburden
        The velocity above the logs; by default it rises steadily to that at their top. Unit: m/s. Default: gradient.
    output
        Also write the result to this file: .sgy or .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk gather-model` writes. Its evidence: amplitudes, layers.
    """

def horizon_map(seismic: _Input, horizon: _Input, *, base: _Input | None = None, name: Literal['amplitude', 'rms', 'isochron', 'iso-frequency', 'centroid', 'peak', 'bandwidth', 'envelope', 'sweetness'] = 'amplitude', window: Sequence[float] | None = None, frequency: float = 30.0, jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Amplitude, RMS, isochron or an attribute, along a horizon or between two.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    horizon
        Horizon: a horizon.
    base
        Base: a horizon.
    name
        Over an interval, amplitude is that of the strongest peak or trough, and an attribute is its mean. One of amplitude, rms, isochron, iso-frequency, centroid, peak, bandwidth, envelope, sweetness.
    window
        From so far below the horizon, to so far below it or the base; negative is above. Automatic is the horizons themselves, or −12,12 for the RMS along one. Unit: ms. Default: automatic.
    frequency
        Of the iso-frequency amplitude. Unit: Hz.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .csv or .xyz or .zmap or .irap or .gri or .charisma.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk horizon-map` writes.
    """

def logs(well: _Input, *, tops: _Input | None = None, fluid: Literal['logged', 'brine', 'oil', 'gas'] = 'logged', sw: float | None = None, swirr: float | None = None, in_place: Literal['auto', 'oil', 'gas'] = 'auto', porosity: float | None = None, predict_gaps: bool = False, classify: bool = False, spread: float = 0.1, clay_cutoff: float = 0.4, porosity_cutoff: float = 0.06, washout: float = 50.0, permeability: float | None = None, substitution: Literal['auto', 'gassmann', 'vp-only'] = 'auto', zones: Sequence[str] = (), polygons: Sequence[str] = (), sw_from: Literal['log', 'archie', 'simandoux'] = 'log', rw: float | None = None, wet: Sequence[float] | None = None, a: float = 1.0, m: float = 2.0, n: float = 2.0, r_shale: float | None = None, rw_depth: float | None = None, wet_above: float | None = None, k_grain: float = 37.0, g_grain: float = 44.0, rho_grain: float = 2650.0, k_clay: float = 21.0, g_clay: float = 7.0, rho_clay: float | None = None, consolidation: float = 4.4, gamma_range: Sequence[float] | None = None, lithology: Literal['auto', 'sand', 'shale', 'limestone', 'dolomite'] = 'auto', k_brine: float | None = None, k_oil: float | None = None, k_gas: float | None = None, k_hydrocarbon: float | None = None, rho_brine: float | None = None, rho_oil: float | None = None, rho_gas: float | None = None, pressure: float | None = None, temperature: float | None = None, salinity: float = 50000.0, api: float = 32.0, gas_oil_ratio: float = 0.0, gas_gravity: float = 0.6, background: float = 0.01, window: float = 15.0, frequency: float = 30.0, patch_size: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Model 1/Qp, 1/Qs and the elastic logs of a well, as logged or with another fluid.

    Parameters
    ----------
    well
        Well: a well.
    tops
        Tops: formation tops (columns name, depth_m).
    fluid
        The fluid to put in reservoir rock wherever no zone names one. One of logged, brine, oil, gas.
    sw
        Sw after substitution, never below the irreducible; automatic is 0.5 with oil or gas. Default: automatic.
    swirr
        Water that cannot move; automatic is Timur's from permeability, or else 0.1. Default: automatic.
    in_place
        What fills the pores where the well's own Sw is below 1; auto judges by density and neutron. One of auto, oil, gas.
    porosity
        One porosity for the whole well, in place of its curves. Default: automatic.
    predict_gaps
        Where a curve is null, predict it as if the well lacked it; the curve PREDICTED marks those depths.
    classify
        Add the probability of brine, oil and gas at each depth, by the modelled logs.
    spread
        Relative standard deviation of porosity and moduli, for the probabilities.
    clay_cutoff
        Rock with more clay is no reservoir, and gets no oil or gas.
    porosity_cutoff
        Rock with less porosity is no reservoir, and gets no oil or gas.
    washout
        Where the caliper exceeds the bit size by this much, the logs are not used; inf uses them all. Unit: mm.
    permeability
        One permeability for the whole well, in place of its curve. Unit: mD. Default: automatic.
    substitution
        Gassmann's equation or its Vp-only form; auto takes Vp-only where there is Vp but no Vs. One of auto, gassmann, vp-only.
    zones
        Zones as TOP:BASE:FLUID:SW, separated by commas; TOP and BASE are metres, or names of tops. FLUID may be or include a lithology: limestone, gas+dolomite. Default: none.
    polygons
        Crossplot polygons as FLUID:XCURVE:YCURVE:X1:Y1:X2:Y2:X3:Y3…, separated by commas; they make the curve CLASS. Default: none.
    sw_from
        The well's own saturation curve (or brine, if it has none), or an equation on its deep resistivity. One of log, archie, simandoux.
    rw
        Resistivity of the formation water; automatic fits it to the wet zone, or to the most conductive clean rock. Unit: ohm.m. Default: automatic.
    wet
        Top and base of rock known to hold water, to which Rw is fitted. Unit: m. Default: none.
    a
        Archie's a.
    m
        Archie's m.
    n
        Archie's n.
    r_shale
        For Simandoux's equation; automatic is the median of the well's most clay-rich shale. Unit: ohm.m. Default: automatic.
    rw_depth
        Where Rw holds; elsewhere it follows a gradient of 25 °C a km. Without it, a typed Rw holds at all depths. Unit: m. Default: automatic.
    wet_above
        A higher Sw is taken as 1. Automatic is the scatter of wet rock about a fitted line, and 1 with a typed Rw. Default: automatic.
    k_grain
        Bulk modulus of the grains: quartz 37, calcite 77, dolomite 95. Unit: GPa.
    g_grain
        Shear modulus of the grains: quartz 44, calcite 32, dolomite 45. Unit: GPa.
    rho_grain
        Density of the grains: quartz 2650, calcite 2710, dolomite 2870. Unit: kg/m³.
    k_clay
        Bulk modulus of the clay. Unit: GPa.
    g_clay
        Shear modulus of the clay. Unit: GPa.
    rho_clay
        Density of the clay; automatic is 2600, or more if the shales need it. Unit: kg/m³. Default: automatic.
    consolidation
        Pride and Lee's α, for wells with no sonic: about 2 for cemented rock and 20 for loose sand.
    gamma_range
        Gamma of clean sand and of shale; giving them overrides the well's own clay curve. Unit: gAPI. Default: automatic.
    lithology
        The rock wherever no zone names one. The grain below is that of sand and shale; typing one stops the guess. One of auto, sand, shale, limestone, dolomite.
    k_brine
        Bulk modulus of brine; automatic is 2.54. Unit: GPa. Default: automatic.
    k_oil
        Bulk modulus of oil; automatic is 1.41. Unit: GPa. Default: automatic.
    k_gas
        Bulk modulus of gas; automatic is 0.08. Unit: GPa. Default: automatic.
    k_hydrocarbon
        Bulk modulus of the oil or gas put in as the fluid, or else of the one in place. Unit: GPa. Default: automatic.
    rho_brine
        Density of brine; automatic is 1040. Unit: kg/m³. Default: automatic.
    rho_oil
        Density of oil; automatic is 824. Unit: kg/m³. Default: automatic.
    rho_gas
        Density of gas; automatic is 200. Unit: kg/m³. Default: automatic.
    pressure
        With a temperature, makes the automatic fluid properties those of Batzle and Wang. Unit: MPa. Default: none.
    temperature
        With a pressure, makes the automatic fluid properties those of Batzle and Wang. Unit: °C. Default: none.
    salinity
        Sodium chloride in the brine, by weight. Unit: ppm.
    api
        API gravity of the oil. Unit: °API.
    gas_oil_ratio
        Gas dissolved in the oil; 0 is dead oil. Unit: L/L.
    gas_gravity
        Density of the gas over that of air.
    background
        P-wave loss of the brine-filled rock from other causes.
    window
        Depth over which beds exchange fluid. Unit: m.
    frequency
        Frequency of the critical patch size and the patchy loss. Unit: Hz.
    patch_size
        Size of the brine patches; the critical size gives the greatest loss. Unit: m. Default: critical.
    output
        Also write the result to this file: .las or .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk logs` writes. Its evidence: pay, fluids.
    """

def map_crossplot(x: _Input, y: _Input, *, x_map: str | None = None, y_map: str | None = None, lasso: Sequence[float] = (), output: _Path | None = None, **reading: Any) -> Result:
    """Plot one map against another, and say whether they go together by more than chance.

    Parameters
    ----------
    x
        Across: a map, a horizon, or a result or table with a value at each place.
    y
        Up: a map, a horizon, or a result or table with a value at each place.
    x_map
        A column, such as inv_q; with an interval's number, inv_q:2. Automatic takes the main one. Default: automatic.
    y_map
        A column, such as inv_q; with an interval's number, inv_q:2. Automatic takes the main one. Default: automatic.
    lasso
        The corners of an outline on the crossplot, as X,Y,X,Y…; the places inside it are marked. Default: none.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk map-crossplot` writes.
    """

def mechanisms(*, logs: _Input | None = None, depths: Sequence[float] | None = None, fluid: Literal['oil', 'gas'] = 'gas', sw: float = 0.8, frequency: float = 30.0, permeability: float = 100.0, patch_size: float | None = None, tortuosity: float | None = None, crack_share: float = 0.2, crack_aspect: float = 0.001, porosity: float | None = None, k_dry: float | None = None, g_dry: float | None = None, k_mineral: float | None = None, swirr: float | None = None, k_brine: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Model 1/Q and velocity against frequency and saturation, for White's patches, Biot flow and squirt flow.

    Parameters
    ----------
    logs
        Logs: a well, or its attenuation logs.
    depths
        Top and base of the well's reservoir rock. Unit: m. Default: all.
    fluid
        What shares the pores with brine. One of oil, gas.
    sw
        For the curves against frequency.
    frequency
        For the curves against saturation. Unit: Hz.
    permeability
        Of the rock. Unit: mD.
    patch_size
        Half the distance between White's patches; automatic is the size that loses most at this frequency. Unit: m. Default: automatic.
    tortuosity
        For Biot flow; automatic is (1 + 1/porosity) / 2. Default: automatic.
    crack_share
        For squirt flow: the share of the frame's softness that cracks give.
    crack_aspect
        For squirt flow: a crack's thickness over its width.
    porosity
        Of the reservoir, as a fraction; automatic is the well's. Default: automatic.
    k_dry
        Bulk modulus of the dry rock; automatic is the well's. Unit: GPa. Default: automatic.
    g_dry
        Shear modulus of the dry rock; automatic is the well's. Unit: GPa. Default: automatic.
    k_mineral
        Bulk modulus of the solid; automatic is the well's. Unit: GPa. Default: automatic.
    swirr
        Water that cannot move; automatic is the well's. Default: automatic.
    k_brine
        Bulk modulus of the brine; automatic is the well's. Unit: GPa. Default: automatic.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk mechanisms` writes. Its evidence: frequency, saturation.
    """

def migrate(gathers: _Input, velocity: _Input, *, q_model: _Input | None = None, max_depth: float | None = None, depth_step: float | None = None, aperture: float | None = None, max_gain: float = 40.0, mode: Literal['both', 'amplitude', 'phase'] = 'both', compare: bool = False, reference: float | None = None, max_dip: float = 70.0, max_angle: float = 50.0, anti_alias: float = 1.0, max_frequency: float | None = None, time_power: float = 0.0, offset_classes: int | None = None, gather_step: int | None = None, table_step: float | None = None, cmp_spacing: float | None = None, nmo: Literal['applied', 'absent'] | None = None, conditioning: bool = True, top_mute: str | None = None, inner_mute: str | None = None, spreading: float | None = None, statics: Literal['apply', 'none'] | None = None, datum: float | None = None, replacement_velocity: float | None = None, trace_edits: bool = True, station_spectra: bool = True, water_depth: float | None = None, kill: Sequence[int] = (), jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, image_gathers: _Path | None = None, **reading: Any) -> Result:
    """Kirchhoff prestack depth migration, compensated along each path where a Q model is given.

    Parameters
    ----------
    gathers
        Gathers: prestack gathers.
    velocity
        Velocity: velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume).
    q_model
        Q model: a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q).
    max_depth
        The depth of the image. Unit: m. Default: record's end.
    depth_step
        Automatic keeps the highest frequency at the lowest velocity. Unit: m. Default: automatic.
    aperture
        How far each trace spreads from its midpoint. Automatic is 0.6 of the image's depth. Unit: m. Default: automatic.
    max_gain
        The most that compensation raises any frequency. Unit: dB.
    mode
        Which effects of Q are undone. One of both, amplitude, phase.
    compare
        With a Q model, make the uncompensated image too. The command writes it as IMAGE-without-q.sgy.
    reference
        The frequency that travels at the model's velocity. Unit: Hz. Default: Nyquist.
    max_dip
        The steepest reflector that is imaged. Unit: °.
    max_angle
        Reflections at a wider angle of incidence are muted, for their stretch. Unit: °.
    anti_alias
        The length of the filter, in time steps between neighbouring CMPs. 0 is none.
    max_frequency
        Automatic is a little above where the signal sinks into the noise. Unit: Hz. Default: automatic.
    time_power
        Above 0, the same as removing spreading.
    offset_classes
        The traces of each image gather. Automatic is the fold, up to 24. Default: automatic.
    gather_step
        The distance between image gathers. Automatic keeps them under 20 MB. Unit: CMPs. Default: automatic.
    table_step
        The grid of the travel-time and t* tables. Automatic is five depth steps; in 3-D, ten or more. Unit: m. Default: automatic.
    cmp_spacing
        The distance from one CDP number to the next, in place of the coordinates. Unit: m. Default: from the headers.
    nmo
        Whether the gathers have had NMO applied. If so it is undone with the given velocities, which must be the ones that it used. One of applied, absent. Default: automatic.
    conditioning
        Mute, edit, gain and shift the traces as they are read. Each step acts only where the data need it.
    top_mute
        Direct waves and refractions are zeroed above this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    inner_mute
        Ground roll is zeroed below this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    spreading
        Traces are multiplied by time to this power. Automatic undoes the decay that all frequencies share. Default: automatic.
    statics
        Shift sources and receivers to a flat datum. Automatic does, unless they seem shifted already. One of apply, none. Default: automatic.
    datum
        The elevation of time zero and depth zero after statics. Unit: m. Default: mean elevation.
    replacement_velocity
        The velocity between the ground and the datum. Automatic is that of the first arrivals. Unit: m/s. Default: automatic.
    trace_edits
        Restore spikes, mute clipping, and leave out traces that are far too loud or weak.
    station_spectra
        Take out what is a source's or a receiver's own in the spectrum, so that a weak shot is not a loss.
    water_depth
        Automatic is from the headers or the seabed's reflection; 0 means land. Unit: m. Default: automatic.
    kill
        Traces to leave out, counted from 1 in the file. Default: none.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .sgy.
    image_gathers
        Also write the common-image gathers.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk migrate` writes.
    """

def pick_velocity(gathers: _Input, *, slowest: float = 1300.0, fastest: float = 4500.0, supergather: int | None = None, cmp: Sequence[str] = (), step: int | None = None, conditioning: bool = True, top_mute: str | None = None, inner_mute: str | None = None, spreading: float | None = None, statics: Literal['apply', 'none'] | None = None, datum: float | None = None, replacement_velocity: float | None = None, trace_edits: bool = True, station_spectra: bool = True, water_depth: float | None = None, kill: Sequence[int] = (), jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Pick RMS velocities on the semblance of supergathers.

    Parameters
    ----------
    gathers
        Gathers: prestack gathers.
    slowest
        The first velocity tried. Unit: m/s.
    fastest
        The last velocity tried. Unit: m/s.
    supergather
        How many CMPs across are analysed together; an even number is raised by one. Automatic is 5, 3 in 3-D, or more where the fold is low. Unit: CMPs. Default: automatic.
    cmp
        Pick at these: a CDP number, or INLINE:CROSSLINE. Default: along the survey.
    step
        Automatic is 40 CMPs, or more for over 100 places. Unit: CMPs. Default: automatic.
    conditioning
        Mute, edit, gain and shift the traces as they are read. Each step acts only where the data need it.
    top_mute
        Direct waves and refractions are zeroed above this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    inner_mute
        Ground roll is zeroed below this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    spreading
        Traces are multiplied by time to this power. Automatic undoes the decay that all frequencies share. Default: automatic.
    statics
        Shift sources and receivers to a flat datum. Automatic does, unless they seem shifted already. One of apply, none. Default: automatic.
    datum
        The elevation of time zero and depth zero after statics. Unit: m. Default: mean elevation.
    replacement_velocity
        The velocity between the ground and the datum. Automatic is that of the first arrivals. Unit: m/s. Default: automatic.
    trace_edits
        Restore spikes, mute clipping, and leave out traces that are far too loud or weak.
    station_spectra
        Take out what is a source's or a receiver's own in the spectrum, so that a weak shot is not a loss.
    water_depth
        Automatic is from the headers or the seabed's reflection; 0 means land. Unit: m. Default: automatic.
    kill
        Traces to leave out, counted from 1 in the file. Default: none.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk pick-velocity` writes.
    """

def plant(seismic: _Input, *, velocity: _Input | None = None, at: Sequence[float], width: float, thickness: float, q: float, jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Put a body of known Q into real data, to see whether it is found.

    Parameters
    ----------
    seismic
        Seismic: a line, a cube or gathers.
    velocity
        Velocity: velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume).
    at
        The middle of the body's top: CDP,MS, or INLINE,CROSSLINE,MS in a cube.
    width
        The width at half of the full loss; in a cube, the diameter of a disc. Unit: traces.
    thickness
        In two-way time. Unit: ms.
    q
        Its loss adds to the rock's own: the excess t* is the thickness over Q.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk plant` writes.
    """

def plant_test(seismic: _Input, *, horizon: _Input | None = None, at: Sequence[float], width: float, thickness: float, q: float, window: float | None = None, jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Plant a body of known Q in a line or cube, search for shadows, and say whether it is found.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    horizon
        Follow horizon: a horizon.
    at
        The middle of the body's top: CDP,MS, or INLINE,CROSSLINE,MS in a cube.
    width
        The width at half of the full loss; in a cube, the diameter of a disc. Unit: traces.
    thickness
        In two-way time. Unit: ms.
    q
        Its loss adds to the rock's own: the excess t* is the thickness over Q.
    window
        The length of the windows whose spectra are compared; automatic is about six periods. Unit: ms. Default: automatic.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk plant-test` writes. Its evidence: shadows.
    """

def q_model(*, from_: _Input | None = None, horizons: Sequence[_Input] | None = None, seismic: _Input | None = None, shadows: _Input | None = None, q: Sequence[float] = (), tops: Sequence[float] = (), smooth_time: float = 0.0, smooth_traces: float = 0.0, output: _Path | None = None, **reading: Any) -> Result:
    """Make a Q model from typed layers, from horizons or from any Q result, and smooth it.

    Parameters
    ----------
    from_
        Q result: a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q).
    horizons
        Horizons: a horizon.
    seismic
        Seismic: seismic traces.
    shadows
        Shadows: the bodies or the outlines of a search for shadows.
    q
        The Q of each layer, from the top down; inf is lossless, as water is. Horizons bound one more layer than their number. Default: from the result.
    tops
        The two-way time at which each layer starts. Unit: ms. Default: the horizons.
    smooth_time
        The length of a running mean of 1/Q. Unit: ms.
    smooth_traces
        How many positions 1/Q is averaged over.
    output
        Also write the result to this file: .csv or .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk q-model` writes.
    """

def reflection_split(seismic: _Input, logs: _Input, *, horizons: Sequence[_Input] | None = None, check_shots: _Input | None = None, times: Sequence[float] = (), method: Literal['spectral-ratio', 'centroid-shift', 'sfvqm', 'peak-shift', 'dominant-frequency'] = 'spectral-ratio', robust_line: bool = False, peak_from: Literal['autocorrelation', 'spectrum'] = 'autocorrelation', source_peak: float | None = None, window: float | None = None, band: Sequence[float] | None = None, at: Sequence[int] = (), traces: int = 5, multiples: bool = True, reach: float | None = None, despike: bool = True, overburden: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Take the loss that a lossless synthetic shows from that measured on the seismic at a well.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    logs
        Well: a well.
    horizons
        Horizons: a horizon.
    check_shots
        Check shots: check shots (columns depth_m, time_ms).
    times
        The times that bound the intervals, where no horizons are given. Unit: ms. Default: automatic.
    method
        How the loss is measured. One of spectral-ratio, centroid-shift, sfvqm, peak-shift, dominant-frequency.
    robust_line
        Limit the influence of spectral notches on the fitted line.
    peak_from
        The autocorrelation's main lobe is steadier on flat or notched spectra than their maximum. One of autocorrelation, spectrum.
    source_peak
        The peak frequency of the source wavelet. Unit: Hz. Default: automatic.
    window
        The length of the window at each boundary. Unit: ms. Default: automatic.
    band
        The frequencies used. Unit: Hz. Default: automatic.
    at
        The well's CDP, or its inline and crossline. Default: the well's.
    traces
        How many traces nearest the well are averaged.
    multiples
        Model them, unless the seismic holds primaries alone.
    reach
        How far the synthetic may move to tie: by default not at all from the well's own tie, 40 ms from check shots, and otherwise 250 ms. Unit: ms. Default: automatic.
    despike
        Remove spikes of one or two samples from the logs.
    overburden
        The velocity above the logs; by default it rises steadily to that at their top. Unit: m/s. Default: gradient.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk reflection-split` writes. Its evidence: traces.
    """

def remaining_q(seismic: _Input, *, q_model: _Input | None = None, shadows: _Input | None = None, from_horizon: _Input | None = None, velocity: _Input | None = None, qs_model: _Input | None = None, q: float | None = None, q_scale: float = 1.0, mode: Literal['both', 'amplitude', 'phase'] = 'both', max_gain: float = 30.0, gain_from_noise: bool = False, reference: float | None = None, from_time: float | None = None, dispersion: Literal['futterman', 'kjartansson'] = 'futterman', forward: bool = False, qs: float | None = None, wave: Literal['pp', 'ps', 'ss', 'by-component'] | None = None, vp_vs: float = 2.0, nmo: Literal['applied', 'absent'] | None = None, vsp_field: Literal['up', 'down'] = 'up', extend_model: bool = False, upper: Sequence[float] | None = None, lower: Sequence[float] | None = None, inline: int | None = None, crossline: int | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Measure the loss that is left between two windows after a compensation, without writing any traces.

    Parameters
    ----------
    seismic
        Seismic: seismic traces.
    q_model
        Q model: a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q).
    shadows
        Shadows: the bodies or the outlines of a search for shadows.
    from_horizon
        Start horizon: a horizon.
    velocity
        Velocity: velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume).
    qs_model
        Qs model: a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q).
    q
        One Q for all the data, in place of a Q model; inf changes nothing. Default: model.
    q_scale
        Multiplies every Q, to see what its uncertainty does to the data.
    mode
        What to correct. Phase alone lifts no noise. One of both, amplitude, phase.
    max_gain
        No frequency, and so no noise, is lifted by more than this. Unit: dB.
    gain_from_noise
        Lower the gain limit locally, to where the signal that neighbouring traces share sinks under noise.
    reference
        The frequency whose arrival times are kept. At Nyquist, events move up; at the dominant frequency they stay where they are. Unit: Hz. Default: Nyquist.
    from_time
        Count the loss from this two-way time, or from this far under the start horizon. Unit: ms. Default: zero.
    dispersion
        How velocity depends on frequency. The laws part only where Q is under about 20. One of futterman, kjartansson.
    forward
        Apply the loss, instead of undoing it.
    qs
        One Q for S waves, in place of a Qs model. Default: none.
    wave
        What the traces hold; by-component is PP on the vertical and PS on the horizontals. Automatic is by-component where the headers name components and a Qs is known, PS for other data given a Qs, and otherwise PP. One of pp, ps, ss, by-component. Default: automatic.
    vp_vs
        Shares the time of a converted wave between its legs, unless a table of layers gives Vs.
    nmo
        Whether gathers have had NMO applied. Finding out, and allowing for it, needs velocities. One of applied, absent. Default: automatic.
    vsp_field
        What follows the first break of a VSP: reflections from below (also for the total field), or downgoing multiples. One of up, down.
    extend_model
        Where the Q model or the start horizon does not cover the data, use its nearest edge.
    upper
        FIRST,LAST,TOP,BASE: two CDPs (in a cube, positions along the line; in gathers or a VSP, trace numbers from 1) and two times in ms. Default: automatic.
    lower
        FIRST,LAST,TOP,BASE: two CDPs (in a cube, positions along the line; in gathers or a VSP, trace numbers from 1) and two times in ms. Default: automatic.
    inline
        In a cube, the inline that holds the windows. Default: the middle one.
    crossline
        In a cube, the crossline that holds the windows. Default: none.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk remaining-q` writes. Its evidence: spectra.
    """

def saturation(*q: _Input, porosity: float, k_dry: float, g_dry: float, k_mineral: float, k_brine: float, k_hydrocarbon: float, swirr: float = 0.0, background: float = 0.0, interval: int | None = None, intrinsic: bool = False, means: bool = False, sensitivity: bool = False, patch_model: Literal['peak', 'white'] = 'peak', patch_size: float | None = None, patch_spread: float = 2.0, permeability: float = 100.0, frequency: float = 30.0, bed_variance: float = 0.0, bed_thickness: float = 3.0, wavelength: float = 80.0, output: _Path | None = None, **reading: Any) -> Result:
    """Read water saturation off the patchy-loss curve, for one survey or for several after a base survey.

    Parameters
    ----------
    q
        Q, base survey first: a Q result, or a table with the column inv_q.
    porosity
        Porosity of the reservoir, as a fraction.
    k_dry
        Bulk modulus of the dry rock: the curve KDRY of `qdesk logs`. Unit: GPa.
    g_dry
        Shear modulus of the dry rock: the curve MU of `qdesk logs`. Unit: GPa.
    k_mineral
        Bulk modulus of the solid: the curve KMIN of `qdesk logs`. Unit: GPa.
    k_brine
        Bulk modulus of the brine. Unit: GPa.
    k_hydrocarbon
        Bulk modulus of the oil or gas. Unit: GPa.
    swirr
        Water that cannot move.
    background
        Loss of the same rock when full of brine, which is taken off the measured 1/Q.
    interval
        The one interval to use, by its number in the Q table. Default: all.
    intrinsic
        Use the intrinsic 1/Q, where the stratigraphic loss has been split off.
    means
        Give a row for each survey and interval, from its mean 1/Q over positions.
    sensitivity
        Add the Sw that follows from 10% lower porosity, dry moduli, fluid moduli or mineral modulus, and from ignoring scattering.
    patch_model
        The greatest loss that patches can give, or White's spheres, whose uncertain size widens the interval. One of peak, white.
    patch_size
        Half the distance between patches; automatic is the size that loses most. Unit: m. Default: automatic.
    patch_spread
        Patches may be up to this many times larger or smaller.
    permeability
        Of the reservoir. Unit: mD.
    frequency
        At which Q was measured. Unit: Hz.
    bed_variance
        Variance of ln(impedance) among thin beds, whose scattering is taken off the measured 1/Q.
    bed_thickness
        Mean thickness of those beds. Unit: m.
    wavelength
        Velocity over the frequency at which Q was measured. Unit: m.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk saturation` writes. Its evidence: means.
    """

def shadows(seismic: _Input, *, horizon: _Input | None = None, window: float | None = None, jobs: int | None = None, scheduler: str | None = None, thickness: Sequence[float] = (), output: _Path | None = None, outlines: _Path | None = None, **reading: Any) -> Result:
    """Find bodies that absorb more than the same beds beside them, such as gas, on a line or in a cube.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    horizon
        Follow horizon: a horizon.
    window
        The length of the windows whose spectra are compared; automatic is about six periods. Unit: ms. Default: automatic.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    thickness
        The two-way thickness for which Q is given: one for all the bodies, or one for each in turn. Unit: ms. Default: automatic.
    output
        Also write the result to this file: .csv or .sgy.
    outlines
        Also write the top and the excess t* at every trace of each body, as CSV.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk shadows` writes. Its evidence: outlines, spectra, loss.
    """

def smallest_shadow(seismic: _Input, *, horizon: _Input | None = None, window: float | None = None, jobs: int | None = None, scheduler: str | None = None, tops: Sequence[float] = (), widths: Sequence[float] = (), places: int = 19, output: _Path | None = None, **reading: Any) -> Result:
    """Plant many bodies, to chart the smallest shadow that a line or cube can reveal, by time and width.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    horizon
        Follow horizon: a horizon.
    window
        The length of the windows whose spectra are compared; automatic is about six periods. Unit: ms. Default: automatic.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    tops
        The times at which bodies are planted. Unit: ms. Default: automatic.
    widths
        The widths of the bodies. Unit: traces. Default: automatic.
    places
        How many places are tried for each top and width.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk smallest-shadow` writes.
    """

def smooth_q(seismic: _Input, *, smoothing: float | None = None, times: Sequence[float] | None = None, band: Sequence[float] | None = None, window: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Estimate one smooth, time-varying Q for a line or cube, with no horizons.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    smoothing
        The time over which 1/Q is averaged; automatic is the shortest that resolves it. Unit: ms. Default: automatic.
    times
        TOP,BASE of the part that is measured. Unit: ms. Default: automatic.
    band
        LOW,HIGH. Keep within the band that any time-varying filter has left alone. Unit: Hz. Default: automatic.
    window
        The length of the sliding window. Unit: ms. Default: automatic.
    output
        Also write the result to this file: .csv or .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk smooth-q` writes.
    """

def stack(gathers: _Input, velocity: _Input, *, max_stretch: float = 50.0, balance: bool = False, nmo: Literal['applied', 'absent'] | None = None, conditioning: bool = True, top_mute: str | None = None, inner_mute: str | None = None, spreading: float | None = None, statics: Literal['apply', 'none'] | None = None, datum: float | None = None, replacement_velocity: float | None = None, trace_edits: bool = True, station_spectra: bool = True, water_depth: float | None = None, kill: Sequence[int] = (), jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Condition the gathers, apply NMO and stack each CMP.

    Parameters
    ----------
    gathers
        Gathers: prestack gathers.
    velocity
        Velocity: velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume).
    max_stretch
        Offsets at which NMO would stretch a reflection by more are not used. Unit: %.
    balance
        Give each trace a slow automatic gain before it is stacked. It clears noisy land data and keeps their spectra, but not their amplitudes.
    nmo
        Whether the gathers have had NMO applied. If so it is undone with the given velocities, which must be the ones that it used. One of applied, absent. Default: automatic.
    conditioning
        Mute, edit, gain and shift the traces as they are read. Each step acts only where the data need it.
    top_mute
        Direct waves and refractions are zeroed above this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    inner_mute
        Ground roll is zeroed below this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    spreading
        Traces are multiplied by time to this power. Automatic undoes the decay that all frequencies share. Default: automatic.
    statics
        Shift sources and receivers to a flat datum. Automatic does, unless they seem shifted already. One of apply, none. Default: automatic.
    datum
        The elevation of time zero and depth zero after statics. Unit: m. Default: mean elevation.
    replacement_velocity
        The velocity between the ground and the datum. Automatic is that of the first arrivals. Unit: m/s. Default: automatic.
    trace_edits
        Restore spikes, mute clipping, and leave out traces that are far too loud or weak.
    station_spectra
        Take out what is a source's or a receiver's own in the spectrum, so that a weak shot is not a loss.
    water_depth
        Automatic is from the headers or the seabed's reflection; 0 means land. Unit: m. Default: automatic.
    kill
        Traces to leave out, counted from 1 in the file. Default: none.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk stack` writes.
    """

def stack_q(seismic: _Input, horizons: Sequence[_Input], *, method: Literal['spectral-ratio', 'centroid-shift', 'sfvqm', 'peak-shift', 'dominant-frequency'] = 'spectral-ratio', robust_line: bool = False, peak_from: Literal['autocorrelation', 'spectrum'] = 'autocorrelation', source_peak: float | None = None, average: int = 1, band: Sequence[float] | None = None, window: Sequence[float] = (), tapers: int = 2, uncorrected: bool = False, jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Measure interval Q between successive horizons, at every trace of a line or cube.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    horizons
        Horizons: a horizon.
    method
        How the loss between two spectra is measured. One of spectral-ratio, centroid-shift, sfvqm, peak-shift, dominant-frequency.
    robust_line
        Limit the influence of spectral notches on the fitted line.
    peak_from
        The autocorrelation's main lobe is steadier on flat or notched spectra than their maximum. One of autocorrelation, spectrum.
    source_peak
        The peak frequency of the source wavelet. Unit: Hz. Default: automatic.
    average
        Spectra are averaged over this many traces along a line, or this many squared in a cube. An even number is rounded up. Unit: traces.
    band
        LOW,HIGH. Within it, frequencies are weighted by their signal-to-noise ratio. Unit: Hz. Default: automatic.
    window
        Its length: one for all horizons, or FIRST,LAST to lengthen with time. Automatic windows fit the reflections. None reaches much past half way to the next horizon. Unit: ms. Default: automatic.
    tapers
        Where a window holds many reflectors, more tapers fill its notches and blur its spectrum. A single reflection always gets one.
    uncorrected
        Use the method's published formula, without the correction for the wavelet's shape.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .csv or .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk stack-q` writes. Its evidence: means.
    """

def survey_change(base: _Input, monitor: _Input, *, horizons: Sequence[_Input] | None = None, above: Sequence[float] | None, average: int | None = None, max_shift: float = 50.0, band: Sequence[float] | None = None, jobs: int | None = None, scheduler: str | None = None, below: Sequence[float] | None, output: _Path | None = None, **reading: Any) -> Result:
    """Cross-equalise a repeat survey, and measure time shift, NRMS and the change of t* through a reservoir.

    Parameters
    ----------
    base
        Base survey: a stacked line or cube.
    monitor
        Monitor survey: a stacked line or cube.
    horizons
        Horizons: a horizon.
    above
        FROM,TO: a window over the reservoir, where nothing has changed. With horizons it is counted from the first, so give negative times. Unit: ms.
    average
        Spectra are averaged over this many traces along a line (21), or this many squared in a cube (5). An even number is rounded up. Unit: traces. Default: automatic.
    max_shift
        How far a reflection may have moved; 0 keeps its time. Unit: ms.
    band
        LOW,HIGH. Within it, frequencies are weighted by their signal-to-noise ratio. Unit: Hz. Default: automatic.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    below
        FROM,TO: a window under the reservoir, whose beds have not changed. With horizons it is counted from the last. Unit: ms.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk survey-change` writes.
    """

def time_lapse(*surveys: _Input, horizons: Sequence[_Input], porosity: float, k_dry: float, g_dry: float, k_mineral: float, k_brine: float, k_hydrocarbon: float, swirr: float = 0.0, background: float = 0.0, interval: int | None = None, intrinsic: bool = False, means: bool = False, sensitivity: bool = False, patch_model: Literal['peak', 'white'] = 'peak', patch_size: float | None = None, patch_spread: float = 2.0, permeability: float = 100.0, frequency: float = 30.0, bed_variance: float = 0.0, bed_thickness: float = 3.0, wavelength: float = 80.0, max_shift: float = 50.0, method: Literal['spectral-ratio', 'centroid-shift', 'sfvqm', 'peak-shift', 'dominant-frequency'] = 'spectral-ratio', robust_line: bool = False, peak_from: Literal['autocorrelation', 'spectrum'] = 'autocorrelation', source_peak: float | None = None, average: int = 1, band: Sequence[float] | None = None, window: Sequence[float] = (), tapers: int = 2, uncorrected: bool = False, jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Measure Q between horizons and its change in repeated surveys, and read the saturation and its change.

    Parameters
    ----------
    surveys
        Surveys, base first: a stacked line or cube.
    horizons
        Horizons: a horizon.
    porosity
        Porosity of the reservoir, as a fraction.
    k_dry
        Bulk modulus of the dry rock: the curve KDRY of `qdesk logs`. Unit: GPa.
    g_dry
        Shear modulus of the dry rock: the curve MU of `qdesk logs`. Unit: GPa.
    k_mineral
        Bulk modulus of the solid: the curve KMIN of `qdesk logs`. Unit: GPa.
    k_brine
        Bulk modulus of the brine. Unit: GPa.
    k_hydrocarbon
        Bulk modulus of the oil or gas. Unit: GPa.
    swirr
        Water that cannot move.
    background
        Loss of the same rock when full of brine, which is taken off the measured 1/Q.
    interval
        The one interval to use, by its number in the Q table. Default: all.
    intrinsic
        Not for stacks.
    means
        Give a row for each survey and interval, from its mean 1/Q over positions.
    sensitivity
        Add the Sw that follows from 10% lower porosity, dry moduli, fluid moduli or mineral modulus, and from ignoring scattering.
    patch_model
        The greatest loss that patches can give, or White's spheres, whose uncertain size widens the interval. One of peak, white.
    patch_size
        Half the distance between patches; automatic is the size that loses most. Unit: m. Default: automatic.
    patch_spread
        Patches may be up to this many times larger or smaller.
    permeability
        Of the reservoir. Unit: mD.
    frequency
        At which Q was measured. Unit: Hz.
    bed_variance
        Variance of ln(impedance) among thin beds, whose scattering is taken off the measured 1/Q.
    bed_thickness
        Mean thickness of those beds. Unit: m.
    wavelength
        Velocity over the frequency at which Q was measured. Unit: m.
    max_shift
        How far a horizon may move from the base survey to a later one; 0 keeps its times. Unit: ms.
    method
        How the loss between two spectra is measured. One of spectral-ratio, centroid-shift, sfvqm, peak-shift, dominant-frequency.
    robust_line
        Limit the influence of spectral notches on the fitted line.
    peak_from
        The autocorrelation's main lobe is steadier on flat or notched spectra than their maximum. One of autocorrelation, spectrum.
    source_peak
        The peak frequency of the source wavelet. Unit: Hz. Default: automatic.
    average
        Spectra are averaged over this many traces along a line, or this many squared in a cube. An even number is rounded up. Unit: traces.
    band
        LOW,HIGH. Within it, frequencies are weighted by their signal-to-noise ratio. Unit: Hz. Default: automatic.
    window
        Its length: one for all horizons, or FIRST,LAST to lengthen with time. Automatic windows fit the reflections. None reaches much past half way to the next horizon. Unit: ms. Default: automatic.
    tapers
        Where a window holds many reflectors, more tapers fill its notches and blur its spectrum. A single reflection always gets one.
    uncorrected
        Use the method's published formula, without the correction for the wavelet's shape.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk time-lapse` writes. Its evidence: means.
    """

def tomography(gathers: _Input, velocity: _Input, *, seabed: _Input | None = None, gather_type: Literal['auto', 'raw', 'nmo', 'migrated', 'destretched'] = 'auto', cell_width: float | None = None, cell_height: float | None = None, window: float | None = None, max_angle: float = 55.0, cmp_spacing: float | None = None, outlier_limit: float = 4.0, exclude: Sequence[str] = (), water_depth: float | None = None, regularisation: float | None = None, min_contrast: float = 0.012, checkerboard: bool = False, checkerboard_size: Sequence[float] | None = None, conditioning: bool = True, top_mute: str | None = None, inner_mute: str | None = None, spreading: float | None = None, statics: Literal['apply', 'none'] | None = None, datum: float | None = None, replacement_velocity: float | None = None, trace_edits: bool = True, station_spectra: bool = True, kill: Sequence[int] = (), jobs: int | None = None, scheduler: str | None = None, output: _Path | None = None, anomalies: _Path | None = None, picks: _Path | None = None, **reading: Any) -> Result:
    """Gridded 1/Q from prestack gathers and a velocity model, with its anomalies listed.

    Parameters
    ----------
    gathers
        Gathers: prestack gathers.
    velocity
        Velocity: velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume).
    seabed
        Seabed: a horizon.
    gather_type
        raw: CMP gathers with their moveout. nmo: flattened by NMO with these velocities. migrated: image gathers in time or depth. destretched: image gathers whose stretch has already been removed. auto tells raw from nmo, and takes gathers in depth as migrated. One of auto, raw, nmo, migrated, destretched.
    cell_width
        Rounded to a whole number of CMPs, which are picked together. Unit: m. Default: automatic.
    cell_height
        The model's step in depth. Unit: m. Default: automatic.
    window
        The length of the window around each reflection; by default three and a half periods. Beds are compared in windows half as long again. Unit: ms. Default: automatic.
    max_angle
        Traces beyond this straight-ray angle are not picked. Wide angles fix the depth of a pocket. Unit: °.
    cmp_spacing
        The distance between successive CDP numbers, for gathers without coordinates. Unit: m. Default: from coordinates.
    outlier_limit
        A pick this many standard deviations from the median of its neighbours is left out.
    exclude
        Leaves out the events between two distances along the survey (m) and two stack times (ms), as FROM:TO:TOP:BASE; in 3-D, add :FROM:TO across it. Default: none.
    water_depth
        Cells above it are held lossless. By default it is from the headers, the seabed's reflection or the velocities; 0 means land. Unit: m. Default: automatic.
    regularisation
        Larger values give fewer and plainer bodies. By default it follows the residuals: 1 where the picks' errors are independent, more where they add up along reflectors. Default: automatic.
    min_contrast
        How far 1/Q must rise above the background to be listed as an anomaly.
    checkerboard
        Also invert a known pattern through the same rays and noise.
    checkerboard_size
        Width and height of the pattern's squares. Unit: m. Default: automatic.
    conditioning
        Mute, edit, gain and shift the traces as they are read. Each step acts only where the data need it.
    top_mute
        Direct waves and refractions are zeroed above this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    inner_mute
        Ground roll is zeroed below this line: OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none. Default: automatic.
    spreading
        Traces are multiplied by time to this power. Automatic undoes the decay that all frequencies share. Default: automatic.
    statics
        Shift sources and receivers to a flat datum. Automatic does, unless they seem shifted already. One of apply, none. Default: automatic.
    datum
        The elevation of time zero and depth zero after statics. Unit: m. Default: mean elevation.
    replacement_velocity
        The velocity between the ground and the datum. Automatic is that of the first arrivals. Unit: m/s. Default: automatic.
    trace_edits
        Restore spikes, mute clipping, and leave out traces that are far too loud or weak.
    station_spectra
        Take out what is a source's or a receiver's own in the spectrum, so that a weak shot is not a loss.
    kill
        Traces to leave out, counted from 1 in the file. Default: none.
    jobs
        How many blocks run at once. Default: all cores.
    scheduler
        The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files. Default: this machine.
    output
        Also write the result to this file: .csv or .sgy.
    anomalies
        Also write the anomalies to this CSV file.
    picks
        Also write the picks and their residuals to this CSV file.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk tomography` writes. Its evidence: anomalies, contrasts, picks.
    """

def track(seismic: _Input, *, extend: _Input | None = None, event: Literal['peak', 'trough', 'zero-rising', 'zero-falling'] | None = None, min_correlation: float = 0.65, max_jump: float | None = None, window: float | None = None, max_gap: int = 3, bridge: int = 30, seed: Sequence[float], fill: bool = False, output: _Path | None = None, **reading: Any) -> Result:
    """Follow a reflection from one seed, along a line or through a cube.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    extend
        Horizon to extend: a horizon.
    event
        The part of the waveform to follow; automatic takes the peak or trough at the seed. One of peak, trough, zero-rising, zero-falling. Default: automatic.
    min_correlation
        Tracking stops where the waveform is less like its neighbours than this.
    max_jump
        Tracking stops at a larger step off the local dip; automatic is a quarter of a period. Unit: ms. Default: automatic.
    window
        The length of waveform that is compared; automatic is 2.5 periods. Unit: ms. Default: automatic.
    max_gap
        How many dead or spoiled traces in a row are stepped over. Unit: traces.
    bridge
        How far beyond a loss the event is looked for, by the sequence of reflections around it. It goes on only at the level where it was heading. Zero makes no bridges. Unit: traces.
    seed
        A point on the event: CDP,MS, or INLINE,CROSSLINE,MS where the file has those.
    fill
        Interpolate across the holes that the picks enclose.
    output
        Also write the result to this file: .csv or .xyz or .zmap or .irap or .gri or .charisma.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk track` writes.
    """

def vsp_model(well: _Input, *, data: _Input | None = None, check_shots: _Input | None = None, receivers: Sequence[float] | None = None, q: float | None = None, block: float | None = None, field: Literal['total', 'down', 'up'] = 'total', wavelet: Literal['ricker', 'ormsby', 'minimum-phase', 'data'] = 'ricker', frequency: float = 30.0, corners: Sequence[float] = (5.0, 10.0, 60.0, 80.0), multiples: bool = True, transmission_loss: bool = True, free_surface: bool = False, dt: float = 1.0, length: float | None = None, reference: float = 12500.0, dispersion: Literal['kjartansson', 'futterman'] = 'kjartansson', despike: bool = True, overburden: float | None = None, output: _Path | None = None, **reading: Any) -> Result:
    """Model a zero-offset VSP from a well's logs, with every multiple and causal absorption.

    Parameters
    ----------
    well
        Well: a well.
    data
        Field traces: seismic traces.
    check_shots
        Check shots: check shots (columns depth_m, time_ms).
    receivers
        The depths of the receivers. Unit: m. Default: over the logs.
    q
        One Q for all the logs, or inf for no loss; by default the well's INVQP, or else an empirical Q log. Default: from the logs.
    block
        Average the logs into Backus blocks of this thickness. Unit: m. Default: as logged.
    field
        The waves that are recorded. One of total, down, up.
    wavelet
        The source wavelet. One of ricker, ormsby, minimum-phase, data.
    frequency
        The frequency at which the wavelet's spectrum peaks. Unit: Hz.
    corners
        The four corners of an Ormsby wavelet. Unit: Hz.
    multiples
        Model the multiples between interfaces.
    transmission_loss
        Model the loss at each interface crossed.
    free_surface
        Model the surface's multiples.
    dt
        The synthetic's sample interval. Unit: ms.
    length
        The length of the record; by default it holds the deepest reflection. Unit: ms. Default: automatic.
    reference
        The frequency at which the logged velocities hold. Unit: Hz.
    dispersion
        The law that ties velocity to frequency. One of kjartansson, futterman.
    despike
        Remove spikes of one or two samples from the logs.
    overburden
        The velocity above the logs; by default it rises steadily to that at their top. Unit: m/s. Default: gradient.
    output
        Also write the result to this file: .sgy or .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk vsp-model` writes. Its evidence: earth.
    """

def vsp_pick(vsp: _Input, *, deviation: _Input | None = None, monitor: _Input | None = None, gauge_length: float | None = None, window: float | None = None, separation: Literal['median', 'fk', 'none'] = 'median', separation_levels: int | None = None, remove_hum: bool = True, remove_tube_waves: bool = True, use_monitors: bool = True, rotate: bool = True, reject_bad_levels: bool = True, exclude: Sequence[float] = (), include: Sequence[float] = (), header_picks: bool = False, times_from: Literal['auto', 'onset', 'lobe'] = 'auto', source_offset: float | None = None, source_azimuth: float | None = None, shot: int | None = None, spreading: Literal['auto', 'distance', 'layered', 'none'] = 'auto', transmission: Literal['auto', 'velocity', 'gardner', 'none'] = 'auto', output: _Path | None = None, **reading: Any) -> Result:
    """Picks a VSP's first breaks, as a table that can be edited and given to vsp-q.

    Parameters
    ----------
    vsp
        VSP: a VSP.
    deviation
        Deviation: a deviation survey (columns depth_m, tvd_m).
    monitor
        Source monitors: monitor or pilot traces.
    gauge_length
        The length of fibre over which each channel measures strain; 0 for geophones. Unit: m. Default: from the file.
    window
        The length of the window about each arrival; by default four dominant periods. Unit: ms. Default: automatic.
    separation
        How the upgoing waves are found before they are subtracted. One of median, fk, none.
    separation_levels
        The number of levels that the median filter spans. Default: automatic.
    remove_hum
        Subtract 50 or 60 Hz mains hum and its harmonics.
    remove_tube_waves
        Subtract waves that run at the speed of the well's fluid.
    use_monitors
        Give every shot the mean wavelet of the source monitors.
    rotate
        Turn three components towards the direct wave.
    reject_bad_levels
        Leave out levels that are noisy, clipped, ringing or unlike their neighbours.
    exclude
        Depths of further levels to leave out. Unit: m. Default: none.
    include
        Depths of levels to keep although they look bad. Unit: m. Default: none.
    header_picks
        Use the file's first breaks, and not the picker's.
    times_from
        A causal wavelet arrives at its onset, and one of zero phase at its main lobe. One of auto, onset, lobe.
    source_offset
        The distance from the wellhead to the source. Unit: m. Default: from headers.
    source_azimuth
        The direction from the wellhead to the source, clockwise from north; matters in a deviated well. Unit: degrees. Default: from headers.
    shot
        Use only this field record of a walkaway. Default: nearest.
    spreading
        The geometrical spreading to undo: 1/distance, 1/v²t for layers, or whichever fits the amplitudes. Only the analytic signal needs it. One of auto, distance, layered, none.
    transmission
        The amplitude change with impedance to undo: from velocity alone, with Gardner's density, or whichever fits. One of auto, velocity, gardner, none.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk vsp-pick` writes.
    """

def vsp_q(vsp: _Input, *, first_breaks: _Input | None = None, deviation: _Input | None = None, monitor: _Input | None = None, tops: _Input | None = None, logs: _Input | None = None, method: Literal['joint', 'spectral-ratio', 'centroid-shift', 'sfvqm', 'peak-shift', 'dominant-frequency', 'analytic-signal', 'rise-time', 'wavelet-modelling'] = 'joint', robust_line: bool = False, peak_from: Literal['autocorrelation', 'spectrum'] = 'autocorrelation', source_peak: float | None = None, rise_constant: float = 0.5, intervals: Sequence[float] = (), sliding: float | None = None, band: Sequence[float] | None = None, converted: Sequence[float] | None = None, all_methods: bool = False, uncorrected: bool = False, gauge_length: float | None = None, window: float | None = None, separation: Literal['median', 'fk', 'none'] = 'median', separation_levels: int | None = None, remove_hum: bool = True, remove_tube_waves: bool = True, use_monitors: bool = True, rotate: bool = True, reject_bad_levels: bool = True, exclude: Sequence[float] = (), include: Sequence[float] = (), header_picks: bool = False, times_from: Literal['auto', 'onset', 'lobe'] = 'auto', source_offset: float | None = None, source_azimuth: float | None = None, shot: int | None = None, spreading: Literal['auto', 'distance', 'layered', 'none'] = 'auto', transmission: Literal['auto', 'velocity', 'gardner', 'none'] = 'auto', split: Literal['iterate', 'subtract'] = 'iterate', block: float | None = None, log_shift: float = 0.0, log_noise: float | None = None, log_depth_error: float = 1.0, despike: bool = True, overburden: float | None = None, output: _Path | None = None, levels: _Path | None = None, **reading: Any) -> Result:
    """Interval Q from a VSP. First breaks, band and intervals are automatic unless given.

    Parameters
    ----------
    vsp
        VSP: a VSP.
    first_breaks
        First breaks: first breaks (columns depth_m, first_break_ms).
    deviation
        Deviation: a deviation survey (columns depth_m, tvd_m).
    monitor
        Source monitors: monitor or pilot traces.
    tops
        Tops: formation tops (columns name, depth_m).
    logs
        Logs: a well.
    method
        How loss is measured; joint fits all receivers at once. One of joint, spectral-ratio, centroid-shift, sfvqm, peak-shift, dominant-frequency, analytic-signal, rise-time, wavelet-modelling.
    robust_line
        Limit the influence of spectral notches on the fitted line.
    peak_from
        The autocorrelation's main lobe is steadier on flat or notched spectra than their maximum. One of autocorrelation, spectrum.
    source_peak
        The peak frequency of the source wavelet. Unit: Hz. Default: automatic.
    rise_constant
        C in the closed form; the bias correction replaces it with the wavelet's own.
    intervals
        The depths that bound the intervals; by default where Q is seen to change. Unit: m. Default: automatic.
    sliding
        Measure in overlapping intervals of this thickness instead. Unit: m. Default: off.
    band
        The lowest and highest frequency; by default from signal and noise. Unit: Hz. Default: automatic.
    converted
        DEPTH,MS of a point on an up- or downgoing shear wave, to measure Qs. Unit: m,ms. Default: none.
    all_methods
        Also measure by every other method.
    uncorrected
        Use the published formula on each interval's two end levels, without the bias correction.
    gauge_length
        The length of fibre over which each channel measures strain; 0 for geophones. Unit: m. Default: from the file.
    window
        The length of the window about each arrival; by default four dominant periods. Unit: ms. Default: automatic.
    separation
        How the upgoing waves are found before they are subtracted. One of median, fk, none.
    separation_levels
        The number of levels that the median filter spans. Default: automatic.
    remove_hum
        Subtract 50 or 60 Hz mains hum and its harmonics.
    remove_tube_waves
        Subtract waves that run at the speed of the well's fluid.
    use_monitors
        Give every shot the mean wavelet of the source monitors.
    rotate
        Turn three components towards the direct wave.
    reject_bad_levels
        Leave out levels that are noisy, clipped, ringing or unlike their neighbours.
    exclude
        Depths of further levels to leave out. Unit: m. Default: none.
    include
        Depths of levels to keep although they look bad. Unit: m. Default: none.
    header_picks
        Use the file's first breaks, and not the picker's.
    times_from
        A causal wavelet arrives at its onset, and one of zero phase at its main lobe. One of auto, onset, lobe.
    source_offset
        The distance from the wellhead to the source. Unit: m. Default: from headers.
    source_azimuth
        The direction from the wellhead to the source, clockwise from north; matters in a deviated well. Unit: degrees. Default: from headers.
    shot
        Use only this field record of a walkaway. Default: nearest.
    spreading
        The geometrical spreading to undo: 1/distance, 1/v²t for layers, or whichever fits the amplitudes. Only the analytic signal needs it. One of auto, distance, layered, none.
    transmission
        The amplitude change with impedance to undo: from velocity alone, with Gardner's density, or whichever fits. One of auto, velocity, gardner, none.
    split
        With logs: repeat the model until it matches the VSP, or subtract a lossless model's loss. One of iterate, subtract.
    block
        Average the logs into Backus blocks of this thickness. Unit: m. Default: as logged.
    log_shift
        Added to the logs' depths, to bring them to the VSP's datum. Unit: m.
    log_noise
        The random error of each log sample that the intrinsic error bars allow for; by default as much as the sonic's roughness could hide. Unit: %. Default: automatic.
    log_depth_error
        The error in the logs' depths that the intrinsic error bars allow for. Unit: m.
    despike
        Remove spikes of one or two samples from the logs.
    overburden
        The velocity above the logs; by default it rises steadily to that at their top. Unit: m/s. Default: gradient.
    output
        Also write the result to this file: .csv or .las.
    levels
        Also write each level's pick, signal-to-noise ratio and t*, or why it was left out.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk vsp-q` writes. Its evidence: levels, spectra, wavelets, variants, shear_levels.
    """

def vsp_step(vsp: _Input, *, first_breaks: _Input | None = None, deviation: _Input | None = None, monitor: _Input | None = None, step: Literal['levels', 'clean', 'radial', 'transverse', 'down', 'up', 'corrected', 'flattened', 'envelope', 'frequency', 'converted', 'down-shear', 'shear', 'tube'] = 'down', gauge_length: float | None = None, window: float | None = None, separation: Literal['median', 'fk', 'none'] = 'median', separation_levels: int | None = None, remove_hum: bool = True, remove_tube_waves: bool = True, use_monitors: bool = True, rotate: bool = True, reject_bad_levels: bool = True, exclude: Sequence[float] = (), include: Sequence[float] = (), header_picks: bool = False, times_from: Literal['auto', 'onset', 'lobe'] = 'auto', source_offset: float | None = None, source_azimuth: float | None = None, shot: int | None = None, spreading: Literal['auto', 'distance', 'layered', 'none'] = 'auto', transmission: Literal['auto', 'velocity', 'gardner', 'none'] = 'auto', output: _Path | None = None, **reading: Any) -> Result:
    """A VSP's traces after any step of their preparation, such as the down- or upgoing field.

    Parameters
    ----------
    vsp
        VSP: a VSP.
    first_breaks
        First breaks: first breaks (columns depth_m, first_break_ms).
    deviation
        Deviation: a deviation survey (columns depth_m, tvd_m).
    monitor
        Source monitors: monitor or pilot traces.
    step
        levels: sorted, correlated and shaped by the monitors, with repeated levels stacked; clean: without hum, tube waves and common-mode noise, rotated towards the direct wave; radial: the horizontal component away from the source; transverse: the component out of the ray's plane; down: the downgoing field of the good levels; up: the upgoing field of the good levels; corrected: the downgoing field with spreading and transmission undone; flattened: the downgoing field, flattened on the first breaks; envelope: the envelope of the downgoing field; frequency: the instantaneous frequency of the downgoing field, in Hz; converted: upgoing S waves alone, to find converted events; down-shear: downgoing S waves alone; shear: the S waves that go either way; tube: the tube waves that were subtracted. One of levels, clean, radial, transverse, down, up, corrected, flattened, envelope, frequency, converted, down-shear, shear, tube.
    gauge_length
        The length of fibre over which each channel measures strain; 0 for geophones. Unit: m. Default: from the file.
    window
        The length of the window about each arrival; by default four dominant periods. Unit: ms. Default: automatic.
    separation
        How the upgoing waves are found before they are subtracted. One of median, fk, none.
    separation_levels
        The number of levels that the median filter spans. Default: automatic.
    remove_hum
        Subtract 50 or 60 Hz mains hum and its harmonics.
    remove_tube_waves
        Subtract waves that run at the speed of the well's fluid.
    use_monitors
        Give every shot the mean wavelet of the source monitors.
    rotate
        Turn three components towards the direct wave.
    reject_bad_levels
        Leave out levels that are noisy, clipped, ringing or unlike their neighbours.
    exclude
        Depths of further levels to leave out. Unit: m. Default: none.
    include
        Depths of levels to keep although they look bad. Unit: m. Default: none.
    header_picks
        Use the file's first breaks, and not the picker's.
    times_from
        A causal wavelet arrives at its onset, and one of zero phase at its main lobe. One of auto, onset, lobe.
    source_offset
        The distance from the wellhead to the source. Unit: m. Default: from headers.
    source_azimuth
        The direction from the wellhead to the source, clockwise from north; matters in a deviated well. Unit: degrees. Default: from headers.
    shot
        Use only this field record of a walkaway. Default: nearest.
    spreading
        The geometrical spreading to undo: 1/distance, 1/v²t for layers, or whichever fits the amplitudes. Only the analytic signal needs it. One of auto, distance, layered, none.
    transmission
        The amplitude change with impedance to undo: from velocity alone, with Gardner's density, or whichever fits. One of auto, velocity, gardner, none.
    output
        Also write the result to this file: .sgy.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk vsp-step` writes.
    """

def well_tie(seismic: _Input, well: _Input, *, check_shots: _Input | None = None, tops: _Input | None = None, deviation: _Input | None = None, vsp: _Input | None = None, first_breaks: _Input | None = None, log: str | None = None, at: Sequence[float] = (), shift: float = 0.0, auto: bool = False, stretch: Sequence[float] = (), window: Sequence[float] | None = None, traces: int = 5, reach: float | None = None, wavelet: Literal['statistical', 'least-squares'] = 'statistical', phase: float | None = None, wavelet_length: float = 140.0, q: float | None = None, output: _Path | None = None, save_wavelet: _Path | None = None, save_drift_q: _Path | None = None, **reading: Any) -> Result:
    """Draw a well's log and tops on a stack, and tie them to it with a synthetic seismogram.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    well
        Well: a well.
    check_shots
        Check shots: check shots (columns depth_m, time_ms).
    tops
        Tops: formation tops (columns name, depth_m).
    deviation
        Deviation: a deviation survey (columns depth_m, tvd_m).
    vsp
        Times from a VSP: a VSP.
    first_breaks
        First breaks: first breaks (columns depth_m, first_break_ms).
    log
        The mnemonic of the curve that is drawn; automatic prefers gamma. Default: automatic.
    at
        The well's trace: CDP, or INLINE,CROSSLINE. Automatic uses the well's coordinates. Default: automatic.
    shift
        Added to all the well's times. An automatic tie searches about it. Unit: ms.
    auto
        Find the shift and the wavelet's phase; and without check shots, a stretch where one is needed.
    stretch
        Anchors, as DEPTH,MS,DEPTH,MS…: each adds so many ms at that depth in metres, on top of the shift. Default: none.
    window
        The times that are compared. Unit: ms. Default: all the logs.
    traces
        How many traces about the well are averaged.
    reach
        How far the synthetic may move, here and in the trials of chance: by default 80 ms, and more beneath a guessed overburden. Unit: ms. Default: automatic.
    wavelet
        From the traces' spectrum, with one phase; or the filter that best shapes the logs into the traces. One of statistical, least-squares.
    phase
        The statistical wavelet's rotation; at 0 a rise in impedance is a peak. By default 0, or the best angle in an automatic tie. Unit: °. Default: automatic.
    wavelet_length
        A longer wavelet fits better, and so it does to the wrong logs. Unit: ms.
    q
        The synthetic's absorption and dispersion. Default: no loss.
    output
        Also write the result to this file: .csv.
    save_wavelet
        Also write the wavelet to this CSV file.
    save_drift_q
        Also write the Q that the sonic's drift implies to this CSV file.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk well-tie` writes. Its evidence: wavelet, drift, drift_q, q_scan.
    """

def window_q(seismic: _Input, *, method: Literal['spectral-ratio', 'centroid-shift', 'sfvqm', 'peak-shift', 'dominant-frequency'] = 'spectral-ratio', robust_line: bool = False, peak_from: Literal['autocorrelation', 'spectrum'] = 'autocorrelation', source_peak: float | None = None, band: Sequence[float] | None = None, upper: Sequence[float] | None, lower: Sequence[float] | None = None, inline: int | None = None, crossline: int | None = None, uncorrected: bool = False, output: _Path | None = None, **reading: Any) -> Result:
    """Measure one Q between two windows on a line, or on a line of a cube; or one window's spectrum.

    Parameters
    ----------
    seismic
        Seismic: a stacked line or cube.
    method
        How the loss between two spectra is measured. One of spectral-ratio, centroid-shift, sfvqm, peak-shift, dominant-frequency.
    robust_line
        Limit the influence of spectral notches on the fitted line.
    peak_from
        The autocorrelation's main lobe is steadier on flat or notched spectra than their maximum. One of autocorrelation, spectrum.
    source_peak
        The peak frequency of the source wavelet. Unit: Hz. Default: automatic.
    band
        LOW,HIGH; by default, where both windows are above their noise. Unit: Hz. Default: automatic.
    upper
        FIRST,LAST,TOP,BASE: two CDPs (in a cube, two positions along the line) and two times in ms.
    lower
        FIRST,LAST,TOP,BASE: two CDPs (in a cube, two positions along the line) and two times in ms. Without it, the upper one's spectrum is given. Default: not drawn.
    inline
        In a cube, the inline that holds the windows. Default: none.
    crossline
        In a cube, the crossline that holds the windows. Default: none.
    uncorrected
        Use the method's published formula, without the correction for the wavelet's shape.
    output
        Also write the result to this file: .csv.
    reading
        The options of `read`.

    Returns
    -------
    Result
        What `qdesk window-q` writes.
    """
