"""SEG-2, DLIS, PRODML and workbook files, built from their standards with none of Qdesk's code."""

import io
import struct

import numpy as np


def seg2_bytes(samples, keywords, order="<", code=4):
    """`keywords` gives a value, or a list of one a trace, for each keyword."""

    def strings(pairs):
        texts = [f"{name} {value}".encode() + b"\0" for name, value in pairs.items()]
        block = b"".join(struct.pack(f"{order}H", len(text) + 2) + text for text in texts) + b"\0\0"
        return block + bytes(-len(block) % 4)

    shared, blocks = strings({"UNITS": keywords.get("UNITS", "METERS")}), []
    for row, trace in enumerate(samples):
        own = {name: each[row] if isinstance(each, list) else each for name, each in keywords.items()}
        text = strings({"SAMPLE_INTERVAL": 0.002} | own)
        data = (
            _packed(trace, order)
            if code == 3
            else trace.astype(order + {1: "i2", 2: "i4", 4: "f4"}[code]).tobytes()
        )
        fixed = struct.pack(f"{order}HHIIB", 0x4422, 32 + len(text), len(data), len(trace), code)
        blocks.append(fixed.ljust(32, b"\0") + text + data)
    count = len(blocks)
    pointers = 32 + 4 * count + len(shared) + np.cumsum([0, *map(len, blocks)])[:-1]
    head = struct.pack(f"{order}HHHHBccBcc", 0x3A55, 1, 4 * count, count, 1, b"\0", b"\0", 1, b"\n", b"\0")
    return head.ljust(32, b"\0") + struct.pack(f"{order}{count}I", *pointers) + shared + b"".join(blocks)


def _packed(trace, order):
    data = b""
    for four in trace.astype(int).reshape(-1, 4).tolist():
        shifts = [max(abs(value).bit_length() - 15, 0) for value in four]
        words = [
            ~(-value >> shift) if value < 0 else value >> shift
            for value, shift in zip(four, shifts, strict=True)
        ]
        data += struct.pack(f"{order}H4h", sum(shift << 4 * n for n, shift in enumerate(shifts)), *words)
    return data


def dlis_bytes(frames, well="TRIAL-1", kb_ft=100.0):
    """RP66 version 1. `frames` gives, by name, rows and the mnemonic, unit and description of each column."""

    def ident(text):
        return bytes([len(text)]) + text.encode()

    def name(text):
        return b"\1\0" + ident(text)

    def value(code, *items, unit=""):
        return b"\x2f" + bytes([len(items), code]) + ident(unit) + b"".join(items)

    def record(kind, body, explicit=True):
        pad = len(body) % 2 + max(12 - len(body) - len(body) % 2, 0)
        body += bytes(max(pad - 1, 0)) + bytes([pad] if pad else [])
        segment = struct.pack(">HBB", len(body) + 4, 0x80 * explicit + bool(pad), kind) + body
        return struct.pack(">HBB", len(segment) + 4, 0xFF, 1) + segment

    def table(kind, title, labels, objects):
        template = b"".join(b"\x30" + ident(label) for label in labels)
        rows = b"".join(b"\x70" + name(key) + b"".join(values) for key, values in objects.items())
        return record(kind, b"\xf0" + ident(title) + template + rows)

    def text(words):
        return value(20, ident(words))

    channels = {
        mnemonic: [text(words), value(15, b"\7"), value(27, ident(unit)), value(18, b"\1")]
        for _, columns in frames.values()
        for mnemonic, unit, words in columns
    }
    listed = {
        key: [
            value(23, *(name(each[0]) for each in columns)),
            value(19, ident("TIME" if columns[0][1] == "s" else "BOREHOLE-DEPTH")),
        ]
        for key, (_, columns) in frames.items()
    }
    parts = [
        b"   1V1.00RECORD 8192" + b"Test".ljust(60),
        table(
            0, "FILE-HEADER", ["SEQUENCE-NUMBER", "ID"], {"0": [text("1".rjust(10)), text("LOGS".ljust(65))]}
        ),
        table(1, "ORIGIN", ["WELL-NAME", "WELL-ID"], {"O": [text(well), text("100/01")]}),
        table(5, "PARAMETER", ["VALUES"], {"EKB": [value(7, struct.pack(">d", kb_ft), unit="ft")]}),
        table(3, "CHANNEL", ["LONG-NAME", "REPRESENTATION-CODE", "UNITS", "DIMENSION"], channels),
        table(4, "FRAME", ["CHANNELS", "INDEX-TYPE"], listed),
    ]
    for key, (rows, _) in frames.items():
        for number, row in enumerate(rows, 1):
            parts.append(
                record(
                    0,
                    name(key) + struct.pack(">H", 0x8000 | number) + np.asarray(row, ">f8").tobytes(),
                    False,
                )
            )
    return b"".join(parts)


def prodml_bytes(samples, dt_s=0.002, spacing_m=20.0, first_locus=10, gauge_m=8.0):
    """PRODML 2.0 in HDF5; `samples` is channels × times."""
    import h5py

    stream, times_us = io.BytesIO(), (1e6 * dt_s * np.arange(samples.shape[1])).round().astype(np.int64)
    loci = {"NumberOfLoci": len(samples), "StartLocusIndex": first_locus}
    with h5py.File(stream, "w") as file:
        acquisition = file.create_group("Acquisition")
        acquisition.attrs.update(
            loci
            | {
                "schemaVersion": "2.0",
                "AcquisitionId": "a",
                "uuid": "a",
                "PulseRate": 1e4,
                "PulseWidth": 50.0,
            }
            | {
                "SpatialSamplingInterval": spacing_m,
                "SpatialSamplingIntervalUnit": "m",
                "PulseWidthUnit": "ns",
            }
            | {"GaugeLength": gauge_m, "GaugeLengthUnit": "m"}
        )
        raw = acquisition.create_group("Raw[0]")
        raw.attrs.update(loci | {"RawDescription": "Strain rate", "OutputDataRate": 1 / dt_s})
        ends = {"PartStartTime": times_us[0], "PartEndTime": times_us[-1]}
        ends = {key: f"{np.datetime64(int(each), 'us')}+00:00" for key, each in ends.items()}
        raw.create_dataset("RawData", data=samples.T).attrs.update(
            ends | {"Dimensions": np.array([b"time", b"locus"])}
        )
        raw.create_dataset("RawDataTime", data=times_us).attrs.update(ends)
    return stream.getvalue()


def workbook_bytes(**sheets):
    import openpyxl

    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()
