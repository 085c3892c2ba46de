"""Writes traces that are computed as they are read to SEG-Y, in blocks, and resumes where it stopped."""

import hashlib
import json
import pickle
import re
import threading
import uuid
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Seismic
from qdesk.core.errors import Cancelled, InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.io.atomic import check_output, replacing
from qdesk.io.segy import SegyWriter
from qdesk.io.traces import TraceFile
from qdesk.version import VERSION
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.engine.cluster import ClusterLost

# The size of a block never depends on where it runs, so that neither do its samples.
SAMPLES_PER_BLOCK = 2**20
# A message to a worker costs milliseconds, so each carries several blocks.
BLOCKS_PER_CLUSTER_TASK = 8
CHECKPOINT_S = 0.5
MOST_BYTES_IN_MEMORY = 4e9


@dataclass(frozen=True, eq=False)
class BlockCopier:
    traces: Seismic
    writer: SegyWriter
    step: int

    def __call__(self, firsts: range) -> int:
        """Write the blocks that start at these traces, and return the number of the trace after them."""
        for first in firsts:
            self.writer.write(first, self.traces.read(slice(first, first + self.step)))
        return firsts[-1] + self.step


def stream_segy(
    traces: Seismic,
    headers_of: Seismic,
    output: Path | None,
    note: str,
    execution: Execution,
    progress: Progress = SILENT,
    resume: bool = True,
) -> Seismic:
    """Write `traces`, which must pickle, under the headers of `headers_of`; return the file, opened.

    The output appears only when complete. A run that is cancelled, killed or loses its cluster leaves a
    partial file and a journal beside it, from which the same job goes on. The result's warnings say so.
    With no output, the traces are returned in memory.
    """
    if output is None:
        return _in_memory(traces, headers_of, execution, progress)
    check_output(output, [headers_of.path] if isinstance(headers_of, TraceFile) else [])
    step = max(SAMPLES_PER_BLOCK // traces.axis.count, 1)
    run = _Run(output, _fingerprint((VERSION, step, traces)))
    try:
        run.clear_earlier(resume)
        writer = SegyWriter.create(headers_of, run.partial, note, resume=run.done > 0, suffix=output.suffix)
        kept = run.done = run.done if writer.resumed else 0
        firsts = range(kept, traces.trace_count, step)
        together = 1
        if execution.scheduler:
            together = min(max(len(firsts) // 64, 1), BLOCKS_PER_CLUSTER_TASK)
        tasks = [firsts[index : index + together] for index in range(0, len(firsts), together)]
        with (
            closing(_Checkpoints(run, writer)),
            closing(
                map_blocks(
                    BlockCopier(traces, writer, step),
                    tasks,
                    execution,
                    progress.part(0, 1, f"Writing {output.name}"),
                )
            ) as finished,
        ):
            for run.done in finished:
                pass
        written = writer.finish(output)
    except (Cancelled, KeyboardInterrupt, ClusterLost) as stop:
        if run.journal.exists():
            stop.add_note(f"The same job will go on from {run.partial.name}; delete that to give it up.")
        else:
            run.discard()
        raise
    except BaseException:
        run.discard()
        raise
    run.discard()
    written.warnings = (f"An interrupted run was resumed at trace {kept + 1:,}.",) if kept else ()
    return written


def _in_memory(traces: Seismic, headers_of: Seismic, execution: Execution, progress: Progress) -> Seismic:
    shape = traces.trace_count, traces.axis.count
    if (size := 4 * shape[0] * shape[1]) > MOST_BYTES_IN_MEMORY:
        raise InputError(f"The result would take {size / 1e9:.1f} GB of memory. Give an output file.")
    samples, step = np.empty(shape, np.float32), max(SAMPLES_PER_BLOCK // shape[1], 1)
    blocks = [slice(first, first + step) for first in range(0, shape[0], step)]
    for done, block in zip(map_blocks(traces.read, blocks, execution, progress), blocks, strict=True):
        samples[block] = done
    return ArraySeismic(samples, traces.axis, headers_of.geometry)


class _Run:
    """One attempt's files. Their names are its own, so a block of an earlier attempt cannot land in them."""

    def __init__(self, output: Path, job: str) -> None:
        self.output, self.job = output.absolute(), job
        self.partial = self.output.with_name(f"{output.name}.{uuid.uuid4().hex[:8]}.partial")
        self.journal = self.partial.with_suffix(".journal")
        self.done = 0
        """Every trace before this one is written."""

    def clear_earlier(self, resume: bool) -> None:
        """Take over an earlier attempt at the same job, and remove any other at this output."""
        pattern = re.compile(re.escape(self.output.name) + r"\.[0-9a-f]{8}\.partial")
        with suppress(OSError):
            for partial in [path for path in self.output.parent.iterdir() if pattern.fullmatch(path.name)]:
                journal = partial.with_suffix(".journal")
                if resume and self.done == 0 and (done := self._done_in(journal)):
                    partial.rename(self.partial)
                    journal.rename(self.journal)
                    self.done = done
                partial.unlink(missing_ok=True)
                journal.unlink(missing_ok=True)

    def record(self, done: int) -> None:
        with replacing(self.journal) as scratch:
            scratch.write_text(json.dumps({"job": self.job, "traces": done}), encoding="utf-8")

    def discard(self) -> None:
        for path in (self.partial, self.journal):
            with suppress(OSError):
                path.unlink()

    def _done_in(self, journal: Path) -> int:
        try:
            entry = json.loads(journal.read_bytes())
            return max(int(entry["traces"]), 0) if entry["job"] == self.job else 0
        except (OSError, ValueError, KeyError, TypeError):
            return 0


class _Checkpoints:
    """Records what is safely on disk, on a thread of its own so that blocks never wait for the disk."""

    def __init__(self, run: _Run, writer: SegyWriter) -> None:
        self.run, self.writer, self.recorded = run, writer, run.done
        self.error: InputError | None = None
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=self._keep_recording, daemon=True)
        self.thread.start()

    def close(self) -> None:
        self.stopping.set()
        self.thread.join()
        # The system reports a failed flush only once, so it must not be lost here.
        if self.error is not None:
            raise self.error
        self._record()

    def _keep_recording(self) -> None:
        try:
            while not self.stopping.wait(CHECKPOINT_S):
                self._record()
        except InputError as error:
            self.error = error

    def _record(self) -> None:
        if self.recorded < (done := self.run.done) < self.writer.structure.trace_count:
            self.writer.sync()
            self.run.record(done)
            self.recorded = done


def _fingerprint(job: Any) -> str:
    """A file counts by its path, size and time, which is how it pickles."""
    digest = hashlib.sha256()
    pickler = pickle.Pickler(SimpleNamespace(write=digest.update), protocol=4)
    pickler.fast = True  # Equal values then give equal bytes, whichever of them are the same object.
    pickler.dump(job)
    return digest.hexdigest()
