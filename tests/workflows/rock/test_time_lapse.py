import dataclasses

import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.core.settings import options_of
from qdesk.io.reading import read_file
from qdesk.workflows.rock.reservoir import SaturationSettings
from qdesk.workflows.rock.time_lapse import TimeLapseSettings, time_lapse
from qdesk.workflows.stack.settings import StackQSettings
from tests.synthetic.rock_wells import SURVEY_INV_Q
from tests.synthetic.time_lapse import repeated_surveys


def test_the_base_of_the_reservoir_is_followed_into_the_monitor_survey():
    rows = time_lapse(*repeated_surveys(40, shift_s=-0.0105, inv_q=[0.03, 0.03]), TimeLapseSettings()).rows
    for name, shift_ms in (("top_ms", 0), ("base_ms", -10.5)):
        assert rows.numbers(name)[40:] - rows.numbers(name)[:40] == pytest.approx(
            np.full(40, shift_ms), abs=1
        )


def test_a_flood_front_is_mapped_where_it_is():
    flooded = np.arange(60) < 30
    inv_q = [np.full(60, SURVEY_INV_Q[0]), np.where(flooded, SURVEY_INV_Q[4], SURVEY_INV_Q[0])]
    rows = time_lapse(*repeated_surveys(60, 0.005, inv_q=inv_q), TimeLapseSettings()).rows
    change = rows.numbers("sw_change")[60:]
    assert (np.median(change[flooded]), np.median(change[~flooded])) == pytest.approx((0.18, 0), abs=0.02)


def test_a_survey_with_other_samples_is_refused_by_its_number():
    (base,), horizons = repeated_surveys(20, inv_q=[0.03])
    coarse = dataclasses.replace(base, axis=dataclasses.replace(base.axis, step=0.004))
    with pytest.raises(InputError, match=r"Survey 2: .* Resample"):
        time_lapse([base, coarse], horizons, TimeLapseSettings())


def test_the_intrinsic_part_is_not_in_the_form_and_is_refused_before_anything_is_measured():
    assert "--intrinsic" not in [
        each.flag for each in options_of(type(TimeLapseSettings().saturation)) if each.in_form
    ]
    with pytest.raises(InputError, match="total 1/Q"):
        time_lapse(*repeated_surveys(20, inv_q=[0.03]), TimeLapseSettings(SaturationSettings(intrinsic=True)))


@pytest.mark.parametrize("average", [1, 21])
def test_beside_the_sleipner_plume_intervals_hold_zero_and_are_no_wider_than_needed(shared_data, average):
    surveys = [read_file(shared_data / f"seismic/sleipner_{year}.sgy") for year in (1994, 2001)]
    horizons = [Horizon(np.full(468, each), surveys[0].geometry.cdp) for each in (0.85, 1.12)]
    rows = time_lapse(surveys, horizons, TimeLapseSettings(q=StackQSettings(average=average))).rows
    change, low, high = (
        rows.numbers(f"inv_q_change{end}")[468:][np.r_[0:85, 255:468]] for end in ("", "_low", "_high")
    )
    assert np.mean((low <= 0) & (high >= 0)) >= 0.9
    assert np.nanmedian(high - low) / 2 <= 1.5 * np.nanpercentile(np.abs(change), 90)
