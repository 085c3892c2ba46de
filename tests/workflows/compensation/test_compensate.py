import os
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
import segyio

from qdesk.core.compensation.balancing import Balanced
from qdesk.core.compensation.remaining import remaining_q
from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.stack.rectangles import Rectangle
from qdesk.io.segy import SegyFile, write_segy
from qdesk.workflows.compensation.compensator import Compensator
from qdesk.workflows.compensation.settings import CompensationSettings
from tests.synthetic.attenuated import events, likeness, lossy_line, ray

DT_S, COUNT, TRACES = 0.002, 900, 24
AXIS = SampleAxis(0.0, DT_S, COUNT)
EVENTS_S = np.array([0.5, 0.9, 1.4])
LOSSLESS = events(EVENTS_S, 0, DT_S, COUNT)
CDP = 101 + np.arange(TRACES)


def write_ibm(path, samples):
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 1, 1e3 * AXIS.values(), len(samples)
    with segyio.create(path, spec) as file:
        for n, trace in enumerate(samples):
            file.header[n] = {21: int(CDP[n]), 115: COUNT, 117: 2000, 181: 25 * n, 185: 7000, 233: 77 + n}
            file.trace[n] = np.float32(trace)
    return path


def samples_of(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


def assert_restored(traces, times_s=EVENTS_S, wanted=LOSSLESS):
    for trace in np.atleast_2d(traces):
        for time_s in times_s:
            correlation, amplitude = likeness(trace, wanted, time_s, DT_S)
            assert correlation > 0.99
            assert amplitude == pytest.approx(1, abs=0.05)


@pytest.fixture
def work(tmp_path, qdesk):
    class Work:
        out = tmp_path / "out.sgy"

        def line(self, t_star_s):
            rows = np.broadcast_to(t_star_s, (TRACES, 3))
            return write_ibm(tmp_path / "line.sgy", [events(EVENTS_S, row, DT_S, COUNT) for row in rows])

        def text(self, name, *lines):
            (tmp_path / name).write_text("\n".join(lines) + "\n")
            return tmp_path / name

        def run(self, source, *words):
            code, _, self.said = qdesk("compensate", source, "--max-gain", 50, *words, "-o", self.out)
            assert code == 0, self.said
            return samples_of(self.out)

        def refuses(self, source, *words):
            self.out.write_bytes(b"earlier")
            before = set(tmp_path.iterdir())
            code, _, said = qdesk("compensate", source, *words, "-o", self.out)
            assert code == 2
            assert self.out.read_bytes() == b"earlier"
            assert set(tmp_path.iterdir()) == before
            return said

    return Work()


def test_a_typed_q_restores_the_events_and_keeps_every_header(work):
    line = work.line(EVENTS_S / 60)
    assert_restored(work.run(line, "--q", 60))
    with segyio.open(line, ignore_geometry=True) as old, segyio.open(work.out, ignore_geometry=True) as new:
        assert all(old.header[n].buf == new.header[n].buf for n in range(TRACES))
        assert {key for key in old.bin if old.bin[key] != new.bin[key]} == {segyio.BinField.Format}
        assert b"Q 60" in bytes(new.text[0])
    assert sorted(path.name for path in line.parent.iterdir()) == ["line.sgy", "out.sgy"]


def test_an_infinite_q_returns_the_input(work):
    line = work.line(EVENTS_S / 60)
    assert (work.run(line, "--q", "inf") == samples_of(line)).all()


def test_forward_then_inverse_comes_back(work, tmp_path):
    words = ("--q", 70, "--reference", 30, "--dispersion", "kjartansson")
    lossy = work.run(work.line(0), *words, "--forward")
    assert abs(lossy[:, 650:]).max() < 0.3
    assert_restored(work.run(work.out.rename(tmp_path / "lossy.sgy"), *words))


def test_layers_in_time(work):
    model = work.text("q.csv", "top_ms,q", "0,inf", "300,40", "900,120")
    assert_restored(work.run(work.line([0.2 / 40, 0.6 / 40, 0.6 / 40 + 0.5 / 120]), "--q-model", model))


def test_loss_counts_from_a_sparse_dipping_seabed(work):
    seabed_s = np.linspace(0.1, 0.445, TRACES)
    horizon = work.text(
        "seabed.csv", "cdp,time_ms", *(f"{CDP[n]},{1e3 * seabed_s[n]}" for n in (0, 8, 16, 23))
    )
    line = work.line((EVENTS_S - seabed_s[:, None]) / 45)
    assert_restored(work.run(line, "--q", 45, "--from-horizon", horizon))
    assert "interpolated" in work.said


def test_a_result_that_varies_sideways_serves_as_a_table_and_as_a_volume(work, qdesk, tmp_path):
    inv_q = np.linspace(0.005, 0.02, TRACES)
    rows = [
        f"{c},1,0,1500,sfvqm,{1 / i},{i},{i - 0.002},{i + 0.002}," for c, i in zip(CDP, inv_q, strict=True)
    ]
    result = work.text("q.csv", "cdp,interval,top_ms,base_ms,method,q,inv_q,inv_q_low,inv_q_high,flag", *rows)
    line = work.line(EVENTS_S * inv_q[:, None])
    assert_restored(work.run(line, "--q-model", result))
    assert qdesk("q-model", "--from", result, "-o", tmp_path / "q.sgy")[0] == 0
    assert_restored(work.run(line, "--q-model", tmp_path / "q.sgy"))


def test_a_model_between_horizons(work, qdesk, tmp_path):
    top_s = np.linspace(0.55, 0.85, TRACES)
    horizon = work.text(
        "top.csv", "cdp,time_ms", *(f"{c},{1e3 * t}" for c, t in zip(CDP, top_s, strict=True))
    )
    line = work.line(EVENTS_S / 150 + np.maximum(EVENTS_S - top_s[:, None], 0) * (1 / 45 - 1 / 150))
    words = ("q-model", "--q", "150,45", "--horizon", horizon, "--seismic", line)
    assert qdesk(*words, "-o", tmp_path / "q.csv")[0] == 0
    assert_restored(work.run(line, "--q-model", tmp_path / "q.csv"))


@pytest.mark.parametrize("words", [("--q", "50,60"), ("--q", "0"), (), ("--q", "50,60", "--tops", "300,100")])
def test_a_model_that_makes_no_sense_is_refused(qdesk, tmp_path, words):
    assert qdesk("q-model", *words, "-o", tmp_path / "q.csv")[0] == 2
    assert not (tmp_path / "q.csv").exists()


def test_a_single_measured_q_holds_everywhere(work):
    result = work.text(
        "q.csv", "method,q,inv_q,inv_q_low,inv_q_high,flag", "spectral-ratio,50,0.02,0.015,0.025,"
    )
    assert_restored(work.run(work.line(EVENTS_S / 50), "--q-model", result))


def test_a_two_component_gather_is_restored_from_its_table_of_layers(work, tmp_path):
    layers = work.text(
        "layers.csv",
        "thickness_m,vp_m_s,vs_m_s,density_kg_m3,qp,qs",
        "400,2000,900,2100,150,50",
        "450,2400,1200,2200,40,70",
        "0,2600,1400,2300,100,100",
    )
    heights_m = [400, 450, 450, 400]
    legs = [([2000, 2400, 2400, 2000], [150, 40, 40, 150]), ([2000, 2400, 1200, 900], [150, 40, 70, 50])]
    offset_m, component = np.tile([100.0, 600, 1200], 2), np.repeat([0, 1], 3)
    rays = [ray(heights_m, *legs[c], x) for c, x in zip(component, offset_m, strict=True)]
    samples = np.array([events([time_s], t_star_s, DT_S, COUNT) for time_s, t_star_s in rays])
    geometry = Geometry(
        "gathers", np.ones(6, int), offset_m=offset_m, gather=np.ones(6, int), component=component
    )
    write_segy(ArraySeismic(samples, AXIS, geometry), tmp_path / "gather.sgy")
    for trace, (time_s, _) in zip(work.run(tmp_path / "gather.sgy", "--q-model", layers), rays, strict=True):
        assert_restored(trace, [time_s], events([time_s], 0, DT_S, COUNT))


@pytest.mark.parametrize("flattened", [False, True])
def test_gathers_are_restored_with_or_without_nmo(work, tmp_path, flattened):
    offset_m = np.arange(100.0, 1300, 100)
    recorded_s = np.hypot(1.0, offset_m / 2000)

    def gather(t_star_s):
        at_s = np.hypot(AXIS.values(), flattened * offset_m[:, None] / 2000)
        fine = [
            events([t], loss, DT_S / 8, 8 * COUNT, reference_hz=30)
            for t, loss in zip(recorded_s, t_star_s, strict=True)
        ]
        return np.array(
            [np.interp(at, DT_S / 8 * np.arange(8 * COUNT), row) for at, row in zip(at_s, fine, strict=True)]
        )

    one = np.ones(len(offset_m), int)
    geometry = Geometry("gathers", one, offset_m=offset_m, gather=one)
    write_segy(ArraySeismic(gather(0.6 * recorded_s / 40), AXIS, geometry), tmp_path / "gather.sgy")
    model, velocity = (
        work.text("q.csv", "top_ms,q", "0,inf", "400,40"),
        work.text("v.csv", "time_ms,vrms_m_s", "0,2000", "2000,2000"),
    )
    restored = work.run(
        tmp_path / "gather.sgy", "--q-model", model, "--velocity", velocity, "--reference", 30
    )
    assert ("NMO is taken as applied" in work.said) == flattened
    for trace, wanted, time_s in zip(restored, gather(0 * recorded_s), recorded_s, strict=True):
        assert_restored(trace, [1.0 if flattened else time_s], wanted)


def test_a_converted_stack_takes_qs_from_the_shear_columns_of_a_vsp_result(work):
    result = work.text("q.csv", "top_ms,base_ms,inv_q,inv_qs", "0,400,0.01,0.02", "400,900,0.01,0.02")
    line = work.line(EVENTS_S * (0.01 + 3 * 0.02) / 4)
    assert_restored(work.run(line, "--q-model", result, "--qs-model", result, "--vp-vs", 3))


def test_a_vsp_is_restored_from_interval_q_in_depth_with_no_picks_given(work, tmp_path):
    depth_m = np.arange(300.0, 2000, 50)
    time_s = depth_m / 2000
    t_star_s = np.minimum(time_s, 0.5) / 100 + np.maximum(time_s - 0.5, 0) / 30
    samples = np.array([events([t], loss, DT_S, COUNT) for t, loss in zip(time_s, t_star_s, strict=True)])
    geometry = Geometry("vsp", np.arange(1, len(depth_m) + 1), receiver_depth_m=depth_m)
    write_segy(ArraySeismic(samples, AXIS, geometry), tmp_path / "vsp.sgy")
    model = work.text("q.csv", "top_m,base_m,inv_q", "0,1000,0.01", "1000,2000,0.03333")
    for trace, t in zip(work.run(tmp_path / "vsp.sgy", "--q-model", model), time_s, strict=True):
        assert_restored(trace, [t], events([t], 0, DT_S, COUNT))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--q", 0), "above 0"),
        (("--q", -50), "above 0"),
        (("--q", "nan"), "finite"),
        (("--q", 0.02), "not 1/Q"),
        ((), "--q-model"),
        (("--q", 50, "--wave", "ps"), "--qs"),
        (("--q", 50, "--from-time", 9000), "earlier"),
    ],
)
def test_bad_settings_are_named_and_nothing_is_touched(work, words, cause):
    assert cause in work.refuses(work.line(0), *words)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (("top_ms,q", "0,80", "500,-20"), "Row 2"),
        (("top_ms,q", "5000,80"), "does not cover"),
        (("cdp,top_ms,q", "101,0,80", "102,0,70", "103,0,75"), "cdp 101 to 103"),
        (("top_m,base_m,inv_q", "0,500,0.01", "500,900,0.02"), "--velocity"),
        (("top_ms,base_ms,inv_q", "0,500,-0.01", "500,900,-0.02"), "negative"),
    ],
)
def test_a_model_that_cannot_serve_is_named_and_nothing_is_touched(work, lines, cause):
    assert cause in work.refuses(work.line(0), "--q-model", work.text("q.csv", *lines))


