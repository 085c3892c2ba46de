import numpy as np
import pytest

from qdesk.core.errors import InputError
from tests.synthetic.segy_bytes import DEPTHS_M, noise, segy_bytes, vsp_samples

INLINE, CROSSLINE = (
    each.ravel() for each in np.meshgrid(100 + 2 * np.arange(5), 300 + np.arange(8), indexing="ij")
)
COUNT = np.arange(40)
ODD = COUNT % 2 == 1


@pytest.mark.parametrize("bytes_", [(189, 193), (9, 21), (5, 21), (221, 21)])
@pytest.mark.parametrize("order", ["sorted", "ragged", "shuffled"])
def test_cubes(read, bytes_, order):
    kept = {
        "sorted": COUNT,
        "ragged": COUNT[COUNT % 7 > 0],
        "shuffled": np.random.default_rng(1).permutation(40),
    }[order]
    geometry = read(
        segy_bytes(noise(len(kept)), {bytes_[0]: INLINE[kept], bytes_[1]: CROSSLINE[kept]})
    ).geometry
    assert geometry.layout == "cube"
    np.testing.assert_array_equal([geometry.inline, geometry.crossline], [INLINE[kept], CROSSLINE[kept]])


def test_any_byte_can_be_named(read):
    content = segy_bytes(noise(40), {205: INLINE, 225: CROSSLINE})
    geometry = read(content, byte=("inline=205", "crossline=225")).geometry
    assert geometry.layout == "cube"
    np.testing.assert_array_equal(geometry.inline, INLINE)
    with pytest.raises(InputError, match="--byte"):
        read(content, byte=("inline=240",))


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {181: 500_000 + 25 * COUNT, 185: 6_000_000},
        {181: 25 * COUNT, 41: 300 + 5 * COUNT, 45: 300 + 5 * COUNT},
        {41: 300 + COUNT // 2, 45: 300 + COUNT // 2},
        {37: 100 + 25 * (COUNT % 4)},
        {9: COUNT // 2 + 1, 5: COUNT + 1},
    ],
    ids=[
        "bare",
        "placed",
        "on a slope",
        "on a slope with no coordinates",
        "offsets left over",
        "shots left over",
    ],
)
def test_stacked_lines(read, headers):
    geometry = read(segy_bytes(noise(40), {21: 101 + COUNT} | headers)).geometry
    assert geometry.layout == "line"
    np.testing.assert_array_equal(geometry.cdp, 101 + COUNT)


def test_scalars_apply_trace_by_trace_and_feet_become_metres(read):
    x_ft = 1000.0 + 100 * COUNT
    scalars = np.array([0, -100, 10, 1])[COUNT % 4]
    stored = x_ft * np.array([1, 100, 0.1, 1])[COUNT % 4]
    content = segy_bytes(noise(40), {21: COUNT + 1, 71: scalars, 181: stored}, {3255: 2})
    np.testing.assert_allclose(read(content).geometry.x_m, 0.3048 * x_ft)
    np.testing.assert_allclose(read(content, depth_unit="m").geometry.x_m, x_ft)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("by", ["cdp", "shot"])
def test_gathers(read, by, sign):
    group, offset_m = COUNT // 10, sign * (100 + 50 * (COUNT % 10))
    headers = {21: 5 + group} if by == "cdp" else {9: 5 + group, 21: 1 + 2 * group + COUNT % 10}
    geometry = read(segy_bytes(noise(40), headers | {37: offset_m})).geometry
    assert geometry.layout == "gathers"
    np.testing.assert_array_equal([geometry.gather, geometry.offset_m], [5 + group, offset_m])


@pytest.mark.parametrize("first_offset_m", [0, 200])
@pytest.mark.parametrize("headers", [{}, {21: 7}])
def test_one_gather_with_a_strong_reflection_is_no_vsp(read, headers, first_offset_m):
    offset_m = first_offset_m + 40.0 * COUNT
    samples = vsp_samples(np.hypot(600, offset_m))
    assert read(segy_bytes(samples, headers | {37: offset_m})).geometry.layout == "gathers"


@pytest.mark.parametrize("besides", [{}, {21: COUNT + 1, 9: COUNT + 1}, {73: 500_050, 81: 500_000}])
@pytest.mark.parametrize(
    "order", [COUNT, COUNT[::-1], np.random.default_rng(0).permutation(40)], ids=["down", "up", "mixed"]
)
@pytest.mark.parametrize(
    "form",
    [
        lambda z: {41: -z},
        lambda z: {41: z},
        lambda z: {41: -100 * z, 69: -100, 37: 50},
        lambda z: {41: np.where(ODD, 1000 * z, z / 10), 69: np.where(ODD, -1000, 10)},
        lambda z: {37: z},
        lambda z: {45: z},
        lambda z: {45: -z},
        lambda z: {49: 10 * z, 69: -10},
    ],
)
def test_vsp_depths(read, form, order, besides):
    depth_m = DEPTHS_M[order]
    geometry = read(segy_bytes(vsp_samples(depth_m), form(depth_m) | besides)).geometry
    assert geometry.layout == "vsp"
    np.testing.assert_allclose(geometry.receiver_depth_m, depth_m)
    assert geometry.offset_m is None or np.abs(geometry.offset_m).max() <= 50


def test_a_deviated_well_and_offsets_with_the_depth_scalar(read):
    east_m = 0.5 * DEPTHS_M
    headers = {41: -100 * DEPTHS_M, 69: -100, 73: 500_600, 81: 500_000 + east_m, 37: 100 * (600 - east_m)}
    geometry = read(segy_bytes(vsp_samples(), headers)).geometry
    assert geometry.layout == "vsp"
    np.testing.assert_allclose(geometry.offset_m, 600 - east_m)


def test_repeated_levels_are_not_components(read):
    depth_m = np.repeat(DEPTHS_M, 3)
    geometry = read(segy_bytes(vsp_samples(depth_m), {41: -depth_m})).geometry
    assert (geometry.layout, geometry.component) == ("vsp", None)


@pytest.mark.parametrize("horizontal", [0.2, 0.9])
@pytest.mark.parametrize("labelled", [True, False])
def test_three_components(read, labelled, horizontal):
    depth_m = np.repeat(DEPTHS_M, 3)
    # A tool turns as it moves, so its horizontals change sign from level to level.
    turn = np.random.default_rng(3).uniform(0, 2 * np.pi, 40)
    gains = np.c_[horizontal * np.cos(turn), np.ones(40), horizontal * np.sin(turn)].reshape(-1, 1)
    headers = {41: -depth_m} | ({29: np.tile([14, 12, 13], 40)} if labelled else {})
    geometry = read(segy_bytes(vsp_samples(depth_m) * gains, headers)).geometry
    np.testing.assert_array_equal(geometry.component, np.tile([1, 0, 2], 40))


def test_a_vsp_without_depths_names_the_override(read):
    with pytest.raises(InputError, match="--byte depth="):
        read(segy_bytes(vsp_samples()), layout="vsp")
    geometry = read(segy_bytes(vsp_samples(), {233: DEPTHS_M}), byte=("depth=233",)).geometry
    np.testing.assert_array_equal(geometry.receiver_depth_m, DEPTHS_M)
