"""The exact covariance structure of stationary ARFIMA processes, in O(n log n) operations.

The model is phi(L) (1 - L)^d x_t = theta(L) e_t with d < 1/2, var(e_t) = 1 and the signs of
statsmodels. It has run since the infinite past (type I).

For fractional noise, Hosking's (1981) prediction coefficients factor, so that all prediction
errors come from one convolution. ARMA terms are undone by a filter started at zero, which
leaves the noise plus the fading effect of m = max(p, q) unobserved starting values. The same
convolution then gives a covariance I + U' M U with only 2m rows in U.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.linalg import lapack

from statsmodels_fracoint.core.numerics.arrays import Array, lag, pieces, stack_rows, transpose
from statsmodels_fracoint.core.numerics.convolution import convolve
from statsmodels_fracoint.core.numerics.fractional import filter_weights, fractional_difference
from statsmodels_fracoint.core.numerics.linalg import gram, inverse
from statsmodels_fracoint.core.numerics.varma import largest_root

# A geometric sequence is rounding error after this many e-foldings.
_E_FOLDINGS = 36
_SPARE_LAGS = 20
_LOG_NODES = np.arange(-36, 4.5, 0.25)


class Whitened(NamedTuple):
    """Series, (..., k, n), filtered so that each has the covariance I + U' M U.

    `loadings` is U, (..., 2m, n), and `precision` the inverse of M, which is indefinite. The
    filter is causal, and divides each period by the root of its entry in `variances`.
    """

    series: Array
    variances: Array
    loadings: Array
    precision: Array

    def moments(self) -> tuple[Array, Array]:
        """The original series' products X G^-1 X', and log det G, for their covariance G."""
        products, log_det = gram(self.series), np.log(self.variances).sum(axis=-1)
        if not self.loadings.shape[-2]:
            return products, log_det
        core = self.precision + gram(self.loadings)
        overlap = self.series @ transpose(self.loadings)
        products = products - overlap @ inverse(core) @ transpose(overlap)
        return products, log_det + np.linalg.slogdet(core).logabsdet


@dataclass(frozen=True)
class Arfima:
    """Orders, (...,), and coefficients, (..., p) and (..., q), of a batch of processes."""

    d: Array
    ar: Array
    ma: Array

    @classmethod
    def noise(cls, d: Array | float) -> "Arfima":
        """Fractional noise."""
        none = np.zeros((*np.shape(d), 0))
        return cls(np.asarray(d, dtype=float), none, none)

    def __getitem__(self, members: slice) -> "Arfima":
        return Arfima(self.d[members], self.ar[members], self.ma[members])

    def innovations(self, x: Array) -> Array:
        """The e_t that produce the rows of `x`, (..., k, n), if all was zero before them."""
        return fractional_difference(_filter(-self.ar, self.ma, x), self.d[..., None])

    def impulse_responses(self, nobs: int) -> Array:
        """The first `nobs` moving-average weights, for any d."""
        return _filter(self.ma, -self.ar, filter_weights(-self.d, nobs))

    def log_spectrum(self, frequencies: Array) -> Array:
        """The log of 2 pi times the spectral density."""
        arma = _squared_gain(self.ma, frequencies) / _squared_gain(-self.ar, frequencies)
        return np.log(arma) - 2 * self.d[..., None] * np.log(2 * np.sin(frequencies / 2))

    def whiten(self, x: Array) -> Whitened:
        """Filter the rows of `x`, (..., k, n), which has the batch axes of the processes."""
        count, nobs = x.shape[-2:]
        rows, precision = x, np.zeros((*self.d.shape, 0, 0))
        if self._states:
            loadings, precision = self._starting_values(nobs)
            rows = stack_rows(_filter(-self.ar, self.ma, x), loadings)
        weights, variances = _noise_predictor(self.d, nobs)
        rows = fractional_difference(rows * weights[..., None, :], self.d[..., None])
        rows = rows / (weights * np.sqrt(variances))[..., None, :]
        return Whitened(rows[..., :count, :], variances, rows[..., count:, :], precision)

    def autocovariances(self, nobs: int) -> Array:
        """The autocovariances of one process at lags 0 to `nobs` - 1."""
        reach = nobs + self._states
        cross = self._cross_covariances(reach + 1)
        first = self._first_autocovariances(cross)
        # Forcing terms that make the autoregressive recursion return the known first values.
        cross[: len(first)] = _filter(-self.ar, self.ma[:0], first)
        half = _filter(self.ma[:0], -self.ar, cross)
        theta = _polynomial(self.ma, self._states)
        both_sides = np.concatenate([half[self._states : 0 : -1], half[:reach]])
        return np.convolve(both_sides, np.correlate(theta, theta, "full"), "valid")

    def prediction_errors(self, x: Array) -> tuple[Array, Array]:
        """The errors of one process in predicting `x`, (n,), from its past, and their variances."""
        (series,), variances, loadings, core = self.whiten(x[None])
        errors, inflation = series.copy(), np.ones(len(x))
        overlap = np.zeros(len(core))
        for part in pieces(len(x), core.size):
            u = loadings[:, part].T
            outer, scores = u[:, :, None] * u[:, None, :], u * series[part, None]
            gains = np.vecdot(inverse(core + _sums_before(outer)), u[:, None, :])
            errors[part] -= np.vecdot(gains, overlap + _sums_before(scores))
            inflation[part] += np.vecdot(gains, u)
            core, overlap = core + outer.sum(axis=0), overlap + scores.sum(axis=0)
        return errors * np.sqrt(variances), inflation * variances

    def forecast(self, x: Array, steps: int, sums: int = 0) -> tuple[Array, Array]:
        """Best linear forecasts of one process from each row of `x`, and their error variances.

        Both are for the future values alone, cumulated `sums` times.
        """
        mean, future, core, colour = self._future(x, steps, sums)
        coloured = colour(future)
        variance = (coloured * (core @ coloured)).sum(axis=0)
        for part in pieces(steps, steps):
            impulses = np.eye(part.stop - part.start, steps, part.start)
            variance += (colour(impulses) ** 2).sum(axis=0)
        return mean, variance

    def continue_paths(self, x: Array, shocks: Array, sums: int = 0) -> Array:
        """Exact draws of one process after `x`, (n,), which may be empty, cumulated `sums` times.

        Each row of independent `shocks`, (count, steps), gives a path.
        """
        mean, future, core, colour = self._future(x[None], shocks.shape[-1], sums)
        # The root of I + F' C F differs from the identity only in the span of F.
        basis, triangle = np.linalg.qr(future.T)
        values, vectors = np.linalg.eigh(triangle @ core @ triangle.T)
        axes, stretch = basis @ vectors, np.sqrt(np.maximum(1 + values, 0)) - 1
        paths = np.empty(shocks.shape)
        for part in pieces(*shocks.shape):
            paths[part] = mean + colour(shocks[part] + shocks[part] @ axes * stretch @ axes.T)
        return paths

    def information(self) -> Array:
        """Fisher's information in one observation of one process, on d, `ar` and `ma`."""
        length = 1 + self._states + max(_fading_time(self.ar), _fading_time(-self.ma))
        information = gram(self.score_weights(length))
        information[0, 0] = np.pi**2 / 6
        return information

    def score_weights(self, length: int) -> Array:
        """How a shock falls with d, `ar` and `ma`, as weights on it and the earlier shocks."""
        impulse = np.eye(1, length)[0]
        scores = [np.append(0.0, 1 / np.arange(1, length))]
        for coefficients in (-self.ar, self.ma):
            response = _filter(coefficients[:0], coefficients, impulse)
            scores += [lag(response, j + 1) for j in range(len(coefficients))]
        return np.array(scores)

    def covariance_of_sums(self, weights: Array) -> Array:
        """The covariance of ``weights @ x`` for one process and `weights`, (k, n)."""
        autocovariances = self.autocovariances(weights.shape[-1])
        lower = convolve(weights, autocovariances) @ weights.T
        return lower + lower.T - autocovariances[0] * gram(weights)

    @property
    def _states(self) -> int:
        return max(self.ar.shape[-1], self.ma.shape[-1])

    def _future(
        self, x: Array, steps: int, sums: int
    ) -> tuple[Array, Array, Array, Callable[[Array], Array]]:
        """The forecasts; F and C of the whitened errors' covariance I + F' C F; their filter."""
        nobs = x.shape[-1]
        series, variances, loadings, core = self.whiten(np.pad(x, ((0, 0), (0, steps))))
        past, future = loadings[:, :nobs], loadings[:, nobs:]
        core = inverse(core + gram(past))
        weights = _noise_predictor(self.d, nobs + steps)[0][nobs:]

        def colour(rows: Array) -> Array:
            rows = fractional_difference(rows * weights * np.sqrt(variances[nobs:]), -self.d)
            return fractional_difference(_filter(self.ma, -self.ar, rows / weights), -sums)

        # `series` goes on as if the future were zero; the forecast makes up the difference.
        mean = colour(series[:, :nobs] @ past.T @ core @ future - series[:, nobs:])
        return mean, future, core, colour

    def _starting_values(self, nobs: int) -> tuple[Array, Array]:
        """U before whitening, and the inverse of M.

        With u the noise and phi(L) w = u, the starting values are a Bezout matrix times the last
        m values of w. U holds their effects on the filtered series, then their covariances with u.
        """
        states = np.arange(self._states)
        phi, theta = (_polynomial(c, 2 * self._states) for c in (-self.ar, self.ma))
        behind, ahead = states[:, None] - states, states[:, None] + states + 1
        bezout = np.tril(phi[..., behind]) @ theta[..., ahead]
        bezout -= np.tril(theta[..., behind]) @ phi[..., ahead]
        cross = self._cross_covariances(nobs + self._states)
        cov = bezout @ self._first_autocovariances(cross)[..., np.abs(behind)] @ transpose(bezout)
        with_noise = bezout @ np.stack([cross[..., j + 1 : j + 1 + nobs] for j in states], axis=-2)
        impulses = np.broadcast_to(np.eye(self._states, nobs), with_noise.shape)
        identity = np.broadcast_to(np.eye(self._states), cov.shape)
        return (
            stack_rows(_filter(self.ma[..., :0], self.ma, impulses), with_noise),
            np.block([[np.zeros_like(cov), identity], [identity, -cov]]),
        )

    def _cross_covariances(self, count: int) -> Array:
        """The covariances of u_(t+k) and w_t for k below `count`, by recursion from far lags."""
        p, far = self.ar.shape[-1], count + _SPARE_LAGS
        d, lags = self.d[..., None], np.arange(1.0, far + 1)
        ratios = np.concatenate([_noise_variance(d), (lags - 1 + d) / (lags - d)], axis=-1)
        forcing = np.cumprod(ratios, axis=-1)
        if p:
            # The first p forcing terms make the recursion return the known values at far lags.
            known = forcing[..., -1:] * self._far_ratios(far)
            start = _filter(-self.ar, self.ma[..., :0], known[..., ::-1])
            forcing = np.concatenate([start, forcing[..., -2::-1]], axis=-1)
            forcing = _filter(self.ar[..., :0], -self.ar, forcing)[..., ::-1]
        return forcing[..., :count]

    def _far_ratios(self, far: int) -> Array:
        """The cross-covariances at p lags from `far` on, over the noise's autocovariance there.

        That autocovariance is a Beta(far + d, 1 - 2d) integral, so ratio j is the mean of
        T^j / phi(T) under this law. The trapezoid rule in log(-log T) gives it to rounding error,
        where the series in the lags would need thousands of terms for a root near one.
        """
        d, s = self.d[..., None], np.exp(_LOG_NODES) / far
        weights = np.exp(_LOG_NODES - s * (far + d) - 2 * d * np.log(-far * np.expm1(-s)))
        # Below the first node the weights are geometric, and T is one.
        weights[..., :1] /= -np.expm1((2 * d - 1) * (_LOG_NODES[1] - _LOG_NODES[0]))
        powers = np.exp(-np.arange(self.ar.shape[-1] + 1)[:, None] * s)
        means = (weights / (1 - self.ar @ powers[1:])) @ powers[:-1].T
        return means / weights.sum(axis=-1, keepdims=True)

    def _first_autocovariances(self, cross: Array) -> Array:
        """The autocovariances of w at lags 0 to m, from its Yule-Walker equations."""
        lags = np.arange(self._states + 1)
        folds = np.abs(lags[:, None] - lags)[..., None] == lags
        equations = np.einsum("...i,hik->...hk", _polynomial(-self.ar, self._states), folds)
        return np.vecdot(inverse(equations), cross[..., None, : len(lags)])


