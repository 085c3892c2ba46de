"""The thesis' layered models, a wrong Q, and the gain limit set by noise.

python -m tests.benchmarks.compensation_accuracy
"""

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.qmodel.model import QModel
from qdesk.workflows.compensation.compensator import Compensator
from qdesk.workflows.compensation.settings import CompensationSettings
from tests.synthetic.attenuated import THESIS_EVENTS_S, THESIS_MODELS, THESIS_TOPS_S, events, likeness

AXIS = SampleAxis(0.0, 0.002, 1500)
PEAK_HZ = 30.0
FINER = 20


def compensated(samples, model, **settings):
    samples = np.atleast_2d(samples)
    line = ArraySeismic(samples, AXIS, Geometry("line", np.arange(len(samples))))
    return Compensator(line).traces(CompensationSettings(**settings), model).read(slice(None))


def trace(times_s, t_star_s, **more):
    return events(times_s, t_star_s, AXIS.step, AXIS.count, PEAK_HZ, **more)


def thesis_models():
    print("| Model | Limit | Events within it | Least correlation | Largest amplitude error |")
    wanted = trace(THESIS_EVENTS_S, 0)
    for name, q in THESIS_MODELS.items():
        t_star_s = np.cumsum(0.3 / np.array(q))
        for gain_db in (30, 60, 100):
            model = QModel.layered(THESIS_TOPS_S, q)
            restored = compensated(trace(THESIS_EVENTS_S, t_star_s), model, max_gain=gain_db)[0]
            within = THESIS_EVENTS_S[np.exp(np.pi * 2 * PEAK_HZ * t_star_s) <= 10 ** (gain_db / 20)]
            correlation, size = np.transpose([likeness(restored, wanted, each, AXIS.step) for each in within])
            print(
                f"| {name} | {gain_db} dB | {len(within)} | {correlation.min():.4f} |",
                f"{abs(size - 1).max():.1%} |",
            )


def wrong_q():
    """The thesis' reservoir, 0.4 s lower with no loss added; and an event under 1.5 s of Q 80."""
    print("| Event | Q used | Amplitude | Peak moves by | Correlation |")
    cases = (
        ("Base of the reservoir", 0.6, [0, 0.4, 0.5, 0.6], [np.inf, 200, 20, 200], [1, 1, 0, 1]),
        ("1.5 s under Q 80", 1.5, [0], [80], [0]),
    )
    for name, time_s, tops_s, q, is_known in cases:
        t_star_s = np.sum(np.diff(tops_s, append=time_s) / q)
        for factor in (0.75, 1, 1.25):
            model = QModel.layered(tops_s, np.multiply(q, np.where(is_known, 1, factor)))
            restored = compensated(trace([time_s], t_star_s), model, max_gain=80)[0]
            fine = np.fft.irfft(np.fft.rfft(restored), FINER * AXIS.count) * FINER
            shift_ms = 1e3 * (np.argmax(fine) * AXIS.step / FINER - time_s)
            correlation = likeness(restored, trace([time_s], 0), time_s, AXIS.step)[0]
            print(
                f"| {name} | {factor - 1:+.0%} | {fine.max() - 1:+.0%} |",
                f"{shift_ms:+.1f} ms | {correlation:.3f} |",
            )


def limit_by_noise():
    print("| Noise, of the strongest amplitude | 20 dB | 40 dB | 60 dB | By noise, up to 60 dB |")
    random = np.random.default_rng(0)
    times_s, sizes = random.uniform(0.1, 2.9, 150), random.normal(size=150)
    lossy, wanted = trace(times_s, times_s / 70, sizes=sizes), trace(times_s, 0, sizes=sizes)
    for share in (1e-4, 1e-3, 1e-2):
        noisy = lossy + share * abs(lossy).max() * random.normal(size=(64, AXIS.count))
        runs = [{"max_gain": each} for each in (20, 40, 60)] + [{"max_gain": 60, "gain_from_noise": True}]
        errors = [np.std(compensated(noisy, None, q=70, **run) - wanted) / wanted.std() for run in runs]
        print(f"| {share:.2%} | " + " | ".join(f"{error:.2f}" for error in errors) + " |")


if __name__ == "__main__":
    thesis_models()
    wrong_q()
    limit_by_noise()
