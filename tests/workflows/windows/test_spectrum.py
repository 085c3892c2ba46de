import numpy as np
import pytest

from qdesk.workflows.windows.window_q import WindowQSettings, window_q
from tests.synthetic.shadow_lines import as_line


def test_one_window_gives_the_spectrum_of_a_ricker_wavelet():
    square = (np.pi * 30 * (0.004 * np.arange(250) - 0.5)) ** 2
    line = as_line(np.tile((1 - 2 * square) * np.exp(-square), (20, 1)))
    found = window_q(line, WindowQSettings(upper=(1, 20, 300, 700)))
    ratio = (found.frequency_hz[10:70] / 30) ** 2
    assert found.signal_db[10:70] == pytest.approx(20 * np.log10(ratio * np.exp(1 - ratio)), abs=0.3)
    assert found.describe().startswith("Peak 30 Hz")
