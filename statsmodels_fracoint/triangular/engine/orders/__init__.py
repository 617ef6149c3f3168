"""The orders of a system.

They are estimated ``separate`` from each other, ``pooled`` within a block, or by ``css`` together
with the short-run ``dynamics``. ``search`` says which are known and which are shared.
"""