def _noise_variance(d: Array) -> Array:
    return special.gamma(1 - 2 * d) / special.gamma(1 - d) ** 2


def _noise_predictor(d: Array, nobs: int) -> tuple[Array, Array]:
    """Weights g such that (1 - L)^d (g u) / g are the prediction errors, and their variances."""
    order = d[..., None]
    partial_correlations = order / (np.arange(1.0, nobs) - order)
    ratios = np.concatenate([_noise_variance(order), 1 - partial_correlations**2], axis=-1)
    return filter_weights(d - 1, nobs), np.cumprod(ratios, axis=-1)


def _filter(above: Array, below: Array, x: Array) -> Array:
    """Apply (1 + above_1 L + ...) / (1 + below_1 L + ...) to each process's part of `x`."""
    batch, nobs = above.shape[:-1], x.shape[-1]
    if not x.size or not above.shape[-1] + below.shape[-1]:
        return x
    rows = np.moveaxis(x.reshape(math.prod(batch), -1, nobs), 1, 0)
    out = np.array(rows, dtype=float, order="C")
    for j in range(1, min(above.shape[-1], nobs - 1) + 1):
        out[..., j:] += above[..., j - 1].reshape(-1, 1) * rows[..., :-j]
    if width := below.shape[-1]:
        # End to end, the processes' recursions are one banded triangular system.
        bands = np.zeros((*batch, nobs, width + 1))
        for j in range(1, width + 1):
            bands[..., :-j, j] = below[..., j - 1, None]
        bands, sides = bands.reshape(-1, width + 1).T, out.reshape(len(out), -1).T
        out = lapack.dtbtrs(bands, sides, "L", diag="U", overwrite_b=True)[0].T.reshape(out.shape)
    return np.moveaxis(out, 0, 1).reshape(x.shape)


def _polynomial(coefficients: Array, degree: int) -> Array:
    """One, the `coefficients`, and zeros up to `degree`."""
    out = np.zeros((*coefficients.shape[:-1], degree + 1))
    out[..., 0], out[..., 1 : coefficients.shape[-1] + 1] = 1.0, coefficients
    return out


def _squared_gain(coefficients: Array, frequencies: Array) -> Array:
    angles = np.outer(np.arange(1, coefficients.shape[-1] + 1), frequencies)
    return (1 + coefficients @ np.cos(angles)) ** 2 + (coefficients @ np.sin(angles)) ** 2


def _fading_time(ar: Array) -> int:
    """The periods after which an autoregression has forgotten a shock."""
    slowest = max(float(largest_root(ar[:, None, None])), 0.1)
    return len(ar) + int(-_E_FOLDINGS / np.log(slowest))


def _sums_before(terms: Array) -> Array:
    """Sums along the first axis that stop short of each term."""
    return np.concatenate([np.zeros_like(terms[:1]), np.cumsum(terms[:-1], axis=0)])
