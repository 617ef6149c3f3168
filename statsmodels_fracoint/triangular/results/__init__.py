"""The results of the triangular models.

- ``fitted`` is the stored state, and ``covariance`` and ``likelihood`` give it standard errors.
- ``base`` joins ``estimates`` with the mixins in ``hypotheses``, ``gaps``, ``forecasts``,
  ``responses``, ``updates`` and ``plots``. ``single`` and ``system`` add what differs.
- ``summary`` prints a fit with its ``caveats``, for which ``data_checks`` examines the sample, and
  ``doubts`` its gaps.
- ``sensitivity`` and ``rolling`` are the results of many fits.
"""
