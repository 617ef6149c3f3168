"""Read a user's linear hypothesis."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import patsy

from statsmodels_fracoint.core.inputs.columns import as_number
from statsmodels_fracoint.core.inputs.options import check_known, read_matrix
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import norm, orthonormalize
from statsmodels_fracoint.core.numerics.restriction import Restriction


def read_restriction(r_matrix: Any, names: Sequence[str]) -> Restriction:
    """Read text such as "x1 = 1, x2 = -x3", a list of such, a dict, a matrix R, or a pair (R, q).

    Backticks or Q() quote a name that could be read as something else. A labelled R is matched
    by name.
    """
    # Patsy cannot read a name that starts like a number or an operator, so it sees stand-ins.
    aliases = {name: f"\u00ab{position}\u00bb" for position, name in enumerate(names)}
    try:
        parsed = patsy.DesignInfo(list(aliases.values())).linear_constraint(
            _with_aliases(r_matrix, aliases)
        )
    except (patsy.PatsyError, ValueError, TypeError, KeyError, ZeroDivisionError) as error:
        cause = str(getattr(error, "message", error)).rstrip(".")
        raise ValueError(
            f"Cannot read the restriction {r_matrix!r}: {cause}. The parameters are "
            f"{', '.join(names)}."
        ) from None
    restriction = Restriction(parsed.coefs, parsed.constants.ravel())
    if not all(np.isfinite(part).all() for part in restriction):
        raise ValueError(f"The restriction {r_matrix!r} holds a missing or infinite number.")
    if not len(restriction.values) or not restriction.matrix.any(axis=1).all():
        raise ValueError("A row of the restriction involves no parameter. Remove it.")
    return restriction


def read_covariance(cov_p: Any, names: Sequence[str]) -> Array:
    """A user's covariance matrix of the parameters; a frame is matched by name."""
    if isinstance(cov_p, pd.DataFrame) and {*cov_p.index} == {*cov_p.columns} == {*names}:
        cov_p = cov_p.loc[names, names]
    cov = read_matrix("cov_p", cov_p)
    if cov.shape != (len(names), len(names)):
        raise ValueError(f"cov_p must be {len(names)} by {len(names)}; got {cov.shape}.")
    return cov


def independent_rows(restriction: Restriction, bse: Array) -> Restriction:
    """An equivalent restriction without redundant rows; refuse one that contradicts itself.

    In units of `bse` the rows come out orthonormal, so that R V R' is well conditioned however
    the parameters are scaled.
    """
    matrix, values = restriction
    # Dependence is a matter of the numbers that the user wrote, not of the standard errors.
    largest = np.abs(matrix).max(axis=0)
    balanced = matrix / np.where(largest > 0, largest, 1.0)
    lengths = np.where(balanced.any(axis=1), norm(balanced), 1.0)
    basis, targets = orthonormalize(balanced / lengths[:, None]), values / lengths
    # Each row as a combination of the independent ones, whose values must combine alike.
    implied = balanced / lengths[:, None] @ basis.vectors.T @ basis.transform
    implied[np.abs(implied) < 1e-12] = 0.0
    if (np.abs(implied @ targets - targets) > 1e-9 * np.abs(implied) @ np.abs(targets)).any():
        raise ValueError("The restrictions contradict each other. Remove one of them.")
    matrix, values = matrix[basis.independent], values[basis.independent]
    scaled = matrix * np.where(restriction.involved, bse, 0.0)
    transform = orthonormalize(scaled, 1e-4 * norm(scaled)).transform
    return Restriction(transform @ matrix, transform @ values)


def describe_restriction(restriction: Restriction, names: Sequence[str]) -> list[str]:
    """Each row as an equation."""
    rows = []
    for weights, value in zip(*restriction, strict=True):
        terms = [
            ("- " if weight < 0 else "+ ")
            + ("" if abs(weight) == 1 else f"{abs(weight):g} * ")
            + name
            for weight, name in zip(weights, names, strict=True)
            if weight
        ]
        rows.append(f"{' '.join(terms).removeprefix('+ ')} = {value + 0.0:.12g}")
    return rows


def describe_hypotheses(restriction: Restriction, names: Sequence[str]) -> dict[str, Any]:
    """The null and the alternative in words, as fields of a test's result."""
    equations = describe_restriction(restriction, names)
    return {
        "null_hypothesis": ", ".join(equations),
        "alternative_hypothesis": f"{'the' if len(equations) == 1 else 'a'} restriction fails",
    }


def _with_aliases(r_matrix: Any, aliases: dict[str, str]) -> Any:
    if isinstance(r_matrix, str):
        spellings = {f"`{name}`": alias for name, alias in aliases.items()}
        spellings |= {f"Q({q}{name}{q})": alias for name, alias in aliases.items() for q in "'\""}
        spellings |= {name: alias for name, alias in aliases.items() if as_number(name) is None}
        longest_first = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
        pattern = rf"(?<![\w.])(?:{longest_first})(?![\w.])"
        return re.sub(pattern, lambda match: spellings[match[0]], r_matrix)
    if isinstance(r_matrix, pd.Series | pd.DataFrame):
        weights = r_matrix.to_frame().T if r_matrix.ndim == 1 else r_matrix
        if all(isinstance(label, str) for label in weights.columns):
            check_known("it", weights.columns, aliases)
            return weights.reindex(columns=list(aliases), fill_value=0).to_numpy()
    if isinstance(r_matrix, tuple) and len(r_matrix) == 2:
        return _with_aliases(r_matrix[0], aliases), r_matrix[1]
    if isinstance(r_matrix, Mapping):
        return {aliases.get(str(key), key): value for key, value in r_matrix.items()}
    if isinstance(r_matrix, list) and all(isinstance(item, str) for item in r_matrix):
        return [_with_aliases(item, aliases) for item in r_matrix]
    return r_matrix
