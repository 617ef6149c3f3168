"""What results have in common.

- Tests: ``parameters`` with ``wald``, ``hypothesis`` and ``residual_tests``.
- Other periods: ``forecast`` and simulated ``paths``.
- Display: ``summary`` with ``coefficients``, and ``plots`` with ``figures``.
- Files: ``storage``, over ``plain`` and ``plain_dates``.
"""
