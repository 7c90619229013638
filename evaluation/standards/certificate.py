from evaluation.standards.reference_gauge import ReferenceGauge

reaches_zero = ReferenceGauge.reaches_zero  # moved
corrected = ReferenceGauge.corrected  # moved
correction_at = ReferenceGauge.correction_at  # moved
