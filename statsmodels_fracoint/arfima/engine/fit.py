"""Estimate ARFIMA models by exact likelihood, Whittle's approximations or least squares."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.arfima.engine.process import Arfima
from statsmodels_fracoint.arfima.engine.search import (
    BandedWhittle,
    Region,
    best_process,
    order_at,
    position_of,
)
from statsmodels_fracoint.core.numerics.arrays import Array, pieces, stack_rows
from statsmodels_fracoint.core.numerics.linalg import (
    inverse_covariance,
    norm,
    orthonormalize,
    residualize,
)
from statsmodels_fracoint.core.numerics.search import minimize_between
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram

ARFIMA_METHODS = {
    "exact": "Exact likelihood",
    "reml": "Restricted likelihood",
    "whittle": "Whittle, Fox and Taqqu",
    "whittle_likelihood": "Whittle likelihood",
    "css": "Conditional sum of squares",
}
# The largest order of the differenced series, and the largest inverse root of either polynomial.
STATIONARY_LIMIT = 0.4999
ROOT_LIMIT = 0.999

# Two steps from the stationary limit stay short of the pole.
_HESSIAN_STEP = 4e-5
_NOISE_GRID = np.linspace(-2.55, 0.45, 61)


@dataclass(frozen=True)
class ArfimaSpec:
    """How to fit a stationary series. `bounds` apply to its own order.

    If `gls`, the exact likelihood is maximised over the coefficients of the deterministic terms
    too; otherwise these are removed by least squares first. "reml" needs `gls`. A fit that only
    guides a choice need not be `thorough`.
    """

    order: tuple[int, int]
    method: str
    bounds: tuple[float, float]
    gls: bool = False
    root_limit: float = ROOT_LIMIT
    thorough: bool = True


class ArfimaFit(NamedTuple):
    """A fitted process, its innovation variance, and the criterion that it minimises."""

    process: Arfima
    sigma2: float
    criterion: float


def estimate_noise_order(x: Array, deterministic: Array, spec: ArfimaSpec) -> Array:
    """The order of fractional noise for each row of `x`, around `deterministic` terms, (k, n)."""
    data = _prepare(x, deterministic, spec)

    def objective(rows: Array, position: Array) -> Array:
        values = np.empty(position.shape)
        for part in pieces(len(rows), position.shape[1] * data[0].size):
            noise = Arfima.noise(order_at(position[part]))
            values[part] = _criterion(noise, data[rows[part], None], spec)[0]
        return values

    lower, upper = map(position_of, spec.bounds)
    return order_at(minimize_between(objective, len(x), lower, upper))


def fit_arfima(x: Array, deterministic: Array, spec: ArfimaSpec) -> ArfimaFit:
    """Fit one series, (n,). Equal bounds fix d."""
    if sum(spec.order):
        data = _prepare(x[None], deterministic, spec)
        region = Region(spec.order, spec.bounds, spec.root_limit)
        deviance, rough = partial(_deviance, data, spec), _approximation(x, deterministic)
        process = best_process(deviance, rough, region, spec.thorough)
    elif spec.bounds[0] < spec.bounds[1]:
        process = Arfima.noise(estimate_noise_order(x[None], deterministic, spec)[0])
    else:
        process = Arfima.noise(spec.bounds[0])
    return evaluate(process, x, deterministic, spec)


def evaluate(process: Arfima, x: Array, deterministic: Array, spec: ArfimaSpec) -> ArfimaFit:
    """How well one `process` fits one series."""
    value, sigma2 = _criterion(process, _prepare(x[None], deterministic, spec)[0], spec)
    scale = norm(residualize(x, deterministic))
    return ArfimaFit(process, float(sigma2 * scale**2), float(value + 2 * np.log(scale)))


def observed_information(
    process: Arfima, x: Array, deterministic: Array, spec: ArfimaSpec
) -> Array:
    """Minus the Hessian of the concentrated log-likelihood in d and the lag coefficients."""
    point, data = np.r_[process.d, process.ar, process.ma], _prepare(x[None], deterministic, spec)
    steps = _HESSIAN_STEP * np.eye(len(point))
    corners = np.array([point + a * steps[:, None] + b * steps for a in (1, -1) for b in (a, -a)])
    d, ar, ma = np.split(corners.reshape(-1, len(point)), [1, 1 + spec.order[0]], axis=-1)
    values = _deviance(data, spec, Arfima(d[:, 0], ar, ma)).reshape(corners.shape[:-1])
    share = 1 - len(deterministic) / len(x) if spec.method == "reml" else 1
    return share * (values[0] - values[1] + values[2] - values[3]) / (8 * _HESSIAN_STEP**2)


def fit_trend(x: Array, deterministic: Array, process: Arfima, gls: bool) -> tuple[Array, Array]:
    """Coefficients of the `deterministic` terms, and their exact covariance per unit variance."""
    if not len(deterministic):
        return np.zeros(0), np.zeros((0, 0))
    vectors, transform, _ = orthonormalize(deterministic)
    coefficients = vectors @ x
    if gls:
        products = process.whiten(np.vstack([vectors, x - coefficients @ vectors])).moments()[0]
        cov = inverse_covariance(products[:-1, :-1])
        coefficients += cov @ products[:-1, -1]
    else:
        cov = process.covariance_of_sums(vectors)
    return coefficients @ transform, transform.T @ cov @ transform


def _prepare(x: Array, deterministic: Array, spec: ArfimaSpec) -> Array:
    """Each series, detrended and of unit length, below any terms that stay: (batch, k, n)."""
    x = residualize(x, deterministic)
    rows = (x / norm(x)[:, None])[:, None]
    return stack_rows(orthonormalize(deterministic).vectors, rows) if spec.gls else rows


def _approximation(x: Array, deterministic: Array) -> BandedWhittle:
    """Whittle's deviance, around the order that best fits `x` as fractional noise."""
    noise, rows = 0.0, stack_rows(deterministic, residualize(x, deterministic)[None])
    # Leakage keeps the first estimate short of a low order, and the second mends that.
    for _ in range(3):
        white = Arfima.noise(noise).whiten(rows).series
        rough = BandedWhittle(residualize(white[-1], white[:-1]), noise)
        noise = float(_NOISE_GRID[rough(Arfima.noise(_NOISE_GRID)).argmin()])
        if abs(noise - rough.noise) < 0.2:
            break
    return rough


