"""Which series share an order, and how many relations of each order there are.

``order_equality``, ``hausman``, ``rank_selection`` and ``structure_selection`` each hold one call;
the last has its own ``structure_results`` and ``doubts``. ``joint_series`` reads the data of all
four.
"""