def test_a_short_volume_is_extended_only_when_asked(work, tmp_path):
    volume = ArraySeismic(np.full((TRACES, 200), 0.02), SampleAxis(0, 0.004, 200), Geometry("line", CDP))
    write_segy(volume, tmp_path / "q.sgy")
    line = work.line(EVENTS_S / 50)
    assert "ends at 800 ms" in work.refuses(line, "--q-model", tmp_path / "q.sgy")
    assert_restored(work.run(line, "--q-model", tmp_path / "q.sgy", "--extend-model"))


def test_a_full_disk_is_named_before_the_work(work, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=1000))
    assert "could not be written" in work.refuses(work.line(0), "--q", 50)


def test_a_disk_that_fills_during_the_work_is_named(work, monkeypatch):
    def no_room(descriptor):
        raise OSError(28, "No space left on device")

    line = work.line(0)
    monkeypatch.setattr(os, "fsync", no_room)
    assert "No space left" in work.refuses(line, "--q", 50)


@pytest.mark.parametrize(("q", "verdict"), [(30, "too much"), (60, "within error"), (200, "too little")])
def test_the_q_that_remains_is_the_true_less_the_applied(q, verdict):
    line = lossy_line(q=60)
    traces = Compensator(line).traces(CompensationSettings(q=q, max_gain=50))
    every = np.arange(line.trace_count)
    remaining = remaining_q(traces, Rectangle(every, 0.2, 0.7), Rectangle(every, 1.1, 1.6))
    assert remaining.after.inv_q == pytest.approx(1 / 60 - 1 / q, abs=0.003)
    assert remaining.verdict == verdict


