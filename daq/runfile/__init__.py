"""The run file: one append-only, hash-chained SQLite database."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.runfile.events import ANNOTATIONS as ANNOTATIONS, Event as Event, Kind as Kind
    from daq.runfile.line_pressure import (
        LineState as LineState,
        last_line_pressure as last_line_pressure,
        left_unsafe as left_unsafe,
    )
    from daq.runfile.lock import is_being_written as is_being_written
    from daq.runfile.payloads import (
        Alarm as Alarm,
        Answered as Answered,
        CommandSent as CommandSent,
        Correction as Correction,
        Exclusion as Exclusion,
        LeakFound as LeakFound,
        Note as Note,
        OrderDone as OrderDone,
        Paused as Paused,
        Payload as Payload,
        Prompted as Prompted,
        ReachNamed as ReachNamed,
        ReadingTaken as ReadingTaken,
        RunEnded as RunEnded,
        RunResumed as RunResumed,
        RunStarted as RunStarted,
        SafeStateTaken as SafeStateTaken,
        SetTaken as SetTaken,
        StepAdded as StepAdded,
        StepBegun as StepBegun,
        StepDone as StepDone,
        StepRepeated as StepRepeated,
        TargetSet as TargetSet,
        Warned as Warned,
    )
    from daq.runfile.prompts import Prompt as Prompt
    from daq.runfile.reader import read_events as read_events
    from daq.runfile.shares import (
        folder_warning as folder_warning,
        on_network_share as on_network_share,
        synchronised_by as synchronised_by,
    )
    from daq.runfile.state import Header as Header, RunState as RunState
    from daq.runfile.verify import DamagedRunError as DamagedRunError, verify_run as verify_run
    from daq.runfile.wording import describe as describe
    from daq.runfile.writer import StorageError as StorageError
else:
    __getattr__, __dir__ = exports(__name__)
