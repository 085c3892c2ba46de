import re

import pytest

from qdesk.cli.main import main

CHECK = re.compile(r"true Q = (\d+) +estimated (?:Q = \d+ \(95%: (\d+) to (\d+)\)|Q not resolved)")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QDESK_HOME", str(folder / "home"))
        assert main(["demo", "--save", str(folder)]) == 0
    return folder


def test_with_no_window_it_prints_estimates_that_hold_the_truth_and_saves_pictures(qdesk, qapp, tmp_path):
    code, printed, _ = qdesk("demo", "--pictures", tmp_path)
    resolved = [tuple(map(int, each)) for each in CHECK.findall(printed) if each[1]]
    assert code == 0 and len(resolved) >= 15
    assert sum(low <= true <= high for true, low, high in resolved) >= len(resolved) - 1
    assert (tmp_path / "window.png").stat().st_size > 50_000 and len(list(tmp_path.glob("*.png"))) > 30


def test_the_report_holds_the_whole_project(qdesk, qapp, saved):
    assert qdesk("report", saved / "demo.qdesk", "-o", saved / "report.pdf")[0] == 0
    pdf = (saved / "report.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and len(re.findall(rb"/Type /Page\b", pdf)) > 25


def test_the_report_never_replaces_an_input(qdesk, saved):
    code, _, said = qdesk("report", saved / "demo.qdesk", "-o", saved / "line.sgy")
    assert code == 2 and "never replaces" in said
