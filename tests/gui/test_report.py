import io
import re
import resource
import signal
from contextlib import contextmanager

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.gui.views.plots.export_dialog import ExportDialog
from qdesk.gui.views.plots.figure import Axis, Figure, Line, Marker, Panel
from qdesk.gui.views.plots.printing import Printout
from qdesk.gui.views.report.contents import Chapter, Exhibit, Report
from qdesk.gui.views.report.dialog import ReportDialog
from qdesk.gui.views.report.document import write_report
from qdesk.gui.views.report.tables import lettered_notes
from qdesk.gui.views.theme import apply_theme
from qdesk.model.items import Item
from qdesk.model.project_file import contents_of, write_project
from tests.synthetic.vsp import Survey


@pytest.fixture
def measured(user):
    user.add(Item("Well <b>7", Survey().seismic()))
    user.run("vsp-q")
    return user


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def report_of(*exhibits):
    chapter = Chapter("Logs", [], "", [], lambda: exhibits, [], "")
    return Report("Title", "", "", 2000, chapter, [chapter], [])


@contextmanager
def files_limited_to(size_bytes):
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def test_a_vsp_job_has_its_findings_first_and_its_command_last(measured, tmp_path):
    logo = QImage(40, 20, QImage.Format.Format_RGB32)
    logo.save(str(tmp_path / "logo.png"))
    measured.dialogs.keep_open = True
    measured.run("report")
    dialog = measured.window.findChild(ReportDialog)
    dialog.title.setText("Q at <i>7")
    dialog.client.setText("A client")
    dialog.logo.setText(str(tmp_path / "logo.png"))
    measured.dialogs.files = [tmp_path / "report.pdf"]
    dialog.write.click()
    pages = pages_of(tmp_path / "report.pdf")
    assert 2 <= len(pages) <= 6 and PdfReader(tmp_path / "report.pdf").pages[0].images
    assert all(words in pages[0] for words in ("Q at <i>7", "For A client", "Findings", "Well <b>7", "Band:"))
    assert "qdesk vsp-q" in pages[-1] and not re.search("inv_q|f_low", " ".join(pages))


def test_the_command_takes_sections_by_name(measured, qdesk, tmp_path):
    write_project(contents_of(measured.project), tmp_path / "job.qdesk")
    words = ("report", tmp_path / "job.qdesk", "-o", tmp_path / "report.pdf")
    assert qdesk(*words, "--section", "Well <b>7", "--client", "Us")[0] == 0
    assert "For Us" in pages_of(words[-1])[0] and "Q profile" not in " ".join(pages_of(words[-1]))
    assert "Did you mean “Q profile”" in qdesk(*words, "--section", "Q profil")[2]
    assert "is not a PNG" in qdesk(*words, "--logo", tmp_path / "job.qdesk")[2]


def test_logs_are_printed_to_scale_over_as_many_pages_as_they_need(user, tmp_path):
    parts = []

    def logs(top_m, base_m):
        parts.append((top_m, base_m))
        return Figure(
            [Panel([], Axis("Gamma"), Axis("Depth (m)", (top_m, base_m), down=True))], log_part=logs
        )

    write_report(report_of(Exhibit("Log tracks", logs(100, 1500))), tmp_path / "logs.pdf")
    top_m, base_m = np.transpose(parts[1:])
    assert top_m[0] == 100 and base_m[-1] >= 1500 > base_m[-2] and (top_m[1:] == base_m[:-1]).all()
    places = {}
    page = next(
        each
        for each in PdfReader(tmp_path / "logs.pdf").pages
        if "1:2,000" in " ".join(each.extract_text().split())
    )
    page.extract_text(
        visitor_text=lambda text, cm, tm, *rest: places.update({text.strip(): cm[3] * tm[5] + cm[5]})
    )
    assert (places["200"] - places["400"]) / 72 * 0.0254 == pytest.approx(200 / 2000, rel=0.01)


def test_a_table_is_printed_whole_or_says_that_it_is_not(user, tmp_path):
    tables = [Exhibit("Rows", Table({"cdp": 5000 + np.arange(count)})) for count in (130, 2000)]
    write_report(report_of(*tables), tmp_path / "tables.pdf")
    text = " ".join(pages_of(tmp_path / "tables.pdf")).replace(",", "")
    assert all(str(5000 + row) in text for row in range(130)) and "2000 rows and is not printed" in text


