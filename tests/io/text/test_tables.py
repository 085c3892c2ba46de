import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qdesk.core.data.table import Table, q_columns
from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.io.tables import write_table


def assert_columns(table, **expected):
    for name, values in expected.items():
        np.testing.assert_allclose(table.numbers(name), values, atol=1e-6, err_msg=name)


@pytest.mark.parametrize(
    "content",
    [
        "name,depth_m\nChalk,850.5\nUpper Sand 2,1200\nBase Ås,1800.25",
        "Formation;MD (m)\nChalk;850,5\nUpper Sand 2;1200\nBase Ås;1.800,25",
        "Top\tDepth\nChalk\t850.5\nUpper Sand 2\t1200\nBase Ås\t1800.25",
        "Formation,Top\nChalk,850.5\nUpper Sand 2,1200\nBase Ås,1800.25",
        "Tops of well 7\n\nName Depth\nChalk 850.5\nUpper Sand 2 1200\nBase Ås 1800.25",
        'name,depth_m\n,m\nChalk,850.5\n"Upper\nSand 2",1200\nBase Ås,1800.25\nTotal,3850.75',
        "Chalk 850.5\nUpper Sand 2 1200\nBase Ås 1800.25",
        "Chalk 850,5\nUpper Sand 2 1200\nBase Ås 1800,25",
        "Chalk,850.5\nUpper Sand 2,1200\nBase Ås,1800.25",
        "850.5 Chalk\n1200 Upper Sand 2\n1800.25 Base Ås",
        "# MD(m) TVD(m) Name\n850.5 850 Chalk\n1200 1190 Upper Sand 2\n1800.25 1750 Base Ås",
        "Chalk          850.5\nUpper Sand 2   1200\nBase Ås        1800.25",
        "Name\t\tMD\nChalk\t\t850.5\nUpper Sand 2\t1200\nBase Ås\t\t1800.25",
        "Well Surface MD\nA-1 Chalk 850.5\nA-1 Upper Sand 2 1200\nA-1 Base Ås 1800.25",
        'VERSION 2\nBEGIN HEADER\nX\nY\nZ\nMD\nSurface\nWell\nEND HEADER\n1 2 -820 850.5 "Chalk" "A 1"\n'
        '1 2 -1170 1200 "Upper Sand 2" "A 1"\n1 2 -1770 1800.25 "Base Ås" "A 1"',
        "# Depths are given in feet\nChalk,2790.35433071\nUpper Sand 2,3937.00787402\nBase Ås,5906.33202100",
        "name,depth (ft)\nChalk,2790.35433071\nUpper Sand 2,3937.00787402\nBase Ås,5906.33202100",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_tops(read, content, encoding):
    table = read(content.encode(encoding))
    assert table.columns["name"].tolist() == ["Chalk", "Upper Sand 2", "Base Ås"]
    assert_columns(table, depth_m=[850.5, 1200, 1800.25])


@pytest.mark.parametrize(
    "content",
    [
        "depth_m,time_ms\n500,500\n2000,1600",
        "MD (m),OWT (s)\n500,0.25\n2000,0.8",
        "Depth TWT\nm ms\n500 -500\n2000 -1600",
        "Depth;One-way time\n500;250\n2000;800",
        "TVD,Time\n500,250\n2000,800",
        "500 0.5\n2000 1.6",
    ],
)
def test_check_shots_become_two_way_milliseconds(read, content):
    assert_columns(read(content, "check_shots"), depth_m=[500, 2000], time_ms=[500, 1600])


def test_check_shots_that_do_not_say_which_way_warn_and_can_be_told(read):
    content = "depth_m,time\n2000,1100"
    assert "--check-shot-time" in read(content).warnings[0]
    assert_columns(read(content, check_shot_time="one-way"), time_ms=[2200])


@pytest.mark.parametrize("heading", ["MD,Incl,Azim\n", ""])
def test_a_survey_of_angles_follows_a_circular_arc(read, heading):
    radius_m, angles = 1000, np.radians([0, 30, 60, 90])
    rows = "\n".join(f"{500 + radius_m * angle},{np.degrees(angle)},90" for angle in angles)
    table = read(heading + rows, "deviation")
    assert_columns(
        table, tvd_m=500 + radius_m * np.sin(angles), east_m=radius_m * (1 - np.cos(angles)), north_m=0
    )


@pytest.mark.parametrize(
    "content",
    [
        "time_ms,vrms_m_s\n0,1500\n2000,2500",
        "T0 (s);Vnmo (km/s)\n0;1,5\n2;2,5",
        "TIME VELOCITY\n0 1500\n2000 2500",
        "0 1500\n2.0 2500",
    ],
)
def test_velocities(read, content):
    assert_columns(read(content, "velocity"), time_ms=[0, 2000], vrms_m_s=[1500, 2500])


def test_velocities_by_place_are_no_horizon_and_bare_ones_are_asked_about(read):
    assert_columns(read("CDP,TWT,Vrms\n1,500,1500\n2,500,1600"), cdp=[1, 2], vrms_m_s=[1500, 1600])
    assert_columns(read("x,z,v\n0,10,1500\n5,10,1600"), x_m=[0, 5], depth_m=10, velocity_m_s=[1500, 1600])
    with pytest.raises(InputError, match="--column"):
        read("0 1500\n2000 2500", "velocity")


@pytest.mark.parametrize(
    "content",
    ["top_ms,q\n0,inf\n800,60", "Top (s)\tQ\n0\tInf\n0,8\t60", "TWT,Q\n0,inf\n800,60", "0 inf\n800 60"],
)
def test_q_tables(read, content):
    assert_columns(read(content, "q_model"), top_ms=[0, 800], q=[np.inf, 60])


def test_layers(read):
    table = read("Thickness (m),Vp (km/s),Vs (km/s),Density (g/cc),Qp,Qs\n100,2,1,2.2,50,\n,3,1.5,2.4,inf,40")
    assert_columns(
        table, thickness_m=[100, np.nan], vp_m_s=[2000, 3000], density_kg_m3=[2200, 2400], qs=[np.nan, 40]
    )


@given(
    inv_q=st.lists(st.floats(-0.1, 0.1) | st.just(np.nan), min_size=1, max_size=6),
    flag=st.text(st.sampled_from("ab 1;,.\"'=+-@#é|\t"), max_size=20).map(lambda text: f"{text.strip()}x"),
)
def test_results_round_trip(tmp_path_factory, inv_q, flag):
    path, top_m = tmp_path_factory.mktemp("trip") / "q.csv", 100.0 * np.arange(len(inv_q))
    columns = {"top_m": top_m, "base_m": top_m + 100} | q_columns(
        "ratio", inv_q, inv_q, inv_q, [flag] * len(inv_q)
    )
    write_table(Table(columns), path)
    back = read_file(path)
    assert (list(back.columns), back.warnings) == ([*columns, "q_low", "q_high"], ())
    assert set(back.columns["flag"]) == {flag}
    np.testing.assert_allclose(back.numbers("inv_q"), inv_q, rtol=1e-11)


def test_names_are_not_formulas_in_a_spreadsheet(tmp_path, read_rows):
    names = ["=1+1", "+A1", "-2 Sand", "@SUM(A1)", "Plain, with a comma"]
    write_table(
        Table({"name": np.array(names), "depth_m": np.arange(5.0), "=x": np.full(5, -1.5)}),
        tmp_path / "t.csv",
    )
    rows = read_rows(tmp_path / "t.csv")
    assert [row["name"][0] for row in rows] == list("''''P")
    assert rows[0]["'=x"] == "-1.5"
    assert read_file(tmp_path / "t.csv").columns["name"].tolist() == names


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("depth_m,name\nabout 850,Chalk\n1200,Sand\n1300,Shale", "Line 2 has “about 850”"),
        ("time_ms;vrms_m_s\n500;1.500\n1.200;2.000", "--decimal-mark"),
        ("top_ms,q\n0 ms,50\n0.8 s,60", "Line 3 has “0.8 s”"),
        ("name,depth_m\nA,500 ft\nB,600 ft", "holds values in ft"),
    ],
)
def test_a_doubtful_cell_is_neither_dropped_nor_guessed(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_spreadsheet_s_error_is_a_missing_value_and_no_comment(read):
    assert_columns(
        read("top_ms,q\n#N/A,50\n800,#DIV/0!\n900,70"), top_ms=[np.nan, 800, 900], q=[50, np.nan, 70]
    )


def test_tops_of_several_wells_give_a_warning(read):
    assert "several wells" in read("well,name,depth_m\nA,Chalk,850\nB,Chalk,900").warnings[0]
