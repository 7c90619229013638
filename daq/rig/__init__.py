"""The ports, the instruments on them, and the one gate through which they are moved."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.rig.control import RunControl as RunControl
    from daq.rig.single import (
        DriverError as DriverError,
        Identity as Identity,
        Model as Model,
        Reading as Reading,
        connected as connected,
        serial_ports as serial_ports,
    )
else:
    __getattr__, __dir__ = exports(__name__)
