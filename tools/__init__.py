"""Scripts for benchmarks, paper replications and null tables; run with ``python -m``."""
