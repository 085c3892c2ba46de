"""The kinds of table and LAS file that users have reported to other readers."""

import lasio
import numpy as np
import pytest

from qdesk.core.data.table import Table, q_columns
from qdesk.core.data.well import Curve, Well
from qdesk.io.las import write_las, write_q_las
from qdesk.io.overrides import ReadOverrides
from qdesk.io.reading import read_columns, read_file
from qdesk.model.imports import attempt_import
from tests.io.test_las import DENSITY, DEPTH_M, SONIC, las
from tests.io.text.test_tables import assert_columns

ANGLE = np.radians(np.arange(0, 31, 3.0))
MD, TVD, EAST = 1000 * ANGLE, 1000 * np.sin(ANGLE), 1000 * (1 - np.cos(ANGLE))
INC, NINETY, NORTH = np.degrees(ANGLE), 90 + 0 * ANGLE, 0 * ANGLE


def rows(*columns, between=","):
    return "\n".join(between.join(f"{value:.4f}" for value in row) for row in zip(*columns, strict=True))


SURVEYS = {
    **{
        heading: f"{heading}\n" + rows(MD, INC, NINETY)
        for heading in (
            "MD (m),Inclination (deg),Azimuth Grid (deg)",
            "Measured Depth (m RKB),Hole Inclination,Grid North Azimuth",
            "Depth_m_MD,INCL [°],Azimuth (true) [deg]",
        )
    },
    "map coordinates": "MD TVD East North\n" + rows(MD, TVD, 45e4 + EAST, 62e5 + NORTH, between=" "),
    "a vertical section": "MD,Inc,Azi,VS\n" + rows(MD, INC, NINETY, EAST),
    "positions alone": "tvd,north,east\n" + rows(TVD, NORTH, EAST),
    "elevations": "X,Y,Z,MD\n" + rows(45e4 + EAST, 62e5 + NORTH, 40 - TVD, MD),
    "ResInsight": "WELLNAME: 'W_1'\n# X Y TVDMSL MDMSL\n"
    + rows(45e4 + EAST, 62e5 + NORTH, TVD, MD, between=" "),
    "OpendTect": rows(45e4 + EAST, 62e5 + NORTH, TVD - 30, MD, between="\t"),
    "LAS": las(np.c_[MD, INC, NINETY], ("MD.m", "INC.deg", "AZI.deg")),
}


@pytest.mark.parametrize("read_as", [None, "deviation"])
@pytest.mark.parametrize("form", SURVEYS)
def test_one_survey_in_every_form(read, form, read_as):
    table = read(SURVEYS[form], read_as)
    found = [table.numbers(name) for name in ("depth_m", "tvd_m", "east_m", "north_m")]
    np.testing.assert_allclose(found, [MD, TVD, EAST, NORTH], atol=0.1)


@pytest.mark.parametrize(
    "heading",
    [
        "Depth (m),First Break (ms)",
        "MD (m),OWT (ms)",
        "Receiver depth [m],Time (one-way) [ms]",
        "DEPTH_M,FB_Time_ms",
        "Depth below KB (m),Picked first arrival (ms)",
        "depth_m,pick",
        "",
    ],
)
def test_first_breaks(read, heading):
    table = read(f"{heading}\n500,200\n540,216", "first_breaks")
    assert_columns(table, depth_m=[500, 540], first_break_ms=[200, 216])


def test_a_word_that_changes_the_meaning_is_not_dropped(read):
    table = read("Source depth (m),Average velocity,q_low,Depth (TVD),MD\n5,2000,30,490,500")
    assert list(read("top_ms,thickness_ms\n800,40").columns) == ["top_ms", "thickness_ms"]
    assert list(table.columns)[:5] == ["Source depth (m)", "Average velocity", "q_low", "tvd_m", "depth_m"]


@pytest.mark.parametrize(
    ("content", "override"),
    [
        ("Depth_m,Time_ms\n500,250\n2000,950", "--check-shot-time"),
        ("MD (m),TWT (ms)\n500,100\n2000,400", "--check-shot-time"),
        ("MD (m),Inc,Heading?\n0,0,90\n900,30,90", "--column azimuth_deg"),
        ("MD (m),TVD (m)\n0,0\n900,2900", "--depth-unit"),
        ("time_ms,vrms\n200,4900\n900,6000", "--depth-unit"),
        ("time_ms,vrms (m/s)\n200,5000\n2400,8800", "--depth-unit"),
        ("name,md (m)\nA,18000", "--depth-unit"),
        ("top_ms,q\n0,0.02\n800,0.01", "--column inv_q"),
        ("# Unit in depth: m\nX Y Z\n450000 6200000 -2600\n450025 6200000 -2601", "--time-unit"),
        ("x,y,twt\n" + rows(3.5 + ANGLE / 100, 58 + NORTH, 800 + MD), "--column"),
        (las(np.c_[DEPTH_M, SONIC, SONIC], ("DEPT.M", "DT.US/F", "DTS.US/F")), "--curve"),
    ],
)
def test_values_that_make_no_sense_name_the_override(read, content, override):
    assert any(override in each for each in read(content).warnings)


