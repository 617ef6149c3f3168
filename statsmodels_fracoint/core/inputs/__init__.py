"""Read and check what users pass. ``sample`` is the way in for data, and ``options`` for the rest.

- Values: ``columns`` converts them, ``alignment`` lines the arguments up, ``degenerate``
  refuses what is constant or collinear, ``suspects`` finds dummies and rounded copies, and
  ``terms`` makes the nonrandom terms.
- Time: ``dates`` checks the labels, with ``date_text`` and ``date_columns``; ``periods`` finds
  their calendar; ``horizon`` and ``appended`` go beyond the sample, and ``windows`` roll over it.
- Text: ``formula`` with ``formula_data``, and ``restrictions``.
"""