def test_each_reason_of_a_flag_is_printed_once_and_every_row_keeps_its_own():
    cells, notes = lettered_notes(["noisy", "", "tuned; noisy"])
    assert cells == ["a", "", "b, a"]
    assert notes == ["a: noisy", "b: tuned"]


@pytest.mark.parametrize("name", ["plot.png", "plot.svg", "plot.pdf", "report"])
def test_a_write_that_fails_says_so_and_keeps_the_old_file(user, tmp_path, name):
    figure = Figure([Panel([Line(*np.random.default_rng(0).random((2, 300)))], Axis("x"), Axis("y"))])
    (path := tmp_path / name).write_text("old")
    with files_limited_to(2000), pytest.raises(InputError, match="could not be written"):
        if name == "report":
            write_report(report_of(Exhibit("Lines", figure)), path)
        else:
            Printout(lambda *dots: figure).write(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_a_picture_is_named_sized_previewed_copied_and_saved(measured, tmp_path):
    measured.dialogs.keep_open = True
    measured.window.plot_menu_asked.emit(
        measured.bench.pages.docks["results"].view.figure.plot, measured.window.pos()
    )
    menu = QApplication.activePopupWidget()
    menu.actions()[1].trigger()
    menu.close()
    dialog = measured.window.findChild(ExportDialog)
    assert dialog.title.text() == "Well <b>7 · Q profile" and not dialog.preview.pixmap().isNull()
    assert re.match(r"Method: .+\. Band: \d+ to \d+ Hz", dialog.subtitle.text())
    dialog.width_cm.setValue(12.7)
    dialog.dpi.setValue(200)
    dialog.copy.click()
    measured.dialogs.files = [tmp_path / "q.png"]
    dialog.save.click()
    assert QImage(str(tmp_path / "q.png")).width() == QApplication.clipboard().image().width() == 1000
    QApplication.clipboard().clear()


def test_a_picture_is_drawn_anew_at_its_resolution_with_no_cursor(user):
    asked = []

    def drawing(*dots):
        asked.append(dots)
        return Figure(
            [Panel([Marker(0.5, colour="#ff0000", highlight=len(asked) > 1)], Axis("", (0, 1)), Axis())]
        )

    def is_red_in(image):
        pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4).astype(int)
        return (pixels[:, 2] - pixels[:, 1] > 150).any()

    assert [is_red_in(Printout(drawing, size_px=(300, 200), dpi=dpi).image()) for dpi in (96, 288)] == [
        True,
        False,
    ]
    assert [width for width, _ in asked] == [300, 900]


def test_a_picture_is_on_white_in_the_dark_theme_too(user):
    apply_theme("dark")
    try:
        image = Printout(lambda *dots: Figure([Panel([], Axis("x"), Axis("y"))]), "Title", dpi=96).image()
    finally:
        apply_theme("light")
    assert {image.pixelColor(*at).name() for at in ((1, 1), (450, 280))} == {"#ffffff"}


def test_a_line_keeps_its_weight_at_any_resolution(user):
    figure = Figure(
        [Panel([Line([0, 1], [0.5, 0.5], "#ff0000", width=2)], Axis("", (0, 1)), Axis("", (0, 1)))]
    )
    image = Printout(lambda *dots: figure, size_px=(200, 150), dpi=384).image()
    assert sum(image.pixelColor(400, y).green() < 60 for y in range(400)) == pytest.approx(8, abs=1)


def test_svg_and_pdf_keep_lines_and_text_as_such(user):
    printout = Printout(lambda *dots: Figure([Panel([Line([0, 1], [0, 1])], Axis("Frequency (Hz)"), Axis())]))
    drawing, page = (
        printout.content(".svg").decode(),
        PdfReader(io.BytesIO(printout.content(".pdf"))).pages[0],
    )
    assert "Frequency (Hz)" in drawing and "<image" not in drawing
    assert "Frequency" in page.extract_text() and not page.images
