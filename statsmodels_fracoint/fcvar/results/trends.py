"""The long run of a fitted FCVAR: its common trends, and each market's part in them."""

import numpy as np
import pandas as pd
from scipy import linalg

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import inverse_covariance, orthonormalize
from statsmodels_fracoint.fcvar.inputs.parameters import positions
from statsmodels_fracoint.fcvar.results.estimates import Estimates

# Prices of one asset have relations whose coefficients add up to zero, within this share.
_MOST_IMBALANCE = 0.25


def long_run_impact(fit: Estimates) -> Array:
    """The matrix C = beta_perp (alpha_perp' Gamma beta_perp)^-1 alpha_perp'."""
    process, scale = fit._process, np.sqrt(np.diag(fit._sigma))[:, None]
    alpha_perp = _complement(process.alpha / scale) / scale
    beta_perp = _complement(process.beta[: len(scale)] * scale) * scale
    gamma = np.eye(len(scale)) - process.lag_matrices.sum(axis=0)
    middle = _invert(
        alpha_perp.T @ gamma @ beta_perp, "The series have no common trends of order d"
    )
    return beta_perp @ middle @ alpha_perp.T


def common_trends(fit: Estimates) -> tuple[Array, Array]:
    """The trends, (p - r, T), and the series on each of which one of them has a unit loading."""
    if fit.rank == len(fit._sigma):
        raise ValueError("A model of full rank has no common trends. Lower the rank.")
    impact, scale = long_run_impact(fit), np.sqrt(np.diag(fit._sigma))
    standard = (impact * scale / scale[:, None])[::-1]
    sizes = np.full(len(scale), 1e3 * np.abs(standard).max())
    rows = np.flatnonzero(orthonormalize(standard, sizes).independent[::-1])
    return fractional_difference(impact[rows] @ fit._residuals, -fit.d), rows


def transitory(fit: Estimates) -> Array:
    """Gonzalo and Granger's transitory part of the series, (p, n)."""
    process, scale = fit._process, np.sqrt(np.diag(fit._sigma))[:, None]
    beta, rho = np.split(process.beta, [len(scale)])
    errors = beta.T @ (fit._data.series - process.mu[:, None]) + rho.sum(axis=0)[:, None]
    sizes = np.linalg.norm(beta * scale, axis=0)[:, None]
    product = beta.T @ process.alpha * sizes.T / sizes
    unmix = _invert(product, "The series have no permanent-transitory split")
    return process.alpha @ (unmix * sizes / sizes.T) @ errors


def price_discovery(fit: Estimates, alpha: float) -> pd.DataFrame:
    """Each series' share in the one common trend, with inference by the delta method."""
    process, sigma, size = fit._process, fit._sigma, len(fit._sigma)
    if fit.rank != size - 1:
        raise ValueError(f"Price discovery needs one common trend, so rank={size - 1}.")
    beta = process.beta[:size]
    if (np.abs(beta.sum(axis=0)) > _MOST_IMBALANCE * np.abs(beta).sum(axis=0)).any():
        warn(
            "The series do not move one for one in the long run, so their component shares depend "
            "on their units. Use prices of one asset in common units, or the information shares."
        )
    sizes = np.linalg.norm(process.alpha, axis=0)
    system = np.vstack([(process.alpha / sizes).T, np.ones(size)])
    unmix = _invert(system, "The series adjust alike, so their shares are not defined")
    shares = unmix[:, -1]
    slopes = -np.kron(unmix[:, :-1] / sizes, shares)
    where = positions(fit.model._shape).alpha.T.ravel()
    variances = np.diag(slopes @ fit.cov_params()[np.ix_(where, where)] @ slopes.T)
    bse = np.sqrt(np.maximum(variances, 0))
    margin, total = normal_reach(alpha) * bse, shares @ sigma @ shares
    first, last = (
        (sigma @ shares) ** 2 / np.diag(sigma),
        shares**2 / np.diag(inverse_covariance(sigma)),
    )
    columns = {"share": shares, "bse": bse, "lower": shares - margin, "upper": shares + margin}
    columns |= {"information_first": first / total, "information_last": last / total}
    return pd.DataFrame(columns, index=fit._data.labels)


def _complement(matrix: Array) -> Array:
    """Orthonormal columns at right angles to those of `matrix`."""
    return linalg.qr(matrix)[0][:, matrix.shape[1] :] if matrix.size else np.eye(len(matrix))


def _invert(matrix: Array, failure: str) -> Array:
    if matrix.size and not np.linalg.cond(matrix) < 1e10:
        raise ValueError(f"{failure} at these estimates. Try other lags or another rank.")
    return np.linalg.inv(matrix)
