"""The univariate ARFIMA model.

``model`` reads its ``data`` and ``options``, and ``estimation`` fits it. Its ``results`` carry
``caveats``, and draw on ``forecasts``, ``summary`` and ``plots``. ``selection`` chooses the lags.
"""
