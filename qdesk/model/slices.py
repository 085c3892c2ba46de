"""Time slices of a cube. One pass sorts its samples by time, and after it any slice is read at once."""

import shutil
import tempfile
import weakref

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.maps.bins import BinGrid
from qdesk.core.progress import Progress
from qdesk.io.atomic import explaining_write_errors
from qdesk.io.folders import user_folder
from qdesk.model.display import Filtered, Filters

_BLOCK_SAMPLES = 4_000_000
_IN_MEMORY_BYTES = 100_000_000
# Each trace is held in 16 bits, scaled to its own peak: finer than any colour table at any useful gain.
_STORED = np.dtype(np.int16)
_FULL_SCALE = 32767


def slices_at_once(cube: Seismic) -> int:
    """All, if they take under half of the free disk; otherwise as many as are held in memory."""
    folder, slice_bytes = user_folder("cache"), cube.trace_count * _STORED.itemsize
    try:
        folder.mkdir(parents=True, exist_ok=True)
        room = shutil.disk_usage(folder).free // 2
    except OSError:
        room = 0
    return (
        cube.axis.count if cube.axis.count * slice_bytes < room else max(_IN_MEMORY_BYTES // slice_bytes, 1)
    )


class TimeSlices:
    """For display alone. A large cube's go to a file in the cache folder, which vanishes with this object."""

    def __init__(self, cube: Seismic, filters: Filters, samples: range, progress: Progress) -> None:
        self._samples = samples = range(samples.start, min(samples.stop, cube.axis.count))
        self._step = max(_BLOCK_SAMPLES // cube.axis.count, 1)
        self._scales = np.empty(cube.trace_count, np.float32)
        shown, folder = Filtered(cube, filters), user_folder("cache")
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES, dir=str(folder))  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        for first in range(0, cube.trace_count, self._step):
            progress.report(first / cube.trace_count)
            block = shown.read(slice(first, first + self._step))[:, samples.start : samples.stop]
            peak = np.maximum(block.max(axis=1), -block.min(axis=1))
            self._scales[first : first + self._step] = peak / _FULL_SCALE
            block /= np.where(peak > 0, peak, 1)[:, None]
            block *= _FULL_SCALE
            with explaining_write_errors(folder):
                self._file.write(np.ascontiguousarray(np.rint(block, out=block).astype(_STORED).T).data)

    def on_grid(self, sample: int, bins: BinGrid, reverse: bool = False) -> Floats:
        """Amplitudes by crossline and inline, NaN in holes."""
        stored, row = np.empty(len(self._scales), _STORED), self._samples.index(sample)
        for first in range(0, len(stored), self._step):
            part = stored[first : first + self._step]
            self._file.seek((first * len(self._samples) + row * len(part)) * _STORED.itemsize)
            self._file.readinto(part.data)
        return bins.gridded(stored * (-self._scales if reverse else self._scales))
