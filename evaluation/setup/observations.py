from evaluation.methods.observations import Observations as Observations  # moved
from evaluation.setup.readings import (
    MOVE_SCALE as MOVE_SCALE,  # moved
    MOVE_ZERO as MOVE_ZERO,  # moved
    Load as Load,  # moved
    ReadingSet as ReadingSet,  # moved
    Sample as Sample,  # moved
)