def test_what_a_low_limit_leaves_is_not_read_as_remaining_q():
    line = lossy_line(q=60)
    every = np.arange(line.trace_count)
    traces = Compensator(line).traces(CompensationSettings(q=60, max_gain=15))
    remaining = remaining_q(traces, Rectangle(every, 0.2, 0.7), Rectangle(every, 1.1, 1.6))
    assert remaining.restored_hz < remaining.before.band_hz[1] / 2
    assert remaining.verdict == "within error"


def test_the_display_balance_holds_gained_data_down_and_leaves_a_restored_decay():
    settings, decaying = CompensationSettings(q=60), lossy_line(q=60)
    assert (
        Balanced(Compensator(decaying).traces(settings)).read(slice(None))[:, 700:].std()
        > 2 * decaying.samples[:, 700:].std()
    )
    gained = lossy_line(q=np.inf)
    shown = Balanced(Compensator(gained).traces(settings)).read(slice(None))
    assert shown[:, 700:].std() == pytest.approx(gained.samples[:, 700:].std(), rel=0.3)


def test_penobscot_keeps_its_mute_and_gains_high_frequencies(work, shared_data):
    line = shared_data / "seismic" / "penobscot_xl1155.sgy"
    before = SegyFile(line).read(slice(None))
    after = work.run(
        line, "--q", 100, "--from-horizon", shared_data / "horizons" / "penobscot_xl1155_seabed.csv"
    )
    top_mute = np.logical_and.accumulate(before == 0, axis=1)
    assert top_mute.any()
    assert not after[top_mute].any()
    hz = np.fft.rfftfreq(200, 0.004)
    old, new = (abs(np.fft.rfft(each[:, 400:600] * np.hanning(200))).mean(axis=0) for each in (before, after))
    assert np.average(hz, weights=new) > np.average(hz, weights=old) + 8


def test_the_velocity_models_own_warnings_are_passed_on(work, tmp_path):
    one = np.ones(4, int)
    geometry = Geometry("gathers", one, offset_m=100.0 * np.arange(1, 5), gather=one)
    write_segy(ArraySeismic(np.tile(LOSSLESS, (4, 1)), AXIS, geometry), tmp_path / "gather.sgy")
    velocity = work.text("v.csv", "time_ms,vrms_m_s", "0,2000", "1000,", "2000,2000")
    work.run(tmp_path / "gather.sgy", "--q", 80, "--velocity", velocity, "--nmo", "applied")
    assert "1 velocity rows" in work.said
