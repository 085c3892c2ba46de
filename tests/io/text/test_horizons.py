import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.io.horizons import write_horizon
from qdesk.io.reading import read_file

INLINE, CROSSLINE = (
    each.ravel() for each in np.meshgrid([100, 101, 102], [300, 302, 304, 306], indexing="ij")
)
X, Y = 500_000.5 + 25 * INLINE + 3 * CROSSLINE, 6_000_000.25 + 12.5 * CROSSLINE
TIME_MS = np.round(1000 + 8 * np.sin(np.arange(12)), 2)
PLACES = {"inline": INLINE, "crossline": CROSSLINE, "x_m": X, "y_m": Y, "cdp": np.arange(12) + 7}
BINS, POINTS = ("inline", "crossline"), ("x_m", "y_m")


def text(heading, row, time=TIME_MS):
    rows = (
        row.format(i=i, j=j, x=x, y=y, c=c, t=t)
        for i, j, x, y, c, t in zip(*PLACES.values(), time, strict=True)
    )
    return "\n".join([*filter(None, [heading]), *rows]) + "\n"


CLEAN = text("inline,crossline,time_ms", "{i},{j},{t}")
FORMS = {
    "clean": (CLEAN, BINS),
    "by CDP": (text("CDP\tTWT [ms]", "{c}\t{t}"), ("cdp",)),
    "bare CDP": (text("", "{c} {t}"), ("cdp",)),
    "bare CDP with commas": (text("", "{c},{t}"), ("cdp",)),
    "bare bins": (text("", "  {i}   {j}   {t}"), BINS),
    "bare with attributes": (text("", "{i}\t{j}\t{t}\t{t}7\t0.8\t1"), BINS),
    "bare bins and points": (text("", "{i} {j} {x} {y} {t}"), BINS + POINTS),
    "bare points and bins": (text("", "{x} {y} {i} {j} {t}"), BINS + POINTS),
    "bare with a title": (text("Top Chalk 2019\nPicked 3 May", "{i} {j} {t}"), BINS),
    "Irap points": (text("", "{x} {y} {t}") + "999.000 999.000 999.000\n", POINTS),
    "Petrel's negative times": (text("", "{x} {y} {t}", -TIME_MS), POINTS),
    "Petrel points": (
        text(
            "# Petrel\nVERSION 1\nBEGIN HEADER\nX\nY\nZ\nFLOAT,Amplitude\nEND HEADER",
            "{x} {y} {t} 5",
            -TIME_MS,
        ),
        POINTS,
    ),
    "Charisma": (text("", "INLINE :   {i} XLINE :   {j}  {x}  {y}   {t}"), BINS + POINTS),
    "IESX": (
        text(
            "PROFILE Top  TYPE 1  4  3d_ci7m.ifdf  m ms\nSNAPPING PARAMETERS 5 0 1",
            " {x} {y} 0 14 {t} {j}.00 {j}.00 {j} 1.0E+03 I {i} XX",
        )
        + "EOD",
        BINS + POINTS,
    ),
    "OpendTect": (
        text('# "X"\t"Y"\t"Inline"\t"Crossline"\t"Z"\n# - - - - -', "{x}\t{y}\t{i}\t{j}\t{t}"),
        BINS + POINTS,
    ),
    "OpendTect with a line a heading": (
        text("# 1: Inline\n# 2: Crossline\n# 3: Z\n# - - -", "{i}\t{j}\t{t}"),
        BINS,
    ),
    "OpendTect with the name": (text("", '"Top Chalk"\t{i}\t{j}\t{t}'), BINS),
    "seconds": (text("IL XL Time", "{i} {j} {t:.5f}", TIME_MS / 1000), BINS),
    "labelled seconds": (text("inline,xline,time_s", "{i},{j},{t:.5f}", TIME_MS / 1000), BINS),
    "decimal commas": (text("Inline;Crossline;Time (ms)", "{i};{j};{t}").replace(".", ","), BINS),
    "decimal commas and tabs": (text("X\tY\tZ", "{x}\t{y}\t{t}").replace(".", ","), POINTS),
    "decimal commas and spaces": (text("", "{i} {j} {t}").replace(".", ","), BINS),
    "thousands": (text('"inline","crossline","time_ms"', '"{i}","{j}","{t:,.2f}"'), BINS),
    "other order, upper case": (text("TIME_MS, CROSSLINE, INLINE", "{t}, {j}, {i}"), BINS),
    "headings with spaces": (text("In line  Cross line Two way time (ms)", "{i} {j} {t}"), BINS),
    "titles, comments, blanks and a footer": (
        "Survey 12, time horizon\nExported,2020\n,,\n"
        + CLEAN.replace("\n101", "\n# note\n\n101")
        + "End of report\n",
        BINS,
    ),
    "a comment that sounds like headings": (
        "# inline and crossline are from the 2019 survey\n" + CLEAN,
        BINS,
    ),
    "Excel's separator line": ("sep=;\n" + CLEAN.replace(",", ";"), BINS),
    "trailing separators": (CLEAN.replace("\n", ",,\n"), BINS),
    "a data frame's index": (text(",inline,crossline,time_ms", "{c},{i},{j},{t}"), BINS),
    "nulls": (
        CLEAN + "103,300,1e30\n103,302,-999.25\n103,304,\n103,306,NaN\n104,300,-1\n104,302,99999\n",
        BINS,
    ),
    "line ends": (CLEAN.replace("\n", "\r"), BINS),
    **{name: (CLEAN.encode(name), BINS) for name in ("utf-8-sig", "utf-16", "utf-16-be")},
}


