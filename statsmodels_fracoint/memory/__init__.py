"""The order of integration of single series.

The public calls are ``estimate`` and ``rolling``, each with its results, ``spurious`` and
``fracdiff``. ``series`` reads their data, and ``joint`` serves those that take several series
together. ``options`` and ``caveats`` also serve the other subjects that estimate an order.
"""
