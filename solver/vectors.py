"""For kernels: two inner loops on vectors of single-precision numbers, which numba would do one by one."""

import sys
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

ROW, LANES = 16, 4
"""The numbers in a row of `lower_row`, and the rows in a slice of `slice_sums`."""

_LANE, _WORD = ir.IntType(32), ir.IntType(64)


@intrinsic
def lower_row(context: Any, table: Any, row: Any, amount: Any, other: Any) -> Any:
    """table[row] = minimum(table[row], amount + table[other])."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(table)(context, builder, arguments[0]).data
        vector = ir.VectorType(ir.FloatType(), ROW)
        own, added = (builder.gep(builder.bitcast(data, vector.as_pointer()), [arguments[k]]) for k in (1, 3))
        first = builder.insert_element(vector(None), arguments[2], _LANE(0))
        spread = builder.shuffle_vector(first, first, ir.VectorType(_LANE, ROW)(None))
        old, new = builder.load(own, align=4), builder.fadd(spread, builder.load(added, align=4))
        builder.store(builder.select(builder.fcmp_ordered("<", new, old), new, old), own, align=4)

    return types.void(table, types.int64, types.float32, types.int64), generate


@intrinsic
def slice_sums(context: Any, index: Any, value: Any, x: Any, start: Any, width: Any) -> Any:
    """For each lane, the sum of value[k] · x[index[k]] over `width` places k = start + lane + LANES · i.

    Loads are what limits it, so the values come as one vector, and the 32-bit indices two at a time.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        indices, values, xs = (
            context.make_array(kind)(context, builder, array).data
            for kind, array in zip((index, value, x), arguments, strict=False)
        )
        vector = ir.VectorType(ir.FloatType(), LANES)

        def load(data: Any, at: Any, kind: Any) -> Any:
            return builder.load(builder.bitcast(builder.gep(data, [at]), kind.as_pointer()), align=4)

        sums = cgutils.alloca_once_value(builder, vector(None))
        with cgutils.for_range(builder, arguments[4]) as loop:
            at, gathered = builder.add(arguments[3], builder.mul(loop.index, _WORD(LANES))), vector(None)
            for first in range(0, LANES, 2):
                pair = load(indices, builder.add(at, _WORD(first)), _WORD)
                halves = builder.and_(pair, _WORD(2**32 - 1)), builder.lshr(pair, _WORD(32))
                for lane, place in enumerate(halves if sys.byteorder == "little" else halves[::-1], first):
                    gathered = builder.insert_element(gathered, load(xs, place, vector.element), _LANE(lane))
            products = builder.fmul(load(values, at, vector), gathered)
            builder.store(builder.fadd(builder.load(sums), products), sums)
        lanes = [builder.extract_element(builder.load(sums), _LANE(lane)) for lane in range(LANES)]
        return context.make_tuple(builder, signature.return_type, lanes)

    return types.UniTuple(types.float32, LANES)(index, value, x, types.int64, types.int64), generate