def _deviance(data: Array, spec: ArfimaSpec, processes: Arfima) -> Array:
    """The criterion of a list of processes, times n."""
    parts = pieces(len(processes.d), data.size * (1 + sum(spec.order)))
    return data.shape[-1] * np.concatenate([_criterion(processes[p], data, spec)[0] for p in parts])


@np.errstate(divide="ignore", invalid="ignore")
def _criterion(process: Arfima, data: Array, spec: ArfimaSpec) -> tuple[Array, Array]:
    """Minus 2 / n times the concentrated log-likelihood, up to a constant, and the variance."""
    nobs, jacobian = data.shape[-1], np.zeros(())
    if spec.method.startswith("whittle"):
        count = (nobs - 1) // 2
        log_spectrum = process.log_spectrum(fourier_frequencies(nobs, count)[1:])
        sigma2 = np.vecdot(periodogram(data[..., 0, :], count), np.exp(-log_spectrum)) / count
        if spec.method == "whittle_likelihood":
            jacobian = log_spectrum.mean(axis=-1)
    else:
        data = np.broadcast_to(data, process.d.shape + data.shape[-2:])
        if spec.method == "css":
            sigma2 = norm(process.innovations(data)[..., 0, :]) ** 2 / nobs
        else:
            products, log_det = process.whiten(data).moments()
            squares = 1 / inverse_covariance(products) if len(products.T) > 1 else products
            if spec.method == "reml":
                log_det = log_det + np.linalg.slogdet(products[..., :-1, :-1]).logabsdet
                nobs -= data.shape[-2] - 1
            sigma2, jacobian = squares[..., -1, -1] / nobs, log_det / nobs
    return np.log(sigma2) + jacobian, sigma2
