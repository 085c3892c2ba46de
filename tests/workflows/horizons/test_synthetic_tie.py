import dataclasses

import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Weight, worst_first
from qdesk.core.modelling.time_depth import time_depth
from qdesk.io.las import write_las
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.horizons.well_tie import WellTieSettings, tie_well
from qdesk.workflows.modelling.comparison import COMPARE_Q, ComparisonSettings
from tests.synthetic.layered import BeddedWell, bedded_logs, well_of
from tests.synthetic.stacks import as_stack
from tests.synthetic.ties import TiedEarth

DEPTH_M = np.arange(0.5, 1500)
LOGS = bedded_logs(5, len(DEPTH_M), 1.0)
WELL, EARTH, LOSSY = well_of(DEPTH_M, *LOGS), TiedEarth(DEPTH_M, *LOGS), TiedEarth(DEPTH_M, *LOGS, q=40)


def tied(line, well=WELL, **settings):
    return tie_well(line, well, WellTieSettings(**{"at": (4,), "auto": True} | settings))


def worst_ms(tie, true_s):
    return 1e3 * np.abs(np.interp(DEPTH_M, tie.depth_m, tie.time_s) - true_s).max()


@pytest.mark.parametrize(
    ("shift_s", "phase_deg", "peak_hz", "flat"),
    [(0.03, 170, 22, False), (-0.029, -90, 30, True), (0.011, 45, 45, False), (-0.017, -135, 25, False)],
)
def test_any_phase_and_shift_are_found_through_40_percent_noise(shift_s, phase_deg, peak_hz, flat):
    tie = tied(EARTH.line(peak_hz, shift_s, phase_deg, 0.4, peak_hz, flat))
    assert worst_ms(tie, EARTH.time_s + shift_s) < 2 and tie.match.beats_chance
    assert abs((tie.match.phase_deg - phase_deg + 180) % 360 - 180) < 20


def test_a_sonic_that_is_too_fast_is_stretched_and_says_by_how_much():
    tie = tied(EARTH.line(1, 0.01, 60), well_of(DEPTH_M, 1.04 * LOGS[0], LOGS[1]))
    assert worst_ms(tie, EARTH.time_s + 0.01) < 2
    assert tie.velocity_changes() == pytest.approx([1 / 1.04 - 1], abs=0.003)


def test_the_settings_that_were_found_give_the_same_tie_by_hand_at_any_scale():
    line = EARTH.line(2, 0.02, -70)
    found = tied(line)
    faint = dataclasses.replace(line, samples=line.samples * np.float32(1e-15))
    again = tied(faint, auto=False, shift=found.shift_ms, phase=found.match.phase_deg)
    assert 1e15 * again.match.synthetic == pytest.approx(found.match.synthetic, abs=1e-3)
    assert again.match.scan.inv_q == pytest.approx(found.match.scan.inv_q, abs=1e-5)


def test_a_long_wavelet_fits_the_wrong_well_and_is_told_so():
    settings = {"wavelet": "least-squares", "wavelet_length": 600.0}
    line, wrong = EARTH.line(3, 0, 90), well_of(DEPTH_M, *bedded_logs(6, len(DEPTH_M), 1.0))
    tie = tied(line, wrong, **settings)
    assert tie.match.correlation > 0.6 and not tie.match.beats_chance
    assert worst_first(tie.warnings)[0].weight is Weight.SERIOUS
    right = tied(line, wavelet="least-squares").match
    assert right.beats_chance and right.phase_deg == pytest.approx(90, abs=15)


def test_the_scan_finds_q_which_mends_the_times():
    line = LOSSY.line(4, 0.01, 30, noise=0.1)
    plain, with_q = tied(line), tied(line, q=40.0)
    assert plain.match.scan.inv_q == pytest.approx(1 / 40, abs=0.005) and plain.match.scan.margin < 0.015
    assert worst_ms(with_q, LOSSY.time_s + 0.01) < 1 < worst_ms(plain, LOSSY.time_s + 0.01)
    (offer,) = plain.warnings
    assert float(offer.remedy.options["--q"]) == pytest.approx(40, rel=0.25) and not with_q.warnings


