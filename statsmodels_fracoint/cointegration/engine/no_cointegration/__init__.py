"""The joint test of no cointegration, on arrays (..., series, n) whose first series is y.

``terms`` removes what is nonrandom, ``orders`` estimates the orders and ``shared`` looks for one
that dynamics hide. ``adjustment`` has the t ratios, from the ``moments`` and the chosen ``lags``.
``odds`` has the Bayes factor and ``filters`` its grid. ``world`` draws unrelated series like the
data, and ``unit_roots`` adds a second ``null`` for rich dynamics. ``joint`` combines the
statistics, and ``run`` is the whole test.
"""
