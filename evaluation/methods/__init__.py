"""The methods, each a module here: from the readings of a calibration to results and budgets.

``description`` says what a method states, and ``catalogue`` lists them. They share ``reduction``,
``quantities`` and the ``tables`` of readings. ``evaluating`` takes a table, or a run's
``observations``, through one.
"""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.methods.catalogue import (
        check_setup as check_setup,
        known_quantities as known_quantities,
        method_named as method_named,
        method_names as method_names,
        read_method as read_method,
    )
    from evaluation.methods.description import Method as Method
    from evaluation.methods.evaluating.observations import evaluate as evaluate
    from evaluation.methods.evaluating.table import evaluate_table as evaluate_table
    from evaluation.methods.quantities.quantity import Quantity as Quantity
    from evaluation.methods.reduction.options import Options as Options, Planned as Planned
else:
    __getattr__, __dir__ = exports(__name__)
