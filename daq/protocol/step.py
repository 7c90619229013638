from daq.protocol.steps.base import Step as Step  # moved

MOVES = ("set", "zero", "point")  # moved
