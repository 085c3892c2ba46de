"""SEG-Y and SU files built byte by byte from the standard, with none of Qdesk's code."""

import struct

import numpy as np

SHORT_BYTES = {29, 69, 71, 89, 107, 109, 115, 117, 169, 215}
DEPTHS_M = np.arange(200.0, 1000.0, 20.0)
_KINDS = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1"}


def ibm_words(values):
    """Sign, a power of 16 biased by 64, and a 24-bit fraction."""
    size = np.abs(values).astype(float)
    exponent = np.floor(np.log2(np.where(size > 0, size, 1)) / 4) + 1
    fraction = np.floor(size / 16.0**exponent * 2**24).astype(np.int64)
    words = (values < 0).astype(np.int64) << 31 | (exponent.astype(np.int64) + 64) << 24 | fraction
    return np.where(size > 1e-70, words, 0)


def sample_bytes(trace, code, order):
    if code == 1:
        return ibm_words(trace).astype(f"{order}u4").tobytes()
    if code == 7:
        return b"".join(int(v).to_bytes(3, "big" if order == ">" else "little", signed=True) for v in trace)
    return trace.astype(order + _KINDS[code]).tobytes()


def segy_bytes(samples, headers=None, binary=None, code=5, order=">", su=False, text=None, extended=b""):
    """`headers` gives a value, or one a trace, for each byte; `binary` gives two-byte values likewise."""
    count, length = samples.shape
    head = bytearray((text or "C 1 A TEST".ljust(3200).encode("cp037")) + bytes(400))
    for byte, value in ({3217: 2000, 3221: length, 3225: code} | (binary or {})).items():
        struct.pack_into(f"{order}H", head, byte - 1, value & 0xFFFF)
    columns = {1: np.arange(count) + 1, 29: 1, 115: length, 117: 2000} | (headers or {})
    parts = [] if su else [bytes(head), extended]
    for row, trace in enumerate(samples):
        header = bytearray(240)
        for byte, values in columns.items():
            value = round(float(np.broadcast_to(values, count)[row]))
            form, mask = ("H", 0xFFFF) if byte in SHORT_BYTES else ("I", 0xFFFFFFFF)
            struct.pack_into(order + form, header, byte - 1, value & mask)
        parts += [bytes(header), sample_bytes(trace, code, order)]
    return b"".join(parts)


def noise(count, length=60, seed=0):
    return np.random.default_rng(seed).normal(size=(count, length)).astype(np.float32)


def vsp_samples(depths_m=DEPTHS_M, q=60.0, length=500, dt_s=0.002, seed=0):
    """A 35 Hz Ricker wavelet going down at 2,500 m/s through constant Q, with a little noise."""
    frequency_hz = np.fft.rfftfreq(length, dt_s)
    time_s = np.asarray(depths_m)[:, None] / 2500
    source = frequency_hz**2 * np.exp(-((frequency_hz / 35) ** 2))
    spectra = source * np.exp(
        -np.pi * frequency_hz * time_s / q - 2j * np.pi * frequency_hz * (time_s + 0.04)
    )
    traces = np.fft.irfft(spectra, length) / time_s
    return (traces + 1e-3 * noise(len(traces), length, seed)).astype(np.float32)


def float_words(values):
    """The integers that have the bits of these IEEE floats."""
    return np.asarray(values, np.float32).view(np.int32)