def test_the_drift_of_a_full_wave_vsp_gives_its_intrinsic_q_here_and_in_compare_q():
    earth = BeddedWell(1, (100, 500, 900), (30, 30))
    well = earth.well()
    tie = tie_well(earth.line(), well, WellTieSettings(at=(4,), shift=-120), vsp=earth.vsp(step_m=20))
    whole = {name: column[-1] for name, column in tie.drift_q().columns.items()}
    assert whole["inv_q"] == pytest.approx(1 / 30, rel=0.15) and whole["inv_q_low"] > 0.02
    assert tie.drift.layering_s[-1] > 0.002

    ends_ms = np.interp([100, 900], tie.drift.depth_m, 1e3 * tie.drift.time_s)
    row = {"top_m": 100, "base_m": 900, "top_ms": ends_ms[0], "base_ms": ends_ms[1], "inv_q": 0.03}
    data = {"vsp": Table({name: np.array([each], float) for name, each in row.items()})}
    well = well_of(earth.depth_m, earth.vp, earth.density, INVQP=1 / earth.layer_q)
    rows = COMPARE_Q.run(data | {"well": well, "check_shots": tie}, ComparisonSettings()).rows
    drift = rows.take(rows.columns["source"] == "drift")
    assert drift.numbers("ratio") == pytest.approx([1, 1], abs=0.2)


@pytest.mark.parametrize(
    ("head", "expected_s"),
    [
        ({}, 1.0),
        ({"kb_m": 310.0, "ground_m": 300.0}, 0.99),
        ({"kb_m": 310.0, "ground_m": 300.0, "reference_m": 110.0}, 0.8),
        ({"kb_m": 30.0, "ground_m": -149.0}, 0.2 + 0.821),
    ],
)
def test_sonic_times_start_at_the_datum_and_cross_the_water(head, expected_s):
    depth_m = np.arange(179.0 if head.get("ground_m", 0) < 0 else 0, 1200)
    well = dataclasses.replace(well_of(depth_m, 2000 + 0 * depth_m, None), **head)
    assert time_depth(well).time_at(np.array([1000.0])) == pytest.approx([expected_s], abs=5e-4)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"stretch": (100.0,)}, "pairs"),
        ({"stretch": (100.0, 0.0, 200.0, -500.0)}, "backwards"),
        ({"shift": 5000.0}, "too little to tie"),
        ({"window": (600.0, 300.0)}, "too little to tie"),
    ],
)
def test_what_cannot_be_tied_is_explained(settings, words):
    with pytest.raises(InputError, match=words):
        tied(EARTH.line(0), **settings)


def test_the_command_s_file_serves_as_the_well_s_times(qdesk, tmp_path, read_rows):
    line, well, out = (tmp_path / name for name in ("line.sgy", "well.las", "tie.csv"))
    write_segy(EARTH.line(5, -0.02, 120), line)
    write_las(WELL, well)
    wavelet = tmp_path / "wavelet.csv"
    assert qdesk("well-tie", line, well, "--at", 4, "--auto", "--save-wavelet", wavelet, "-o", out)[0] == 0
    rows = read_rows(out)
    assert list(rows[0]) == ["time_ms", "depth_m", "cdp", "top", "log_VP", "synthetic", "seismic"]
    both = [(row["synthetic"], row["seismic"]) for row in rows if row["synthetic"] and row["seismic"]]
    assert np.corrcoef(np.array(both, float).T)[0, 1] > 0.9 and len(read_rows(wavelet)) > 30
    split = tmp_path / "split.csv"
    code, printed, said = qdesk(
        "reflection-split", line, "--logs", well, "--at", 4, "--check-shots", out, "-o", split
    )
    first = read_rows(split)[0]
    assert code == 0 and "the well's tie" in printed + said
    true_ms = 1e3 * np.interp(float(first["top_m"]), DEPTH_M, EARTH.time_s) - 20
    assert float(first["top_ms"]) == pytest.approx(true_ms, abs=2)


def test_a_well_in_a_cube_is_tied_to_its_own_traces():
    line, other = EARTH.line(6, 0.015, -45), LOSSY.line(7, -0.05, 90)
    cube = as_stack(np.concatenate([other.samples, line.samples, other.samples]), line.dt_s, 7)
    tie = tied(cube, at=(cube.geometry.inline[10], cube.geometry.crossline[10]))
    assert worst_ms(tie, EARTH.time_s + 0.015) < 2


def test_penobscot_ties_better_than_chance(shared_data):
    line, well = (
        read_file(shared_data / n) for n in ("seismic/penobscot_xl1155.sgy", "wells/penobscot_L-30.las")
    )
    match = tied(line, well, at=(1177, 1155)).match
    assert match.correlation > 0.5 > match.by_chance.max()
