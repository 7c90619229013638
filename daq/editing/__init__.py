"""Changing bench, protocol, job and comparison files, with their comments kept."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.editing.bench import typed_rows as typed_rows, with_dcc as with_dcc
    from daq.editing.comparison import save_comparison as save_comparison
    from daq.editing.data import (
        Keys as Keys,
        as_list as as_list,
        leaves as leaves,
        with_value as with_value,
    )
    from daq.editing.draft import Draft as Draft
    from daq.editing.gauge_types import (
        catalogue_path as catalogue_path,
        read_catalogue as read_catalogue,
        save_customer as save_customer,
        save_type as save_type,
    )
    from daq.editing.instrument import (
        Abilities as Abilities,
        abilities as abilities,
        bench_of_one as bench_of_one,
        catalog as catalog,
        gauge_models as gauge_models,
        quantities_of as quantities_of,
        units_of as units_of,
    )
    from daq.editing.job import (
        read_job as read_job,
        typed_job as typed_job,
        typed_type as typed_type,
        with_own_units as with_own_units,
    )
    from daq.editing.job_queue import (
        JobQueue as JobQueue,
        Queued as Queued,
        jobs_waiting as jobs_waiting,
        read_queue as read_queue,
        write_queue as write_queue,
    )
    from daq.editing.new_job import (
        EarlierGauge as EarlierGauge,
        Suggestion as Suggestion,
        earlier_gauges as earlier_gauges,
        known_customers as known_customers,
        suggest_protocol as suggest_protocol,
        with_gauge as with_gauge,
    )
    from daq.editing.protocol import Preview as Preview
    from daq.editing.storage import Stored as Stored, write_draft as write_draft
    from daq.editing.table import (
        COMPARISON as COMPARISON,
        CORRECTIONS as CORRECTIONS,
        WEIGHTS as WEIGHTS,
        Tried as Tried,
        meanings_for as meanings_for,
        try_table as try_table,
        uses as uses,
    )
else:
    __getattr__, __dir__ = exports(__name__)
