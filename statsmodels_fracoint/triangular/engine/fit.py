"""Fit a system to a batch of samples: a first step, the orders, and the weighted solution."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal
from statsmodels_fracoint.core.numerics.linalg import inverse_covariance
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, smoothed_spectrum
from statsmodels_fracoint.core.numerics.varma import Varma
from statsmodels_fracoint.triangular.engine.orders.css import JointOrders, joint_orders
from statsmodels_fracoint.triangular.engine.orders.pooled import pooled_orders
from statsmodels_fracoint.triangular.engine.orders.separate import SeparateOrders, separate_orders
from statsmodels_fracoint.triangular.engine.solve_joint import joint_whittle
from statsmodels_fracoint.triangular.engine.solve_levels import (
    exogenous_covariance,
    influence,
    solve_levels,
)
from statsmodels_fracoint.triangular.engine.solve_modified import solve_modified
from statsmodels_fracoint.triangular.engine.solve_terms import with_terms
from statsmodels_fracoint.triangular.engine.solve_weighted import (
    Filtered,
    filter_system,
    solve_in_frequency,
    solve_in_time,
)
from statsmodels_fracoint.triangular.engine.spec import (
    PARAMETRIC,
    SEMIPARAMETRIC,
    SLOPES_FIRST,
    UNWEIGHTED,
    FitSpec,
    LevelsSpec,
)
from statsmodels_fracoint.triangular.engine.spectrum import by_setting, half_widths
from statsmodels_fracoint.triangular.engine.system import System


class Estimates(NamedTuple):
    """One row for each sample, NaN where the fit failed.

    For the unweighted methods `cov` is only a scale for the bootstrap. `d_bse` is NaN for a
    known order. `short_run` is the model behind GLS weights. `var_order` is the lag order, where
    a criterion chose one. `start` is the first step's estimate. `separate` holds the orders
    before pooling, if each was estimated on its own. `spectrum_bandwidth` is the one that a
    narrow-band method used. `moves` has what each further iteration added to the parameters.
    """

    params: Array
    cov: Array
    d: Array
    d_bse: Array
    on_bound: Array
    short_run: Varma | None
    var_order: Array | None
    start: Array
    separate: SeparateOrders | None
    spectrum_bandwidth: Array | None = None
    moves: Array | None = None


class Fitter:
    """Fits samples `z`, (batch, r, n), and keeps the steps that other settings can reuse.

    Rows of `z` beyond the system's own are external instruments.
    """

    def __init__(self, system: System, z: Array) -> None:
        self.system, self.z = system, z
        self._influences: dict[LevelsSpec, Array] = {}
        self._single_orders: dict[object, Any] = {}

    def fit(self, spec: FitSpec) -> Estimates:
        """Estimate the parameters, the orders and their covariances."""
        found = first = self._step(spec)
        if spec.iterations == 1:
            return found
        path = [first.params]
        for _ in range(spec.iterations - 1):
            found = self._step(spec, found.params)
            path.append(found.params)
        return found._replace(start=first.start, moves=np.diff(np.stack(path, axis=1), axis=1))

    def _step(self, spec: FitSpec, previous: Array | None = None) -> Estimates:
        """Orders and weights from the errors at the `previous` estimates, or the first step's."""
        system, z = self.system, self.z
        start = self.first_step(spec.levels) if previous is None else previous
        d, d_bse, on_bound, var_order, separate = self._orders(spec, start, previous is None)
        filtered = filter_system(system, z, start, np.nan_to_num(d), spec.burn)
        if separate is not None and spec.orders.is_pooled and not spec.pools_jointly:
            d_bse = d_bse * _pooling_gain(filtered.u, spec)

        # A band that was narrowed for an order is too wide for what else it serves.
        widest = np.full(len(z), z.shape[-1]) if separate is None else separate.chosen.min(axis=-1)
        short_run = widths = None
        if spec.method in SEMIPARAMETRIC:
            widths = half_widths(system, filtered.u, spec, widest)
            params, cov = _solve_semiparametric(system, filtered, spec, widths)
        elif spec.method in PARAMETRIC:
            short_run, var_order = spec.dynamics.fit(filtered.u, var_order)
            params, cov = _solve_parametric(system, filtered, spec.method, short_run)
        elif spec.method == "fmnbls":
            params, cov = solve_modified(system, z, start, d, spec)
        elif spec.method == "joint_whittle":
            params, cov, d, d_bse = _joint_whittle(system, z, start, d, spec, widest)
            on_bound = spec.orders.on_bound(d)
        else:
            weights = self._influences[spec.levels]
            long_run = _long_run_covariance(filtered.u, spec)
            params, cov = start, exogenous_covariance(system, weights, np.nan_to_num(d), long_run)
        if spec.method in SLOPES_FIRST:
            params, cov = with_terms(system, z, params, cov, d, spec.spectrum_bandwidth)
        elif filtered.faint.any() and spec.method not in UNWEIGHTED:
            # What the burn-in left of such a term would put the whole relation at a wild level.
            whole_sample = filter_system(system, z, params, np.nan_to_num(d)).params
            params = np.where(filtered.faint, whole_sample, params)
        params = np.where(np.isnan(d).any(axis=-1, keepdims=True), np.nan, params)
        return Estimates(
            params, cov, d, d_bse, on_bound, short_run, var_order, start, separate, widths
        )

    def _orders(
        self, spec: FitSpec, start: Array, is_first: bool
    ) -> tuple[Array, Array, Array, Array | None, SeparateOrders | None]:
        """The `Estimates` d, d_bse, on_bound, var_order and separate, for the errors at `start`."""
        errors, terms, search = self.system.errors(self.z, start), self.system.terms, spec.orders
        if spec.memory is None:
            d, bse, _, var_order = joint_orders(errors, terms, search, spec.dynamics, spec.burn)
            return d, bse, search.on_bound(d), var_order, None
        step = spec.levels if is_first else None
        own = separate_orders(self.system, errors, spec, step, self._single_orders)
        if spec.pools_jointly:
            d, bse = pooled_orders(errors, terms, own, spec)
            return d, bse, search.on_bound(d), None, own
        return search.average(own.d), search.average(own.bse), own.on_bound, None, own

    def first_step(self, spec: LevelsSpec) -> Array:
        """The parameters by OLS, NBLS or IV."""
        if spec not in self._influences:
            self._influences[spec] = influence(self.system, self.z, spec)
        return solve_levels(self.system, self.z, self._influences[spec])

    def joint_orders(self, spec: FitSpec) -> JointOrders:
        """The orders of the first step's errors, estimated jointly with their dynamics."""
        errors = self.system.errors(self.z, self.first_step(spec.levels))
        return joint_orders(errors, self.system.terms, spec.orders, spec.dynamics, spec.burn)

    def likelihood_ratio(self, full: FitSpec, restricted: FitSpec) -> Array:
        """What the `restricted` orders and lags add to the deviance of the `full` ones."""
        excess = self.joint_orders(restricted).deviance - self.joint_orders(full).deviance
        return np.maximum(excess, 0.0)


