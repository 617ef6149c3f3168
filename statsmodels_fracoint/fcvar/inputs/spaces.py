"""Turn equalities into the sets of orders and of relations that the engine searches."""

from dataclasses import replace
from itertools import product

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.fcvar.engine.spec import (
    RANK_TOLERANCE,
    Affine,
    OrderSpace,
    Relations,
    Shape,
    matrix_rank,
)
from statsmodels_fracoint.fcvar.inputs.parameters import parameter_units, positions


def unit_rows(where: Array, count: int) -> Array:
    """The rows that pick the parameters at positions `where` out of `count`."""
    return 1.0 * (np.ravel(where)[:, None] == np.arange(count))


def identity_block(beta: Array, count: int) -> Restriction:
    """The usual normalisation: an identity in the first rows of beta, given by its positions."""
    rank = beta.shape[1]
    return Restriction(unit_rows(beta[:rank], count), np.eye(rank).ravel())


def join(*restrictions: Restriction) -> Restriction:
    """All of several restrictions."""
    return Restriction(*map(np.concatenate, zip(*restrictions, strict=True)))


def equal_orders(like: Restriction) -> Restriction:
    """The equality d = b, over the parameters of another restriction."""
    unit = np.eye(2, like.matrix.shape[1])
    return Restriction(unit[:1] - unit[1:], np.zeros(1))


def solve(restriction: Restriction, block: Array, units: Array | None = None) -> Affine | None:
    """The values that the parameters at positions `block` can take, in `units`; None if none."""
    own = restriction.matrix[:, block.ravel()]
    own = own if units is None else own * units[block.ravel()]
    used = own.any(axis=1)
    lengths = np.linalg.norm(own[used], axis=1)
    matrix, values = own[used] / lengths[:, None], restriction.values[used] / lengths
    if not len(matrix):
        return Affine(np.zeros(block.shape), np.eye(block.size).reshape(block.size, *block.shape))
    left, singular, right = np.linalg.svd(matrix)
    rank = int((singular > RANK_TOLERANCE).sum())
    offset = (values @ left[:, :rank] / singular[:rank]) @ right[:rank]
    if np.abs(matrix @ offset - values).max() > RANK_TOLERANCE * np.abs(values).max():
        return None
    offset[np.abs(offset) < 1e-14 * np.abs(offset).max()] = 0.0
    return Affine(
        offset.reshape(block.shape), right[rank:].reshape(block.size - rank, *block.shape)
    )


def order_space(restriction: Restriction, shape: Shape, bounds: Array, ordered: bool) -> OrderSpace:
    """The orders that meet the equalities and the bounds. Bounds leave a fixed order alone."""
    if not shape.has_b and not restriction.matrix[:, 1].any():
        # A b that is absent follows d, so that nothing searches over it.
        restriction, bounds = join(restriction, equal_orders(restriction)), bounds[[0, 0]]
    allowed = solve(restriction, np.array([[0, 1]]))
    if allowed is None:
        raise ValueError(
            "The restrictions on d and b, the fit's own included, contradict each other. Remove "
            "one of them, or fit with equal_orders=False if d and b are to differ."
        )
    (lower, upper), origin = bounds.T, allowed.offset[0].round(12)
    if len(allowed.basis) == 2:
        lower = np.array([lower.max(), lower[1]]) if ordered else lower
        space = OrderSpace(np.zeros(2), np.eye(2), lower, upper, ordered)
    elif len(allowed.basis):
        space = _line(origin, allowed.basis[0, 0], bounds, ordered and shape.has_b)
    else:
        space = OrderSpace(origin, np.empty((0, 2)), np.empty(0), np.empty(0))
    d, b = space.orders(space.lower)
    if (space.lower >= space.upper).any() or (ordered and shape.has_b and b > d + 1e-9):
        raise ValueError(
            f"No d and b meet the restrictions{', ordered=True' * ordered} and the bounds "
            f"{bounds.tolist()}. Change one of them."
        )
    if shape.has_b and b <= 0:
        raise ValueError(f"b must be positive, but the restrictions make it {b:g}.")
    return space


def relation_space(
    restriction: Restriction, own_normalization: bool, shape: Shape, scale: Array
) -> tuple[Relations, Restriction, Array]:
    """The sets of alpha and beta, the equalities that normalise beta, and the parameters' units."""
    added = identity_block(positions(shape).beta, restriction.matrix.shape[1])
    if own_normalization:
        added = _normalization(restriction, shape, scale)
    relations, units = _checked(join(restriction, added), shape, scale)
    if not relations.closed_form:
        relations = replace(relations, loose=_loosened(relations, restriction, added, shape, units))
    return relations, added, units


