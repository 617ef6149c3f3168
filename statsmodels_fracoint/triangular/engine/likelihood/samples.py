"""A batch of samples, prepared so that filtering at any orders needs no Fourier transform.

The fractional part of the filter is smooth in the order, so a dozen Chebyshev terms give it, and
its derivatives, to about seven digits. The whole part is a plain difference.
"""

from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev

from statsmodels_fracoint.core.numerics.arrays import Array, stack_rows, transpose
from statsmodels_fracoint.core.numerics.convolution import convolve
from statsmodels_fracoint.core.numerics.diagnostics import start_distance
from statsmodels_fracoint.core.numerics.fractional import filter_weights, fractional_difference
from statsmodels_fracoint.core.numerics.linalg import combine, norm, orthonormalize
from statsmodels_fracoint.triangular.engine.system import System

_ORDINARY_START = 2.0


class Samples:
    """The series `z`, (batch, r, n), in coordinates that know neither their level nor their scale.

    Each equation becomes orthonormal terms and regressors, followed by its least-squares residual
    divided by `scale`. Its coefficients on those rows are the coordinates, and the parameters are
    ``origin + to_params @ coordinates``. The likelihood leaves out the first `burn` periods.

    A real sample does not start in equilibrium. With a `loose_start` and no burn-in, the
    first period is multiplied by Prais and Winsten's weight for the slowest relation, which takes
    its error for a draw from the stationary distribution. A relation that `starts_far` outside it
    would be fitted by a wrong slope, so the weight falls with the square of the distance.

    All equations share this `first_weight`. With one each, a huge slope would turn the error into
    a copy of a regressor, and the difference in their weights would fit the first periods exactly.
    """

    def __init__(self, system: System, z: Array, burn: int = 0, loose_start: bool = False) -> None:
        self.system, self.z, self.burn = system, z[:, : len(system)], burn
        batch, _, periods = z.shape
        count = len(system.owner)
        self.nobs = periods - burn
        self.origin, self.to_params = np.empty((batch, count)), np.zeros((batch, count, count))
        self.scale, self.residuals = np.empty(self.z.shape[:2]), np.empty(self.z.shape)
        # An odd number of terms puts a node at zero, which makes integer orders exact.
        self._degree = 2 * int(3.5 + np.log(periods) / 2)
        nodes = chebyshev.chebpts1(self._degree + 1)
        weights = _from_nodes(self._degree) @ filter_weights(nodes / 2, periods)
        self._tables = [self._tabulate(i, weights[:, None]) for i in range(len(system))]
        is_open = np.isin(np.arange(len(system)), system.relations) & (not burn)
        excess = np.maximum(start_distance(self.residuals) / _ORDINARY_START, 1.0)
        autocorrelation = np.vecdot(self.residuals[..., 1:], self.residuals[..., :-1])
        loose = np.sqrt(1 - autocorrelation**2) / excess**2
        self.starts_far = is_open & (excess > 1)
        self.first_weight = np.where(is_open & loose_start, loose, 1.0).min(axis=-1)

    def __len__(self) -> int:
        return len(self.z)

    @cached_property
    def coefficient_rows(self) -> Array:
        """Where the terms and regressors lie among the `filtered` rows."""
        return np.arange(len(self.system.owner)) + self.system.owner

    def params(self, rows: Array, coordinates: Array) -> Array:
        """The parameters of the samples numbered `rows`."""
        return self.origin[rows] + np.vecdot(self.to_params[rows], coordinates[:, None])

    def filtered(self, rows: Array, d: Array, derivatives: int = 0) -> Array:
        """Each equation's rows at its order in `d`, and their derivatives in it.

        The shape is (len(rows), 1 + derivatives, parameters + r, n).
        """
        system, periods = self.system, self.z.shape[-1]
        whole = np.rint(d)
        angles = np.arccos(2 * (d - whole))[..., None] * np.arange(self._degree + 1)
        slopes = _derivatives(self._degree)[:, : (1 + derivatives) * (self._degree + 1)]
        bases = (np.cos(angles.swapaxes(0, 1)) @ slopes).reshape(len(system), -1, self._degree + 1)
        out = np.empty((len(rows), 1 + derivatives, (len(system.owner) + len(system)) * periods))
        # A table that all rows share takes one large product, which beats many small ones.
        flat, start = out.reshape(-1, out.shape[-1]), 0
        for i, (differences, terms, series) in enumerate(self._tables):
            middle, stop = start + terms.shape[-1], start + terms.shape[-1] + series.shape[-1]
            np.matmul(bases[i], terms, out=flat[:, start:middle])
            if len(series) == 1:
                np.matmul(bases[i], series[0], out=flat[:, middle:stop])
            else:
                basis = bases[i].reshape(*out.shape[:2], -1)
                np.matmul(basis, series[rows], out=out[..., middle:stop])
            block = out[..., start:stop].reshape(*out.shape[:2], -1, periods)
            _difference_in_place(block, whole[:, i] - differences)
            start = stop
        return out.reshape(*out.shape[:2], -1, periods)

    def errors(self, filtered: Array, coordinates: Array) -> Array:
        """The filtered errors and their derivatives, (len(rows), 1 + derivatives, r, n)."""
        system, size = self.system, len(self.system)
        weights = np.zeros((len(coordinates), 1, size, filtered.shape[-2]))
        weights[:, 0, system.owner, self.coefficient_rows] = -coordinates
        weights[..., range(size), [where.stop + i for i, where in enumerate(system.slices)]] = 1.0
        return weights @ filtered

    def _tabulate(self, i: int, weights: Array) -> tuple[int, Array, Array]:
        """Standardise an equation. Returns how often its rows are differenced, and their tables."""
        equation, where, y = self.system.equations[i], self.system.slices[i], self.z[:, i]
        basis = orthonormalize(equation.rows(self.z) if equation.regressors else equation.terms)
        overlap = np.vecdot(basis.vectors, y[:, None])
        residual = y - combine(overlap, basis.vectors)
        self.scale[:, i] = norm(residual)
        self.residuals[:, i] = residual / self.scale[:, i, None]
        self.origin[:, where] = combine(overlap, basis.transform)
        self.to_params[:, where, where] = transpose(basis.transform) * self.scale[:, i, None, None]
        regressors = basis.vectors[..., len(equation.terms) :, :]
        series = stack_rows(regressors, self.residuals[:, i, None])[:, None]
        differences = 0 if equation.regressors else 1

        def table(rows: Array) -> Array:
            expanded = convolve(fractional_difference(rows, differences), weights)
            return expanded.reshape(*expanded.shape[:-2], -1)

        terms = orthonormalize(equation.terms).vectors
        return differences, table(terms) if len(terms) else weights[:, 0, :0], table(series)


@cache
def _from_nodes(degree: int) -> Array:
    return np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(degree + 1), degree))


@cache
def _derivatives(degree: int) -> Array:
    """What turns the Chebyshev polynomials of 2d into themselves and two derivatives in d."""
    unit = np.eye(degree + 1)
    return np.hstack([np.pad(chebyshev.chebder(unit, k, 2), [(0, k), (0, 0)]) for k in range(3)])


def _difference_in_place(block: Array, times: Array) -> None:
    """Difference each member of `block` so many `times`; where they are negative, sum it."""
    for count in set(times[np.abs(times) > 0].tolist()):
        due = times == count
        part = block if due.all() else block[due]
        for _ in range(int(abs(count))):
            if count > 0:
                part[..., 1:] -= part[..., :-1].copy()
            else:
                np.cumsum(part, axis=-1, out=part)
        if part is not block:
            block[due] = part