def _joint_whittle(
    system: System, z: Array, start: Array, d: Array, spec: FitSpec, widest: Array
) -> tuple[Array, ...]:
    def within(rows: Array, band: int) -> tuple[Array, ...]:
        return joint_whittle(system, z[rows], start[rows], d[rows], replace(spec, band=band))

    return by_setting(np.clip(widest, len(system) + 1, spec.band), within)


def _solve_semiparametric(
    system: System, filtered: Filtered, spec: FitSpec, widths: Array
) -> tuple[Array, Array]:
    bandwidth = spec.levels.bandwidth
    assert bandwidth is not None
    wide = any(equation.outside_band(bandwidth).any() for equation in system.equations)
    highest = filtered.u.shape[-1] // 2 if wide else bandwidth
    (spectra,) = by_setting(
        widths, lambda rows, b: (smoothed_spectrum(filtered.u[rows], highest, b),)
    )
    weights = inverse_covariance(spectra)
    if spec.method == "zero_freq":
        weights[:, : bandwidth + 1] = weights[:, :1]
    return solve_in_frequency(system, filtered, weights, bandwidth)


def _solve_parametric(
    system: System, filtered: Filtered, method: str, short_run: Varma
) -> tuple[Array, Array]:
    if method == "gls_time":
        return solve_in_time(system, filtered, short_run)
    nobs = filtered.u.shape[-1]
    weights = short_run.inverse_spectrum(fourier_frequencies(nobs, nobs // 2))
    return solve_in_frequency(system, filtered, weights, nobs // 2)


def _long_run_covariance(u: Array, spec: FitSpec) -> Array:
    return smoothed_spectrum(u, 0, spec.spectrum_bandwidth)[:, 0].real


def _pooling_gain(u: Array, spec: FitSpec) -> Array:
    """What averaging does to a standard error: estimates correlate as the squared coherence.

    See Robinson and Yajima (2002), section 2.
    """
    long_run = _long_run_covariance(u, spec)
    coherence = long_run**2 / (diagonal(long_run)[:, :, None] * diagonal(long_run)[:, None, :])
    gain = np.ones(u.shape[:-1])
    for members in spec.orders.members:
        within = coherence[:, members[:, None], members]
        gain[:, members] = np.sqrt(within.mean(axis=(-1, -2)))[:, None]
    return gain
