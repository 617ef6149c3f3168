"""Several series taken together, as the method "mlw" and the test of spurious memory take them."""

from dataclasses import replace

import numpy as np

from statsmodels_fracoint.core.inputs.columns import Columns
from statsmodels_fracoint.core.inputs.degenerate import check_system
from statsmodels_fracoint.core.inputs.sample import check_count
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormal_rows
from statsmodels_fracoint.memory.caveats import coherence_warnings
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, fit_jointly
from statsmodels_fracoint.memory.engine.examine import Findings, examine
from statsmodels_fracoint.memory.series import refuse_powerless


def examine_jointly(
    columns: Columns, terms: Array, spec: MemorySpec, rule: str
) -> tuple[Findings, Array, list[str]]:
    """The joint orders with each series' own symptoms, their covariance, and any warning on G.

    The band is the narrowest that the `rule` gives any of the series.
    """
    check_count(columns, "x")
    x, names = columns.values, columns.names
    found = examine(x, terms, replace(spec, method="lw"), rule)
    refuse_powerless(found.d, names)
    bandwidth = found.share_band()
    if bandwidth <= len(x):
        raise ValueError(
            f"{len(x)} series need more than {len(x)} frequencies, and the band has {bandwidth}. "
            "Give a wider bandwidth or fewer series."
        )
    if len(x) > 1:
        # A periodogram ignores the mean, so series that differ by a constant are copies.
        kept = orthonormal_rows(np.concatenate([np.ones((1, x.shape[-1])), terms]))
        kept = kept[kept.any(axis=-1)]
        check_system(x, names, kept, ["a deterministic term"] * len(kept), quiet=True)
    joint = fit_jointly(x, terms, replace(spec, bandwidth=bandwidth))
    if np.isnan(joint.cov).any():
        raise ValueError("The series are collinear at the frequencies used. Remove one of them.")
    found.d, found.bse = joint.d, np.sqrt(joint.cov.diagonal())
    return found, joint.cov, coherence_warnings(joint.spectrum)
