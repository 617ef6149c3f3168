"""Array routines. Time is last, leading axes are a batch, and a failed member is NaN.

Filters: ``fractional``, by ``convolution`` or a ``long_filter``; ``varma``; and ``detrending``,
which takes the ``trends`` out after the filter. Statistics: ``spectra``, ``diagnostics`` and a
linear ``restriction``. Minimisers: ``search`` in one variable, ``grid`` and ``newton`` in several.
``arrays`` and ``linalg`` serve them all.
"""
