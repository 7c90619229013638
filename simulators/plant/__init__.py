"""The physical bench behind the simulated instruments: gas, oil, volumes, pistons and the room."""
