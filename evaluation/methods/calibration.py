from evaluation.base.findings import listed as listed  # moved
