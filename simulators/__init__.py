"""A physical bench, and the wire dialects of the instruments on it.

Other programs reach it over the wire, through ``barobench simulate``. It has no public names.
"""

__all__: list[str] = []
