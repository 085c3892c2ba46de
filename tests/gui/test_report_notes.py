from qdesk.gui.views.report.document import numbered_notes


def test_each_reason_of_a_flag_is_printed_once_and_every_row_keeps_its_own():
    cells, notes = numbered_notes(["noisy", "", "tuned; noisy"])
    assert cells == ["1", "", "2, 1"]
    assert notes == ["Flag 1: noisy", "Flag 2: tuned"]
