import re

from qdesk.model.demo.build import build_demo
from qdesk.workflows.demo.survey import FILES

CHECK = re.compile(r"true Q = (\d+) +estimated (?:Q = \d+ \(95%: (\d+) to (\d+)\)|Q not resolved)")


def test_the_demo_is_saved_holds_the_truth_and_is_drawn_and_reported(qdesk, qapp, tmp_path, monkeypatch):
    """One test, since building the demo is the slowest step of the suite."""
    saved, pictures, built = tmp_path / "saved", tmp_path / "pictures", []

    def build_once(*arguments):
        built.extend([] if built else [build_demo(*arguments)])
        return built[0]

    monkeypatch.setattr("qdesk.cli.commands.demo.build_demo", build_once)
    assert qdesk("demo", "--save", saved)[0] == 0

    code, printed, _ = qdesk("demo", "--pictures", pictures)
    resolved = [tuple(map(int, each)) for each in CHECK.findall(printed) if each[1]]
    assert code == 0 and len(resolved) >= 15
    assert sum(low <= true <= high for true, low, high in resolved) >= len(resolved) - 1, printed
    assert (pictures / "window.png").stat().st_size > 50_000 and len(list(pictures.glob("*.png"))) > 30

    assert qdesk("report", saved / "demo.qdesk", "-o", saved / "report.pdf")[0] == 0
    pdf = (saved / "report.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and len(re.findall(rb"/Type /Page\b", pdf)) > 25

    code, _, said = qdesk("report", saved / "demo.qdesk", "-o", saved / "line.sgy")
    assert code == 2 and "never replaces" in said


def test_the_demos_files_are_kept_once_among_the_users_own(monkeypatch):
    monkeypatch.setattr("qdesk.model.demo.build._PARTS", ())
    monkeypatch.setattr(
        "qdesk.model.demo.build.write_survey", lambda to, _: [(to / n).write_text(n) for n in FILES]
    )
    folder, name = build_demo().folder, next(iter(FILES))
    (folder / name).write_text("damaged")
    assert build_demo().folder == folder and (folder / name).read_text() == name
