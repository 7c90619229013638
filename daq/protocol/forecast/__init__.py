"""Each point's uncertainty before a run: ideal readings, taken through the usual evaluation.

``takes`` lists what a plan will read, ``scatter`` and ``readings`` make those readings,
``budgets`` evaluates them, and ``verdicts`` holds the outcome to tolerances and capability.
"""
