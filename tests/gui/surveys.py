"""Small files with known Q for tests of the window."""

import numpy as np

from qdesk.io.segy import write_segy
from tests.synthetic.stacks import as_stack, reflections, with_noise, write_stack
from tests.synthetic.vsp import Earth, Survey

LINE_Q, VSP_Q = 60, 50
REFLECTORS_S = np.array([0.3, 0.8, 1.3])


def write_line(path, traces=120, crosslines=None, q=LINE_Q):
    """Three flat reflectors; with `crosslines`, a cube."""
    trace = reflections(REFLECTORS_S, [1.0, -2.0, 4.0], REFLECTORS_S / q, 0.002, 800, peak_hz=35)
    samples = with_noise(np.repeat(trace, traces, axis=0), 0.002)
    return write_stack(path, as_stack(samples, 0.002, crosslines))


def write_vsp(path):
    earth = Earth(qp=(VSP_Q,) * 7)
    write_segy(Survey(earth, np.arange(200, 1401, 20.0), noise=0.005).seismic(), path)
    return path


def draw_two_windows(user, midway=lambda: None):
    user.press("draw-windows")
    user.drag((20, 190), (60, 410))
    user.drag((20, 1180), (60, 1420), midway=midway)
    return user.selected
