"""What a bench file says about its gauges and standards: the facts that evaluation needs."""
