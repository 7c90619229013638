"""The hidden side of a simulated bench: its scripted operator and its true values."""

import json
import socket
from collections.abc import Mapping
from typing import Any, Protocol
from urllib.parse import urlsplit

from daq.bench.model import Bench
from daq.bench.options import simulation_description
from drivers.errors import LinkError
from evaluation.base.errors import InputError
from simulators.bench import SimulatedBench

LONGEST_LINE = 1_000_000


class World(Protocol):
    def operate(self, task: Mapping[str, Any], time: float) -> tuple[float | None, float]:
        """Do a prompt's task: the number that is typed, if any, and the seconds that it takes."""

    def truth(
        self, time: float, nominal: float, direction: str | None
    ) -> dict[str, dict[str, float]]: ...


class UnknownToSimulatorError(LinkError):
    """The bench was served without this run's job, so only a person can read its gauges."""


def simulate_bench(bench: Bench, seed: int, start: float) -> SimulatedBench:
    try:
        return SimulatedBench(simulation_description(bench), seed, start)
    except ValueError as error:
        raise InputError(f"cannot be simulated: {error}", file=bench.file) from None


class ServedWorld:
    """The world of a bench that another process serves. It keeps that process's time."""

    def __init__(self, address: str) -> None:
        self._address = address
        parts = urlsplit(address)
        if parts.scheme != "socket" or parts.hostname != "127.0.0.1":
            raise InputError(
                f"{address!r} is not the address of a simulator",
                place="simulator",
                remedy="Use the bench file that barobench simulate has written",
            )
        self._port = parts.port or 0

    def clock(self) -> tuple[float, float]:
        """Its speed, and its time now."""
        speed, now = self._ask({"ask": "clock"})
        return speed, now

    def operate(self, task: Mapping[str, Any], time: float) -> tuple[float | None, float]:
        value, seconds = self._ask({"ask": "operate", "task": task})
        return value, seconds

    def truth(
        self, time: float, nominal: float, direction: str | None
    ) -> dict[str, dict[str, float]]:
        return dict(self._ask({"ask": "truth", "nominal": nominal, "direction": direction}))

    def _ask(self, question: Mapping[str, Any]) -> Any:
        try:
            with socket.create_connection(("127.0.0.1", self._port), timeout=10) as connection:
                connection.sendall(json.dumps(question).encode() + b"\n")
                with connection.makefile("rb") as replies:
                    reply = json.loads(replies.readline(LONGEST_LINE))
            if "error" in reply:
                raise UnknownToSimulatorError(
                    f"The simulator at {self._address} does not know all of this run's gauges. "
                    "Serve it with the run's job, or answer the prompts yourself."
                )
            return reply["answer"]
        except (OSError, ValueError, KeyError) as error:
            raise LinkError(
                f"The simulator at {self._address} does not answer ({error}). "
                "Start barobench simulate, and use the bench file that it writes."
            ) from None
