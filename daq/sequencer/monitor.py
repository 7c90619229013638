"""Reading and logging with no protocol. Nothing is sent that could move the bench."""

from daq.events import Kind
from daq.sequencer.desk import Desk
from daq.sequencer.interruptions import Stop


def monitor(desk: Desk) -> None:
    station = desk.station
    header = station.state.header
    station.record(Kind.STEP, step=1, text=header.steps[0].text)
    desk.log(station.bench.instruments, header.protocol.sampling.log_interval)
    station.start_watching(lambda _: False)
    try:
        with desk.heeding("stop"):
            while True:
                desk.wait(3600.0)
    except (Stop, KeyboardInterrupt):
        station.record(Kind.STEP_DONE, step=1, outcome="done", reason="")
        station.record(Kind.ENDED, outcome="complete", reason="")
