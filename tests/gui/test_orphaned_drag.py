import gc

import pytest

from tests.gui.surveys import write_vsp


@pytest.mark.filterwarnings("error:Error sending")
def test_a_plot_may_be_laid_out_anew_under_a_drag(user, tmp_path):
    user.open(write_vsp(tmp_path / "vsp.sgy"))
    user.press("vsp-q")
    user.fill("intervals", "200,800,1400")
    plot = user.bench.pages.docks["results"].view.figure.plot

    def lay_out_anew():
        plot.redraw()
        gc.collect()

    user.drag((1.8, 400), (1.8, 600), "results", midway=lay_out_anew)
    user.drag((1.8, 800), (1.8, 1000), "results")
    assert user.selected.value.rows.base_m[0] == pytest.approx(1000, abs=20)
