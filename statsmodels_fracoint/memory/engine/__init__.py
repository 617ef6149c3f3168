"""Estimators of d on arrays.

``estimate`` chooses among ``whittle``, ``exact_whittle`` with its ``ladder``, ``robust`` and
``multivariate``. ``examine`` adds a ``bandwidth`` rule and looks for ``symptoms``, and ``omitted``
for a season or a trend; ``rolling`` runs both over windows. ``spurious`` is Qu's statistic.
``profiles`` weighs an order against short-run dynamics.
"""
