"""Digital pressure transducers and test gauges."""
