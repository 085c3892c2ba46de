import lasio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.io.las import write_las
from qdesk.io.reading import read_file

DEPTH_M = 1000 + 0.5 * np.arange(6)
SONIC = np.array([100.5, 98.25, 110.0, 90.75, 95.5, 101.0])
DENSITY = np.array([2.31, 2.35, 2.28, 2.45, 2.4, 2.33])
GAMMA = np.array([45.5, 80.25, 120.0, 33.5, 60.0, 75.5])
ROWS = np.c_[DEPTH_M, SONIC, DENSITY, GAMMA]
CURVES = ("DEPT.M", "DT.US/F", "RHOB.G/CC", "GR.GAPI")


def las(rows=ROWS, curves=CURVES, version="", between=" ", name="Bjørn 7°", null="-999.25"):
    lines = ["~Version", "VERS. 2.0 :", version, "~Well", f"NULL. {null} :", f"WELL. {name} : Well", "~Curve"]
    lines += [f"{curve} : a log" for curve in curves]
    data = [row if isinstance(row, str) else between.join(f"{value:.10g}" for value in row) for row in rows]
    return "\n".join([*lines, "~ASCII", *data, ""])


def wrapped(per_line):
    lines = [row[start : start + per_line] for row in ROWS for start in range(0, 4, per_line)]
    return las(lines, version="WRAP. YES :")


def csv(heading, between=",", mark="."):
    return "\n".join(
        [heading, *(between.join(f"{value}".replace(".", mark) for value in row) for row in ROWS)]
    )


