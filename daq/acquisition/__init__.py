"""Reading the instruments: one owner for each port, and all ports in parallel."""
