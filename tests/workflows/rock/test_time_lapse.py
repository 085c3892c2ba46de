import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT
from qdesk.core.rock.time_shifts import times_in_monitor
from qdesk.workflows.rock.reservoir import SaturationSettings
from qdesk.workflows.rock.time_lapse import TimeLapseSettings, time_lapse
from tests.synthetic.rock_wells import SURVEY_INV_Q
from tests.synthetic.time_lapse import repeated_surveys


def test_a_reflection_is_followed_into_the_monitor_survey():
    (base, monitor), horizons = repeated_surveys(40, shift_s=-0.0105, inv_q=[0.03, 0.03])
    time_s = np.array([horizon.time_s for horizon in horizons])
    time_s[1, 7] = np.nan
    shift_s = times_in_monitor(base, monitor, time_s, 0.016, SILENT) - time_s
    assert np.isnan(shift_s).sum() == 1
    assert np.nanmax(np.abs(shift_s - [[0], [-0.0105]])) < 0.001


def test_a_flood_front_is_mapped_where_it_is():
    flooded = np.arange(60) < 30
    inv_q = [np.full(60, SURVEY_INV_Q[0]), np.where(flooded, SURVEY_INV_Q[4], SURVEY_INV_Q[0])]
    rows = time_lapse(*repeated_surveys(60, 0.005, inv_q=inv_q), TimeLapseSettings()).rows
    change = rows.numbers("sw_change")[60:]
    assert (np.median(change[flooded]), np.median(change[~flooded])) == pytest.approx((0.18, 0), abs=0.02)


def test_surveys_with_other_traces_are_refused():
    (base,), horizons = repeated_surveys(20, inv_q=[0.03])
    with pytest.raises(InputError, match=r"Survey 2 .* stack-q"):
        time_lapse([base, *repeated_surveys(21, inv_q=[0.03])[0]], horizons, TimeLapseSettings())


def test_the_intrinsic_part_is_refused_before_anything_is_measured():
    settings = TimeLapseSettings(SaturationSettings(intrinsic=True))
    with pytest.raises(InputError, match="total 1/Q"):
        time_lapse(*repeated_surveys(20, inv_q=[0.03]), settings)
