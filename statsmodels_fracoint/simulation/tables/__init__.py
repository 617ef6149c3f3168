"""Response surfaces of null distributions, written by ``python -m tools.null_tables``."""
