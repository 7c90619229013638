from evaluation.comparison.analysis.unused import unused_in_comparison as unused_in_comparison  # moved  # noqa: E501, I001  # fmt: skip
