from evaluation.setup.apparatus import (
    GasName as GasName,  # moved
    Liquid as Liquid,  # moved
)
from evaluation.standards.setup import Setup as Setup  # moved
