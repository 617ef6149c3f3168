"""The data of a triangular model, and the options of its fit.

``arguments`` reads a sample into ``system_data`` with a ``layout``; ``new_data`` and
``other_samples`` read further rows. ``fit_options`` checks a fit's options, with an ``_options``
module for each group of them.
"""
