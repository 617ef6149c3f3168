"""Newton's method within bounds, on a deviance whose minimum is known."""

import numpy as np
from numpy.testing import assert_allclose

from statsmodels_fracoint.triangular.engine.likelihood.descent import Region, descend
from statsmodels_fracoint.triangular.engine.likelihood.deviance import Expansion


class Valley:
    """A quadratic that is low only where two orders are equal, and lowest at (-1, -1)."""

    hessian = np.array([[1001.0, -1000.0], [-1000.0, 1001.0]])
    calls = 0

    def expand(self, rows, points, is_free):
        self.calls += 1
        gradient, hessian = (points + 1) @ self.hessian, np.tile(self.hessian, (len(rows), 1, 1))
        return Expansion(points, np.vecdot(gradient, points + 1) / 2, gradient, *[hessian] * 3)


def test_an_order_whose_step_would_cross_its_bound_is_held_there():
    # The second order's gradient points away from its bound, but Newton's step points across it.
    region = Region(np.eye(2)[None], np.array([[-2.0, 0.0]]), np.full((1, 2), 2.0))
    valley, start = Valley(), np.array([[0.02, 0.0]])
    found = descend(valley, np.zeros(1, int), start, region, np.full(1, np.inf), 1e-10)
    assert_allclose(found.points[0], [-1 / 1001, 0], atol=1e-9)
    assert valley.calls == 2
