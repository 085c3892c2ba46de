import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.estimators.registry import ESTIMATORS
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.vsp.two_depths import compare_depths
from qdesk.io.reading import read_file
from tests.synthetic.vsp import Survey


@pytest.fixture(scope="module", params=["ricker", "minimum"])
def prepared(request):
    return prepare_vsp(Survey(depth_m=np.arange(200, 1401, 20.0), source=request.param).seismic())


@pytest.mark.parametrize("name", ESTIMATORS)
def test_two_depths_give_the_q_between_them(prepared, name):
    result = compare_depths(prepared, 520, 780, ESTIMATORS[name](), neighbours=0)
    assert 1 / result.inv_q == pytest.approx(30, rel=0.15 if name == "analytic-signal" else 0.05)
    assert result.depth_m == (520, 780)


def test_the_depths_may_come_in_either_order_but_not_at_one_level(prepared):
    assert compare_depths(prepared, 1100, 800).inv_q == compare_depths(prepared, 800, 1100).inv_q
    with pytest.raises(InputError, match="same receiver level"):
        compare_depths(prepared, 801, 803)


@pytest.mark.parametrize(
    ("name", "top_m", "base_m", "least", "most"),
    [("zstack_q", 0, 9000, 60, 95), ("safod_shot2", 150, 750, 25, 70)],
)
def test_field_surveys_give_their_known_q(shared_data, name, top_m, base_m, least, most):
    result = compare_depths(prepare_vsp(read_file(shared_data / "vsp" / f"{name}.sgy")), top_m, base_m)
    assert least < 1 / result.inv_q < most
    assert result.inv_q_low > 0
