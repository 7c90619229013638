"""The rules that keep gauges and filaments from harm. They send nothing: the gate applies them."""
