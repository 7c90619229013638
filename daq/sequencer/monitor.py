"""Reading and logging with no protocol. Nothing is sent that could move the bench."""

from daq.rig.interruptions import Stop
from daq.rig.supervisor import Supervisor
from daq.runfile.payloads import RunEnded, StepBegun, StepDone


def monitor(supervisor: Supervisor) -> None:
    rack = supervisor.rack
    header = rack.state.header
    rack.record(StepBegun(step=1, text=header.steps[0].text))
    supervisor.log(rack.bench.instruments, header.protocol.sampling.log_interval)
    rack.start_watching(lambda _: False)
    try:
        with supervisor.heeding("stop"):
            while True:
                supervisor.wait(3600.0)
    except (Stop, KeyboardInterrupt):
        rack.record(StepDone(step=1, outcome="done", reason=""))
        rack.record(RunEnded(outcome="complete", reason=""))
