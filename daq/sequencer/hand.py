"""Carrying out the operator's orders, in a pause or with no protocol. Each becomes a step."""

from collections.abc import Callable

from daq.protocol.orders import Orders
from daq.protocol.steps.base import Step
from daq.protocol.steps.binding import Binding
from daq.rig.gate import TRIES
from daq.rig.interruptions import Interruption, Pause, Redo, Refused, Skip, Trouble
from daq.rig.safe_state import SafeState
from daq.rig.supervisor import Supervisor
from daq.rig.watch import Watch
from daq.runfile.payloads import Alarm, OrderDone, StepAdded, StepDone
from daq.sequencer.worker import Worker
from evaluation.base.errors import InputError


class Hand:
    def __init__(
        self,
        supervisor: Supervisor,
        worker: Worker,
        safe: SafeState,
        watch: Watch,
        attempt: Callable[[Step], None],
    ) -> None:
        """``attempt`` is the engine's, so an order is recorded as any step is."""
        self._supervisor, self._rack, self._state = (
            supervisor,
            supervisor.rack,
            supervisor.rack.state,
        )
        self._worker, self._safe, self._watch, self._attempt = worker, safe, watch, attempt
        self._binding = Binding(self._rack.layout, ())
        self._standing: float | None = None

    def serve(self, is_over: Callable[[], bool], from_safety: bool) -> None:
        """Until it is over and no order is left. Trouble ends in the safe state, unasked."""
        supervisor = self._supervisor

        def is_needed() -> bool:
            return bool(supervisor.orders or supervisor.to_safety or is_over())

        self._standing = None
        while supervisor.orders or not is_over():
            if from_safety:
                with supervisor.heeding("stop"), self._safe.kept():
                    supervisor.idle(is_needed)
                self._watch.start_afresh()
                self._worker.disturbed = (
                    False  # the bench stays as it is until it is told otherwise
                )
            try:
                with supervisor.heeding("hand"):
                    supervisor.idle(is_needed)
                    while supervisor.orders:
                        self._carry_out(supervisor.orders.popleft())
                        supervisor.idle(is_needed)
                return
            except Pause:
                pass
            except Trouble as trouble:
                self._rack.record(Alarm(str(trouble)), trouble.instrument)
                supervisor.refuse_orders("An alarm came before it.")
            self._safe.take()
            self._standing, from_safety = None, True

    def _carry_out(self, order: str) -> None:
        state, refusal = self._state, "It was broken off."
        try:
            if order.strip().lower() == "safe":
                self._supervisor.to_safety, refusal = True, ""
                return
            orders = Orders(state.header.protocol, self._binding, state.header.steps, state.done)
            for step in orders.steps_for(order, self._standing):
                self._add(step)
            refusal = ""
        except (InputError, Refused, Skip) as refused:
            refusal = str(refused)
        except Trouble as trouble:
            refusal = str(trouble)
            raise
        finally:
            self._rack.record(OrderDone(order, refusal))
            self._rack.recorder.flush()

    def _add(self, step: Step) -> None:
        number, stood = len(self._state.header.steps) + 1, self._standing
        self._rack.record(StepAdded(step.changed(number=number, by_order=True).as_data()))
        step = self._state.header.steps[-1]
        try:
            self._do(step, can_be_set_again=stood == step.pressure)
        except Interruption as interruption:
            self._rack.record(StepDone(number, "skipped", str(interruption)))
            self._standing = None if step.sets_pressure else stood
            raise
        if step.pressure is not None:
            self._standing = step.pressure
        elif any(map(self._worker.plumbing.takes_over, step.moves)):
            self._standing = None

    def _do(self, step: Step, can_be_set_again: bool) -> None:
        for _ in range(2 * TRIES):
            try:
                return self._attempt(step)
            except Redo:
                self._worker.disturbed = can_be_set_again
        raise Skip("The bench did not stand still for it.")
