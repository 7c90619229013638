"""First contact with an instrument: it is only asked, and what went wrong is put in plain words."""

from daq.probe.outcome import Check as Check, Outcome as Outcome, as_json as as_json
from daq.probe.search import probe_instrument as probe_instrument, wired_names as wired_names
from daq.probe.transcript import (
    check_transcript_path as check_transcript_path,
    save_transcript as save_transcript,
)
