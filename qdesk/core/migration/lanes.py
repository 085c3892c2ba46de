"""The innermost step of migration, on eight depths at once.

Numba cannot vectorise reading a trace at eight different times. Adjacent depths read adjacent samples,
though, so eight samples are filtered as one vector and then shuffled into place. LLVM's generic vectors are
used, which compile for any processor.
"""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic

LANES = 8
_REAL, _INTEGER = ir.FloatType(), ir.IntType(32)
_REALS, _INTEGERS = ir.VectorType(_REAL, LANES), ir.VectorType(_INTEGER, LANES)
_FUSED = ("contract",)


class _Vectors:
    """Emits the few vector operations that are needed."""

    def __init__(self, builder: ir.IRBuilder) -> None:
        self.builder = builder

    def at(self, data: Any, *offsets: Any) -> Any:
        for offset in offsets:
            data = self.builder.gep(data, [offset])
        return data

    def load(self, data: Any) -> Any:
        return self.builder.load(self.builder.bitcast(data, _REALS.as_pointer()), align=4)

    def ramp(self, first: Any, step: Any) -> Any:
        lanes = ir.Constant(_REALS, [float(lane) for lane in range(LANES)])
        return self.builder.fadd(self._spread(first), self.times(self._spread(step), lanes), flags=_FUSED)

    def times(self, first: Any, second: Any) -> Any:
        return self.builder.fmul(first, second, flags=_FUSED)

    def between(self, first: Any, second: Any, share: Any) -> Any:
        return self.builder.fadd(first, self.times(share, self.builder.fsub(second, first)), flags=_FUSED)

    def triangle(self, data: Any, half: Any) -> Any:
        """Of a twice-integrated trace: the trace under a triangle, times the square of its half-length."""
        builder, centre = self.builder, self.load(data)
        before, after = (self.load(self.at(data, each)) for each in (builder.neg(half), half))
        return builder.fadd(builder.fsub(centre, before), builder.fsub(centre, after))

    def shuffled(self, values: Any, order: Any) -> Any:
        builder, result = self.builder, ir.Constant(_REALS, None)
        order = builder.and_(order, ir.Constant(_INTEGERS, [LANES - 1] * LANES))
        for lane in map(_INTEGER, range(LANES)):
            value = builder.extract_element(values, builder.extract_element(order, lane))
            result = builder.insert_element(result, value, lane)
        return result

    def _spread(self, value: Any) -> Any:
        first = self.builder.insert_element(ir.Constant(_REALS, None), value, _INTEGER(0))
        return self.builder.shuffle_vector(first, first, ir.Constant(_INTEGERS, None))


@intrinsic
def read_along(typing: Any, bank: Any, places: Any, ramps: Any, out: Any, first: Any) -> Any:
    """Write `out[first : first + 8]`: a weight times the triangle-filtered trace, along a ramp of times.

    `places` is (the flat index in `bank` of the earliest sample, the triangle's half-length), and `ramps` is
    (time, its step, weight, its step), with time in samples from that earliest one. Lanes whose time is not
    from 0 to 8 get nonsense. With Q, `places` adds the distance to the next rung, and `ramps` the share of
    that rung and its step from sample to sample. Nothing is checked against the bounds of the arrays.
    """

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, arguments: Any) -> None:
        vectors = _Vectors(builder)
        samples, written = (
            context.make_array(signature.args[n])(context, builder, arguments[n]).data for n in (0, 3)
        )
        start, half, *rung = (builder.extract_value(arguments[1], n) for n in range(len(places)))
        time, step, weight, growth, *share = (
            builder.extract_value(arguments[2], n) for n in range(len(ramps))
        )
        times = vectors.ramp(time, step)
        whole = builder.fptosi(times, _INTEGERS)

        def filtered(later: int) -> Any:
            data = vectors.at(samples, start, start.type(later))
            values = vectors.triangle(data, half)
            if rung:
                higher = vectors.triangle(vectors.at(data, *rung), half)
                values = vectors.between(values, higher, vectors.ramp(*share))
            return vectors.shuffled(values, whole)

        values = vectors.between(filtered(0), filtered(1), builder.fsub(times, builder.sitofp(whole, _REALS)))
        target = builder.bitcast(vectors.at(written, arguments[4]), _REALS.as_pointer())
        builder.store(vectors.times(values, vectors.ramp(weight, growth)), target, align=4)

    return types.void(bank, places, ramps, out, first), emit
