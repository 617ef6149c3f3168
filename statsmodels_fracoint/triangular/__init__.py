"""The triangular cointegration models: one relation in ``single``, several in ``system``.

They share a ``model``. ``inputs`` checks their data and options, ``engine`` estimates them,
``rolling`` does so window by window, and ``results`` has all that follows a fit. ``simulate``
draws samples of such systems, with a user's ``short_run``.
"""
