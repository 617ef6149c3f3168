"""Refuse series that are constant, deterministic or collinear."""

from collections.abc import Sequence

import numpy as np

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.inputs.suspects import rounded_copy, series_caveats
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import (
    DEPENDENCE_TOLERANCE,
    cholesky,
    gram,
    least_squares,
    norm,
    orthonormalize,
    project_out,
)

# Fourth powers of the data must stay within double precision.
_MAGNITUDE_LIMIT = 1e60
# A squared share that rounding errors in inner products cannot produce.
_CLEARLY_INDEPENDENT = 1e-10


def check_variation(
    values: Array, names: Sequence[str], deterministic: Array, *, quiet: bool = False
) -> None:
    """Refuse any row of `values` that is constant or made of the `deterministic` terms alone.

    Unless `quiet`, warn of the `series_caveats`: a dummy, or a series that hardly varies.
    """
    lowest, highest = values.min(axis=-1), values.max(axis=-1)
    largest = np.maximum(-lowest, highest)
    extreme = (largest > _MAGNITUDE_LIMIT) | ((largest > 0) & (largest < 1 / _MAGNITUDE_LIMIT))
    _refuse_first(extreme, names, "is too large or too small to compute with. Rescale it.")
    constant = highest - lowest <= 1e-2 * DEPENDENCE_TOLERANCE * largest
    _refuse_first(constant, names, "is constant, so it has no order of integration. Remove it.")
    if len(deterministic):
        remainder = project_out(values, orthonormalize(deterministic).vectors)
        _refuse_first(
            norm(remainder) <= DEPENDENCE_TOLERANCE * norm(values),
            names,
            "is collinear with the deterministic terms: it has no random part. Remove it.",
        )
    if not quiet:
        warn(*series_caveats(values, names))


def check_independent(values: Array, names: Sequence[str]) -> Array:
    """Refuse the first row of `values` that is a linear combination of those before it.

    Returns the triangular matrix that makes the rows orthonormal.
    """
    # The inner products settle it, at a fraction of the cost, unless the case is close.
    products = gram(values)
    factor = cholesky(products)
    if (factor.diagonal() ** 2 > _CLEARLY_INDEPENDENT * products.diagonal()).all():
        return np.linalg.inv(factor)
    basis = orthonormalize(values)
    if basis.independent.all():
        return basis.transform
    row = int(np.argmin(basis.independent))
    shares = np.abs(least_squares(values[row], values[:row])[0]) * norm(values[:row])
    partners = [repr(names[j]) for j in range(row) if shares[j] > 1e-6 * norm(values[row])]
    fault = f"collinear with {', '.join(partners)}. Remove one of them" if partners else ""
    raise ValueError(f"{names[row]!r} is {fault or 'zero throughout the sample. Remove it'}.")


def check_system(
    values: Array,
    names: Sequence[str],
    deterministic: Array,
    deterministic_names: Sequence[str],
    *,
    quiet: bool = False,
) -> None:
    """Refuse series that are constant, deterministic, or collinear given the other terms.

    Collinearity up to rounding counts too. `quiet` is as in `check_variation`.
    """
    check_enough(values.shape[-1], len(values) + len(deterministic) + 2)
    check_variation(values, names, deterministic[:0], quiet=True)
    rows, every_name = np.concatenate([deterministic, values]), [*deterministic_names, *names]
    copy = rounded_copy(rows, every_name, check_independent(rows, every_name), len(deterministic))
    if copy and copy.certain:
        raise ValueError(copy.message)
    if not quiet:
        warn(*series_caveats(values, names))
    if copy:
        warn(copy.message)


def _refuse_first(faulty: Array, names: Sequence[str], fault: str) -> None:
    if np.count_nonzero(faulty):
        raise ValueError(f"{names[int(np.argmax(faulty))]!r} {fault}")
