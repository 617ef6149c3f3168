"""The statistics of the cointegration tests, on arrays.

Each test has a module or folder of its name; ``residual_order`` and ``residual_null`` make the test
of residual memory, and ``classical`` the report's rows. They share the nonrandom ``design``, the
tests for ``drift``, a ``season``, a ``cycle``, a ``spike`` and a ``shared_break``, and
``unit_root``, ``reduced_rank``, ``shift_regression`` and ``whitening``.
"""