@pytest.mark.parametrize("read_as", [None, "horizon"])
@pytest.mark.parametrize("form", FORMS)
def test_one_horizon_in_every_form(read, form, read_as):
    content, names = FORMS[form]
    horizon = read(content, read_as)
    np.testing.assert_allclose(1000 * horizon.time_s, TIME_MS)
    assert {name for name in PLACES if getattr(horizon, name) is not None} == set(names)
    for name in names:
        np.testing.assert_allclose(getattr(horizon, name), PLACES[name], rtol=1e-12)


def test_a_clean_file_gives_no_warning_and_bare_columns_do(read):
    assert read(CLEAN).warnings == ()
    assert "--column" in read(FORMS["bare bins"][0]).warnings[0]


def test_overrides(read):
    content = text("", "{t} {j} {i}", TIME_MS / 100)
    horizon = read(content, column=("time_ms=1", "crossline=2", "inline=3"), time_unit="ms")
    np.testing.assert_allclose([horizon.time_s, horizon.inline], [TIME_MS / 1e5, INLINE])


def test_minus_999_among_negative_times_is_a_time(read):
    assert read("cdp,time\n1,-998.5\n2,-999\n3,-1001\n").time_s.tolist() == [0.9985, 0.999, 1.001]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1007.27", "1007,27"), "Line 4 has 4 values"),
        (CLEAN.replace("1007.27", "1OO7"), "Line 4 has “1OO7”"),
        ("x,y,depth\n1,2,3\n", "needs two-way times"),
        ("cdp,time_ms\n", "no data"),
        ("cdp\ttime_ms\n1\t1,204\n2\t1,210\n", "--decimal-mark"),
        ("-996 2 25 25\n0 25 0 25\n", "Irap"),
    ],
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "horizon")


def test_several_horizons_in_one_file_are_not_mixed(read):
    horizon = read("horizon,cdp,twt\nTop A,1,500\nTop A,2,504\nTop B,1,900\n")
    assert horizon.time_s.tolist() == [0.5, 0.504]
    assert "several horizons" in horizon.warnings[0]


def test_writing_round_trips(tmp_path):
    write_horizon(Horizon(TIME_MS / 1000, **PLACES, confidence=np.linspace(0, 1, 12)), tmp_path / "top.csv")
    back = read_file(tmp_path / "top.csv")
    np.testing.assert_allclose(
        [back.time_s, back.y_m, back.confidence], [TIME_MS / 1000, Y, np.linspace(0, 1, 12)], rtol=1e-11
    )
    assert back.warnings == ()
