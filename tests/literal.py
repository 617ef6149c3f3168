"""The papers' formulas, written slowly and as printed. They share no code with the package."""

import numpy as np
from scipy import linalg, special


def difference_matrix(d, nobs):
    """The lower-triangular matrix of (1 - L)^d."""
    lags = np.arange(nobs)
    return linalg.toeplitz((-1.0) ** lags * special.binom(d, lags), np.zeros(nobs))


def difference(x, d):
    if d < 0:  # The binomial coefficient is undefined at negative integers.
        return np.linalg.solve(difference_matrix(-d, len(x)), x)
    return difference_matrix(d, len(x)) @ x


def dft(x, j):
    """w(lambda_j), with time on the first axis."""
    nobs = len(x)
    waves = np.exp(2j * np.pi * j * np.arange(1, nobs + 1) / nobs)
    return np.tensordot(waves, x, axes=1) / np.sqrt(2 * np.pi * nobs)


def s(j, nobs):
    return 1 if j in (0, nobs / 2) else 2


def ols(y, x):
    return np.linalg.lstsq(x, y, rcond=None)[0]


def nbls(y, x, m, first=0):
    """Hualde and Robinson's (30); from frequency one, Robinson and Gerolimetto's (17)."""
    band = range(first, m + 1)
    xx = sum(s(j, len(y)) * np.outer(dft(x, j), dft(x, -j)).real for j in band)
    xy = sum(s(j, len(y)) * (dft(x, j) * dft(y, -j)).real for j in band)
    return np.linalg.solve(xx, xy)


def two_stage(y, x, z):
    return ols(y, z @ ols(x, z))


def smoothed_density(u, j, b):
    """Hualde and Robinson's (31), divided by 2b + 1."""
    return np.mean([np.outer(dft(u, k), dft(u, -k)) for k in range(j - b, j + b + 1)], axis=0)


def hualde_robinson(z, ranks, d, m, b, zero_frequency=False):
    """Equations (8) to (11): nu, which stands on the left, and the inverse of b_m."""
    nobs, r0 = z.shape
    first_regressor = [min(r for r in ranks if r > k) for k in range(ranks[0])]
    unit = np.eye(r0**2)
    big_c = np.column_stack(
        [unit[column * r0 + k] for k, rj in enumerate(first_regressor) for column in range(rj, r0)]
    )
    small_c = -sum(unit[i * (r0 + 1)] for i in range(r0))
    start = np.concatenate([-nbls(z[:, k], z[:, rj:], m) for k, rj in enumerate(first_regressor)])
    errors = z @ (big_c @ start - small_c).reshape(r0, r0)
    u = np.column_stack([difference(errors[:, i], d[i]) for i in range(r0)])

    z_d = np.zeros((nobs, r0**2, r0))
    for i in range(r0):
        for j in range(r0):
            z_d[:, i * r0 + j, j] = difference(z[:, i], d[j])
    total = 0
    for j in range(m + 1):
        density = smoothed_density(u, 0 if zero_frequency else j, b)
        total += s(j, nobs) * (dft(z_d, -j) @ np.linalg.inv(density) @ dft(z_d, j).T).real
    inverse_b = np.linalg.inv(big_c.T @ total @ big_c)
    return inverse_b @ big_c.T @ total @ small_c, inverse_b


def filtered_system(left, right, d):
    """Robinson and Iacone's z_t(c, d), (n, r), and w_t(c, d)', (n, r, parameters)."""
    z = np.column_stack([difference(y, order) for y, order in zip(left, d, strict=True)])
    blocks = [difference(x, order) for x, order in zip(right, d, strict=True)]
    return z, np.array([linalg.block_diag(*(b[t] for b in blocks)) for t in range(len(z))])


def gls_time(z, w, cov, ar):
    """Equations (92) to (94)."""
    a = b = 0
    for t in range(len(z)):
        past = [(matrix, t - j) for j, matrix in enumerate(ar, 1) if t - j >= 0]
        bz = z[t] - sum(matrix @ z[at] for matrix, at in past)
        bw = w[t] - sum(matrix @ w[at] for matrix, at in past)
        a, b = a + bw.T @ np.linalg.inv(cov) @ bz, b + bw.T @ np.linalg.inv(cov) @ bw
    return np.linalg.solve(b, a), np.linalg.inv(b)


def in_frequency(z, w, density, frequencies):
    """Equations (98) to (100); `density(j)` is the expectation of w(lambda_j) w(-lambda_j)'."""
    a = b = 0
    for j in frequencies:
        weighted = dft(w, -j).T @ np.linalg.inv(density(j))
        a, b = a + weighted @ dft(z, j), b + weighted @ dft(w, j)
    return np.linalg.solve(b, a).real, np.linalg.inv(b).real


def varma_density(cov, ar, ma, nobs):
    def density(j):
        root, unit = np.exp(2j * np.pi * j / nobs), np.eye(len(cov))
        left = unit - sum(matrix * root**lag for lag, matrix in enumerate(ar, 1))
        right = unit + sum(matrix * root**lag for lag, matrix in enumerate(ma, 1))
        transfer = np.linalg.solve(left, right)
        return transfer @ cov @ transfer.conj().T / (2 * np.pi)

    return density


def filtered_error(error, terms, d):
    """The differenced error, less its regression on the differenced deterministic terms."""
    error, terms = difference(error, d), difference(terms, d)
    return error - terms @ ols(error, terms)


def fit_var(u, lags):
    """Least squares with zeros before the sample: the covariance and a matrix for each lag."""
    nobs, size = u.shape
    past = np.hstack([np.empty((nobs, 0)), *(np.eye(nobs, k=-j) @ u for j in lags)])
    coefficients = ols(u, past)
    ar = np.zeros((max(lags, default=0), size, size))
    for position, j in enumerate(lags):
        ar[j - 1] = coefficients[position * size : (position + 1) * size].T
    residuals = u - past @ coefficients
    return residuals.T @ residuals / nobs, ar
