"""What a bench and a job declare, but for the kinds of standard; and what is read on a bench."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.physics.gases import GASES as GASES
    from evaluation.setup.apparatus import Liquid as Liquid
    from evaluation.setup.assembly import VALVE as VALVE, Assembly as Assembly, Rows as Rows
    from evaluation.setup.balance import Balance as Balance
    from evaluation.setup.declared import Declared as Declared
    from evaluation.setup.expected import Expected as Expected
    from evaluation.setup.job import (
        Catalogue as Catalogue,
        Customer as Customer,
        GaugeType as GaugeType,
        Item as Item,
        Job as Job,
    )
    from evaluation.setup.meter import Meter as Meter
    from evaluation.setup.output import Output as Output
    from evaluation.setup.own_lines import OwnLine as OwnLine
    from evaluation.setup.readings import Load as Load
    from evaluation.setup.tables import read_weights as read_weights
    from evaluation.setup.tolerance import (
        Limits as Limits,
        Tolerance as Tolerance,
        ToleranceRange as ToleranceRange,
    )
    from evaluation.setup.traceability import Traceability as Traceability
else:
    __getattr__, __dir__ = exports(__name__)