def test_times_and_velocities_that_only_make_sense_one_way(read):
    assert_columns(read("Depth_m,Time_ms\n500,166.7\n1500,500"), time_ms=[333.4, 1000])
    assert_columns(read("depth_m,time_ms\n500,200\n1500,600"), time_ms=[200, 600])
    assert_columns(read("CDP,Time (ms),Vrms\n1,200,5000\n1,2400,8800"), vrms_m_s=[1524, 2682.24])
    assert_columns(
        read("30\t0\n553.6\t0.544\n1285\t1.285"), depth_m=[30, 553.6, 1285], time_ms=[0, 544, 1285]
    )
    assert_columns(read("name;md\nA;500 ft\nB;1000,5ft"), depth_m=[152.4, 304.9524])


def test_a_surface_in_depth_is_no_horizon_and_a_well_with_coordinates_is_a_well(read):
    surface = read(
        "# Field: 1 x\n# Field: 2 y\n# Field: 3 z meters\n450000 6200000 -1600\n450025 6200000 -1601"
    )
    assert_columns(surface, depth_m=[1600, 1601])
    well = read(
        "X_UTME,Y_UTMN,Z_TVDSS,WELLNAME,PHIT\n450000,6200000,1620,9/9-1,0.3\n450000,6200000,1621,9/9-1,0.2"
    )
    assert (well.name, well.x_m, well.log("porosity").tolist()) == ("9/9-1", 450_000, [0.3, 0.2])


POINT = "  6.2E+05  6.08E+06  0 14   {}    914.00    914.00  914 5.3E+03 I    376 XX\n"
PROFILE = "PROFILE {:16} TYPE 1  4   3d_ci7m.ifdf     m ms\n"


@pytest.mark.parametrize(
    "content",
    [
        '# "Inline"\t"Crossline"\t"Z"\n# - - -\n"Top A"\t376\t914\t800\n"Top B"\t376\t914\t900\n',
        '# 1: Inline\n# 2: Crossline\n# 3: Z\n"Top A" 376 914 800\n"Top B" 376 914 900\n',
        '"Top A"\t376\t914\t800\n"Top A"\t376\t915\t1e30\n"Top B"\t376\t914\t900\n"Top B"\t376\t915\t1e30\n',
        "Inline,Xline,Top A (ms),Top B (ms)\n376,914,800,900\n",
        PROFILE.format("Top A") + POINT.format(800) + PROFILE.format("Top B") + POINT.format(900),
    ],
)
def test_every_horizon_of_a_file_becomes_an_item_that_reads_again(tmp_path, content):
    (tmp_path / "h.dat").write_text(content)
    assert any("--part" in each for each in read_file(tmp_path / "h.dat").warnings)
    items = attempt_import(tmp_path / "h.dat").items()
    assert [(item.name, item.value.time_s.tolist()) for item in items] == [("Top A", [0.8]), ("Top B", [0.9])]
    again = read_file(tmp_path / "h.dat", items[1].source.overrides)
    assert (again.time_s.tolist(), again.inline.tolist(), again.warnings) == (
        [0.9],
        [376],
        items[1].value.warnings,
    )


def test_the_tops_of_one_well_are_not_another_s(read):
    content = "well,name,depth_m\nA,Chalk,850\nB,Chalk,900\n,Sand,990"
    assert_columns(read(content), depth_m=[850])
    assert_columns(read(content, part=("b",)), depth_m=[900, 990])


def test_columns_from_python_are_read_as_a_file_s_would_be():
    well = read_columns({"MD (ft)": [1000, 1001], "DT (us/ft)": [100, None]}, "A-1").data
    np.testing.assert_allclose([well.depth_m, well.log("vp")], [[304.8, 305.1048], [3048, np.nan]])
    tops = read_columns({"Formation": ["Chalk"], "Top": ["850"]}, "tops", ReadOverrides(), "tops").data
    assert_columns(tops, depth_m=[850])


@pytest.mark.parametrize(
    ("curves", "roles"),
    [
        (("SON .US/F : SONIC", "RB .G/CC : Bulk density"), ["sonic", "density"]),
        (("P1 .US/F :", "D1 .G/CC :"), ["sonic", "density"]),
        (("SLOWS .US/F : Shear slowness", "DRHO .G/CC : Density correction"), ["shear_sonic", ""]),
        (("ST .US/F : Stoneley slowness", "MW .G/CC : Mud weight"), ["", ""]),
        (("VS .F :", "Dens..G/CC :"), ["", "density"]),
        (("VS . : Vertical section", "I. Res..OHM-M :"), ["", "resistivity"]),
    ],
)
def test_roles_come_from_descriptions_and_units_too(read, curves, roles):
    well = read(las(np.c_[DEPTH_M, SONIC, DENSITY], ("DEPT.M :", *curves)).replace(" : a log", ""))
    assert [curve.role for curve in well.curves] == roles