def _line(origin: Array, direction: Array, bounds: Array, ordered: bool) -> OrderSpace:
    """The part of a line that is within the bounds."""
    direction = (direction / direction[np.abs(direction).argmax()]).round(12)
    limits = [(origin[j], direction[j], *bounds[j]) for j in range(2)]
    limits += [(origin[0] - origin[1], direction[0] - direction[1], 0.0, np.inf)] * ordered
    ends = np.sort([(np.array(span) - at) / slope for at, slope, *span in limits if slope], axis=1)
    return OrderSpace(origin, direction[None], ends.max(axis=0)[:1], ends.min(axis=0)[1:])


def _relations(
    restriction: Restriction, shape: Shape, scale: Array
) -> tuple[Relations, Array] | None:
    """The sets in units that give each normalised relation a size of one; None if one is empty."""
    where, relation_scale = positions(shape), scale[: shape.rank]
    beta = solve(restriction, where.beta, parameter_units(shape, scale, relation_scale))
    if beta is None:
        return None
    sizes = np.linalg.norm(beta.offset, axis=0)
    units = parameter_units(shape, scale, relation_scale * np.where(sizes > 0, sizes, 1.0))
    alpha, beta = (solve(restriction, block, units) for block in (where.alpha, where.beta))
    return None if alpha is None or beta is None else (Relations(alpha, beta), units)


def _checked(restriction: Restriction, shape: Shape, scale: Array) -> tuple[Relations, Array]:
    if (found := _relations(restriction, shape, scale)) is None:
        raise ValueError("The constraints on alpha or beta contradict each other. Remove one.")
    if name := _short_of_rank(found[0], shape):
        raise ValueError(
            f"The constraints leave {name} with a rank below {shape.rank}. Remove some of them, "
            "or lower the rank; fcvar_rank_test tests it."
        )
    return found


def _short_of_rank(relations: Relations, shape: Shape) -> str:
    """The name of a matrix that cannot have full column rank, if there is one."""
    for name, typical in zip(("alpha", "beta"), relations.typical, strict=True):
        if matrix_rank(typical[: shape.series]) < shape.rank:
            return name
    return ""


def _loosened(
    relations: Relations, restriction: Restriction, added: Restriction, shape: Shape, units: Array
) -> Relations:
    """The `relations` without those of the `added` zeros that a rotation of beta can restore."""
    if matrix_rank(relations.rotations(relations.typical[1])) < shape.rank**2:
        return relations
    kept, where = np.ones(len(added.values), bool), positions(shape).beta
    for row in np.flatnonzero(added.values == 0):
        kept[row] = False
        beta = solve(join(restriction, Restriction(*(part[kept] for part in added))), where, units)
        if beta and (trial := Relations(relations.alpha, beta)).count == relations.count:
            relations = trial
        else:
            kept[row] = True
    return relations


def _normalization(restriction: Restriction, shape: Shape, scale: Array) -> Restriction:
    """Ones and zeros in beta that identify it, and leave alpha beta' as free as it was."""
    beta, count = positions(shape).beta, restriction.matrix.shape[1]
    relations = _checked(restriction, shape, scale)[0]
    added = Restriction(np.empty((0, count)), np.empty(0))

    def accept(row: int, column: int, value: float) -> bool:
        nonlocal relations, added
        if relations.beta.fixed[row, column]:
            return False
        more = join(added, Restriction(unit_rows(beta[row, column], count), np.array([value])))
        found = _relations(join(restriction, more), shape, scale)
        if not found or _short_of_rank(found[0], shape) or found[0].count < relations.count:
            return False
        relations, added = found[0], more
        return True

    pivots = np.flatnonzero((relations.beta.offset != 0).any(axis=1)).tolist()
    for column in np.flatnonzero(~relations.beta.offset.any(axis=0)).tolist():
        for row in sorted(range(shape.series), key=pivots.count):
            if accept(row, column, 1.0):
                pivots.append(row)
                break
    for row, column in product([*pivots, *range(shape.series)], range(shape.rank)):
        if len(relations.alpha.basis) + len(relations.beta.basis) > relations.count:
            accept(row, column, 0.0)
    return added
