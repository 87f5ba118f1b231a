import dataclasses
import math

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

from fast.harmonics import FULL_DEPTH, harmonics_of
from fast.point_sums import sum_at_places
from tests.support import regimes


@given(
    regimes.log_uniform(14, 1e6), regimes.signed(regimes.log_uniform(1e-3, 2)), st.floats(10, 30)
)
def test_w_is_negligible_on_the_edges_of_its_sector(a, chi, depth):
    """The stride and the zeros outside the sector both rest on this."""
    state = complex(a), (chi / a ** (5 / 3), 0.0)
    tight, full = harmonics_of(*state, depth), harmonics_of(*state, FULL_DEPTH)
    assume(tight.stride > 1 and full.shear)
    stride = max(tight.stride // 3, 1)
    wide = dataclasses.replace(
        full, stride=stride, count=int(full.count * full.stride / stride) + 1
    )
    d, c = np.meshgrid(np.linspace(*tight.radial, 30), np.linspace(*tight.sector[:2], 30))
    c += tight.sector[2] * d
    places = np.column_stack([d.ravel(), np.zeros(d.size), c.ravel()])
    rim = np.ones(d.shape, bool)
    rim[1:-1, 1:-1] = False
    assert np.abs(sum_at_places(wide, places[rim.ravel()])).max() <= math.exp(-depth)


def test_the_number_of_terms_depends_on_chi_and_not_on_alpha():
    counts = [harmonics_of(a + 0j, (0.5 / a ** (5 / 3), 0.0), FULL_DEPTH).count for a in (1e3, 1e9)]
    assert 200 < counts[1] <= counts[0] < 320
