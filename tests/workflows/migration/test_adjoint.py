"""Migration is the adjoint of Kirchhoff modelling, which is written out here frequency by frequency."""

import numpy as np
import pytest
import scipy

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.gathers.sorting import sort_midpoints
from qdesk.core.qmodel.model import QModel
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.migration.migrate import MIGRATE
from qdesk.workflows.migration.planning import plan_migration
from qdesk.workflows.migration.settings import MigrationSettings

SPEED_M_S, AXIS, SPACING_M = 2000.0, SampleAxis(0.0, 0.004, 256), 20.0
LAYER = Table({"top_m": np.zeros(1), "velocity_m_s": np.array([SPEED_M_S])})
CDP, OFFSET_M = (each.ravel() for each in np.meshgrid(np.arange(16), [40.0, 160.0, 300.0]))
GEOMETRY = Geometry("gathers", CDP + 1, x_m=SPACING_M * CDP, y_m=0.0 * CDP, offset_m=OFFSET_M)
FREQUENCY_HZ = np.fft.rfftfreq(AXIS.count, AXIS.step)


def modelled(image, depths_m, inv_q):
    """Each point sends back a half derivative, with the gain that undoes the loss of its own path."""
    x_m, z_m = (
        each.ravel() for each in np.meshgrid(SPACING_M * np.arange(len(image)), depths_m, indexing="ij")
    )
    x_m, z_m, strength = (each[image.ravel() != 0] for each in (x_m, z_m, image.ravel()))
    f, spectra = FREQUENCY_HZ[1:64], np.zeros((len(CDP), len(FREQUENCY_HZ)), complex)
    for trace, (middle_m, offset_m) in enumerate(zip(GEOMETRY.x_m, OFFSET_M, strict=True)):
        legs_m = np.hypot(x_m - middle_m + np.array([[-0.5], [0.5]]) * offset_m, z_m)
        time_s = legs_m.sum(axis=0)[:, None] / SPEED_M_S
        weight = np.sqrt((z_m**2 / legs_m**3).sum(axis=0) / SPEED_M_S / (2 * np.pi)) * SPACING_M / 3
        undone = inv_q * time_s * (np.pi * f + 2j * f * np.log(f * 2 * AXIS.step))
        spectra[trace, 1:64] = np.sqrt(2j * np.pi * f) * (
            (strength * weight) @ np.exp(undone - 2j * np.pi * f * time_s)
        )
    return np.fft.irfft(spectra)


@pytest.mark.parametrize("inv_q", [0, 1 / 60])
@pytest.mark.parametrize("depth_step_m", [3, 8])
def test_the_dot_products_agree(inv_q, depth_step_m):
    random = np.random.default_rng(depth_step_m)
    band = np.exp(-(((FREQUENCY_HZ - 22) / 8) ** 2))
    data = np.fft.irfft(np.fft.rfft(random.standard_normal((len(CDP), AXIS.count))) * band)
    data = (data * scipy.signal.windows.tukey(AXIS.count, 0.3)).astype(np.float32)
    settings = MigrationSettings(
        560,
        depth_step_m,
        5000,
        80,
        max_dip_deg=90,
        max_angle_deg=90,
        anti_alias=0,
        max_frequency_hz=110,
        table_step_m=24,
    )
    gathers, q_model = ArraySeismic(data, AXIS, GEOMETRY), QModel.constant(1 / inv_q) if inv_q else None
    operator, _ = plan_migration(
        gathers, sort_midpoints(GEOMETRY), VELOCITY.convert(LAYER), q_model, settings
    )
    migrated, depths_m = operator.migrate(np.arange(len(data)), data).image, operator.depth.values()
    # Half of this image is like the migrated one, so that the products are not small by chance.
    image = (migrated + migrated.std() * random.standard_normal(migrated.shape)) * (depths_m > 300)
    assert np.vdot(image, migrated) == pytest.approx(
        np.vdot(modelled(image, depths_m, inv_q), data), rel=0.02
    )


@pytest.mark.parametrize("value", [1e-9, 0.011, 1999, 1e12])
@pytest.mark.parametrize(
    "name", ["table_step_m", "cmp_spacing_m", "depth_step_m", "max_depth_m", "aperture_m", "max_frequency_hz"]
)
def test_an_absurd_size_is_refused_or_gives_a_finite_image(name, value):
    data = np.sin(np.arange(AXIS.count) / 2 + OFFSET_M[:, None]).astype(np.float32)
    try:
        image = MIGRATE.run(
            {"gathers": ArraySeismic(data, AXIS, GEOMETRY), "velocity": LAYER},
            MigrationSettings(**{name: value}),
        )
    except InputError as error:
        assert error.message.options
    else:
        assert np.isfinite(image.samples).all()