@pytest.mark.parametrize(
    "tops",
    [
        "~Tops_Definition\nTOPN. : name\nTOPT.F : top\n~Tops_Data | Tops_Definition\nUpper "
        "Chalk,1000\nSand,2000\n",
        "~Tops\nUpper Chalk .  1000 : a pick\nSand .  2000 :\n",
        "~FORMATION TOPS\nNAME   DEPTH\nUpper Chalk   1000\nSand   2000\n",
    ],
)
def test_a_las_file_gives_its_tops_survey_and_check_shots(read, tmp_path, tops):
    content = las(curves=("DEPT.F", "DT.US/F", "RHOB.G/CC", "GR.GAPI")) + tops
    content += "~Inclinometry_Definition\nMD.M :\nDEVI.DEG :\nAZIM.DEG :\n~Inclinometry_Data\n0,0,0\n90,0,0\n"
    content += "~Checkshot_Definition\nMD.M :\nTIME.MS : One-way time\n~Checkshot_Data\n500,250\n"
    assert read(content, "tops").columns["name"].tolist() == ["Upper Chalk", "Sand"]
    assert_columns(read(content, "tops"), depth_m=[304.8, 609.6])
    assert_columns(read(content, "deviation"), tvd_m=[0, 90])
    assert_columns(read(content, "check_shots"), time_ms=[500])
    (tmp_path / "a.las").write_text(content, encoding="utf-8")
    attempt = attempt_import(tmp_path / "a.las")
    assert [item.name for item in attempt.items()] == ["a", "Tops (a)", "Deviation (a)", "Check shots (a)"]
    assert not attempt.is_doubtful


def test_each_set_of_logs_takes_the_definition_that_it_names(read):
    definitions = "~Log_Definition[1]\nDEPT.m :\nGR.API :\nDT.us/ft :\n"
    definitions += "~Log_Definition[2]\nDEPT.m :\nDT.us/ft :\nGR.API :\n"
    data = "~Log_Data[1] | Log_Definition[2]\n1000,100,60\n~Log_Data[2] | Log_Definition[1]\n2000,70,90\n"
    content = "~Version\nVERS. 3.0 :\n~Well\nNULL. -999.25 :\n" + definitions + data
    assert [read(content, part=part).named("DT").values[0] for part in ((), ("Logs 2",))] == [100, 90]


def test_dates_in_the_data(read):
    stamped = read(
        las([f"{1000 + n} 04-Mar-2020 10:00:0{n} 100" for n in range(3)], ("DEPT.m", "TIME.", "DT.us/ft"))
    )
    assert stamped.curve("sonic").values.tolist() == [100] * 3
    timed = read(las([f"03/09/2021-00:00:0{n} 7{n}" for n in range(3)], ("TIME.", "BITDEP.ft")))
    assert (timed.columns["TIME"][1], timed.numbers("BITDEP")[1]) == ("03/09/2021-00:00:01", 71)


def test_a_written_well_keeps_its_identity_in_lasio_too(tmp_path):
    header = {
        "x_m": 450_000.5,
        "y_m": 6.2e6,
        "uwi": "100/01-02",
        "kb_m": 312.5,
        "ground_m": 300,
        "reference_m": 0,
    }
    write_las(Well("Åsgård Ø-1", DEPTH_M, (Curve("DT", SONIC, "µs/ft"),), **header), tmp_path / "a.las")
    other, back = lasio.read(tmp_path / "a.las"), read_file(tmp_path / "a.las")
    assert (other.well.WELL.value, other.well.UWI.value, other.params.EKB.value) == (
        "Åsgård Ø-1",
        "100/01-02",
        312.5,
    )
    assert other.curves.DT.unit == "us/ft"
    assert {name: getattr(back, name) for name in header} == header


def test_a_q_profile_becomes_blocks_that_lasio_reads(tmp_path):
    inv_q = np.array([0.02, 0.01, -0.001])
    columns = {"top_m": np.array([100.0, 200, 400]), "base_m": np.array([200.0, 300, 450])}
    columns |= q_columns("joint", inv_q, inv_q - 0.005, inv_q + 0.005, ["", "", "not resolved"])
    write_q_las(Table(columns), tmp_path / "q.las", "A-1")
    other = lasio.read(tmp_path / "q.las")
    at = np.searchsorted(other.index, [100, 199.5, 200, 300, 350, 450])
    np.testing.assert_allclose(other["Q"][at], [50, 50, 100, 100, np.nan, np.nan])
    np.testing.assert_allclose(
        [other["Q_LOW"][0], other["Q_HIGH"][0], other["INVQ"][-1]], [40, 1 / 0.015, -0.001]
    )
    assert (other.well.WELL.value, other["FLAG"][-1], "400 to 450 m: not resolved" in other.other) == (
        "A-1",
        1,
        True,
    )
