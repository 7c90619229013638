"""Starting, resuming and ending a run."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.run.exits import on_signals as on_signals
    from daq.run.jobs import with_room as with_room
    from daq.run.session import (
        Outcome as Outcome,
        make_safe as make_safe,
        monitor_bench as monitor_bench,
        operate_bench as operate_bench,
        resume_run as resume_run,
        run_protocol as run_protocol,
        software as software,
    )
else:
    __getattr__, __dir__ = exports(__name__)