FORMS = {
    "clean": las(),
    "commas": las(version="DLM. COMMA :", between=","),
    "commas and spaces": las(version="DLM . COMMA :", between=", "),
    "undeclared commas": las(between=","),
    "tabs": las(version="DLM. TAB :", between="\t"),
    "decimal commas": las([" ".join(f"{v:.2f}".replace(".", ",") for v in row) for row in ROWS]),
    "version 3": las(between=",", version="DLM. COMMA :")
    .replace("~Curve", "~Core_Definition\nTOP.M :\n~Core_Data | Core_Definition\n5\n~Log_Definition")
    .replace("~ASCII", "~Log_Data | Log_Definition"),
    "wrapped in equal lines": wrapped(2),
    "wrapped a value a line": wrapped(1),
    "wrapped as the standard says": las(
        [part for row in ROWS for part in (row[:1], row[1:])], version="WRAP. YES :"
    ),
    "falsely said to be wrapped": las(version="WRAP. YES :"),
    "a section after the data": las() + "~Other\n1 2 3 4\n",
    "lower case": las().lower(),
    "indented, with comments": "# a comment\n"
    + las().replace("\n", "\n  ").replace("\n  1001 ", "\n# gap\n\n1001 "),
    "old Mac line ends": las().replace("\n", "\r"),
    "Windows line ends": las().replace("\n", "\r\n") + "\x1a",
    **{
        name: las().encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "decreasing": las(ROWS[::-1]),
    "feet": las(ROWS / [0.3048, 1, 1, 1], ("DEPT.F", *CURVES[1:])),
    "tenths of an inch": las(ROWS / [0.00254, 1, 1, 1], ("DEPT..1IN", *CURVES[1:])),
    "other mnemonics": las(curves=("MD.m", "AC.uS/ft", "DEN.g/cm³", "Gamma.API")),
    "SI": las(ROWS * [1, 1 / 0.3048, 1000, 1], ("DEPTH.M", "DTCO.µs/m", "RHOZ.kg/m3", "GR.API")),
    "velocity": las(np.c_[DEPTH_M, 304.8 / SONIC, DENSITY, GAMMA], ("DEPT.M", "VP.KM/S", *CURVES[2:])),
    "no units": las(ROWS * [1, 1 / 0.3048, 1000, 1], ("DEPT.M", "DT.", "RHOB.", "GR.")),
    "wrong units": las(curves=("DEPT.M", "DT.US/M", "RHOB.KG/M3", "GR.m")),
    "CSV": csv("DEPTH,DT,RHOB,GR"),
    "CSV with units": csv("Depth (m);DT [us/ft];RHOB (g/cc);GR (API)", ";", ","),
    "CSV with a row of units": csv("Well 7\nDEPT,DTC,DEN,GR\nm,us/ft,g/cm3,API"),
    "columns": csv("depth_m dt_us_ft density_g_cm3 gamma", "  "),
}


@pytest.mark.parametrize("form", FORMS)
def test_one_well_in_every_form(read, form):
    well = read(FORMS[form])
    np.testing.assert_allclose(well.depth_m, DEPTH_M)
    np.testing.assert_allclose(well.log("vp"), 304_800 / SONIC)
    np.testing.assert_allclose(well.log("density"), 1000 * DENSITY)
    np.testing.assert_allclose(well.log("gamma"), GAMMA)
    assert bool(well.warnings) == (form in ("no units", "wrong units", "CSV"))


@pytest.mark.parametrize(
    ("name", "encoding"), [("Bjørn 7°", "cp1252"), ("Скважина северная", "cp1251"), ("井 1", "utf-16")]
)
def test_names_survive_their_encoding(read, name, encoding):
    assert read(las(name=name).encode(encoding)).name == name


@pytest.mark.parametrize("null", ["-999", "-999.25", "-9999", "****", "NaN", "1e30", "-1.#IND"])
def test_undeclared_nulls_are_missing_with_a_warning(read, null):
    well = read(las([*ROWS[:5], f"1002.5 {null} 2.33 75.5"], null="-1"))
    np.testing.assert_array_equal(well.curve("sonic").values, [*SONIC[:5], np.nan])
    assert "DT" in well.warnings[0]


@pytest.mark.parametrize("line", ["1001 110 2.28", "1001 110 2.28 120 5"])
def test_a_line_with_other_columns_is_named(read, line):
    with pytest.raises(InputError, match="Line 15 has"):
        read(las([*ROWS[:2], line, *ROWS[3:]]))


@pytest.mark.parametrize("curves", [CURVES[:3], (*CURVES, "SP.MV")])
def test_columns_that_the_curves_do_not_match(read, curves):
    with pytest.raises(InputError, match=r"Line \d+ has 4 values"):
        read(las(curves=curves))


def test_a_wrapped_record_that_lacks_a_value_is_named(read):
    with pytest.raises(InputError, match="line"):
        read(FORMS["wrapped as the standard says"].replace(" 2.28", ""))


def test_percentages_and_overrides(read):
    content = las(np.c_[DEPTH_M, GAMMA / 5, SONIC, GAMMA], ("DEPT.M", "PHIE.V/V", "SLOW.", "GR.API"))
    np.testing.assert_allclose(read(content).log("porosity"), GAMMA / 500)
    well = read(content, curve=("sonic=slow", "gamma=none"), curve_unit=("SLOW=us/m",), depth_unit="ft")
    np.testing.assert_allclose([well.log("vp"), well.depth_m], [1e6 / SONIC, 0.3048 * DEPTH_M])
    assert well.log("gamma") is None
    with pytest.raises(InputError, match="PHIE, SLOW, GR"):
        read(content, curve=("gamma=GRD",))


def test_a_shear_log_shares_the_wrong_label_of_its_p_log(read):
    well = read(las(np.c_[DEPTH_M, SONIC / 0.3048, 2 * SONIC / 0.3048], ("DEPT.M", "DT.US/F", "DTS.US/F")))
    np.testing.assert_allclose(well.log("vp") / well.log("vs"), 2)


@given(
    name=st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=30),
    values=st.lists(st.floats(-100, 100) | st.just(np.nan) | st.just(3.2e-6), min_size=3, max_size=3),
    last_m=st.sampled_from([1001.0, 1007.25]),
)
def test_writing_round_trips(tmp_path_factory, name, values, last_m):
    path, depth_m = tmp_path_factory.mktemp("trip") / "well.las", np.array([1000, 1000.5, last_m])
    write_las(Well(name, depth_m, (Curve("INVQP", np.array(values), description=f"{name}\n~A"),)), path)
    well, other = read_file(path), lasio.read(path, encoding="utf-8")
    assert well.name == name
    np.testing.assert_allclose(
        [well.depth_m, well.curves[0].values, other["INVQP"]], [depth_m, values, values], rtol=1e-9
    )
    assert other.well["STEP"].value == (0.5 if last_m == 1001 else 0)
