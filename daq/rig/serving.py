"""Serving a whole simulated bench to other programs, with a bench file that leads to it."""

import json
from typing import Any, Self

import tomlkit

from daq.bench.model import Bench
from daq.rig.world import LONGEST_LINE, simulate_bench
from drivers.clock import RealClock
from evaluation.base.files import with_literal_paths
from simulators.bench import SimulatedBench
from simulators.serve import Server


class ServedBench:
    """Each address of the bench is served on 127.0.0.1, or on a pseudo-terminal."""

    def __init__(self, bench: Bench, seed: int = 1, speed: float = 1.0, pty: bool = False) -> None:
        self.clock = RealClock(speed)
        self.world = simulate_bench(bench, seed, self.clock.now())
        self.server = server = Server(self.clock.now, speed)
        self._bench = bench
        try:
            own = dict.fromkeys(table.address for table in bench.instruments.values())
            serve = server.pty if pty else server.tcp
            served = {address: serve(self.world.port(address)) for address in own if address}
            self.operator = server.tcp(_OperatorLine(self.world, speed))
        except BaseException:
            server.close()
            raise
        self.addresses = {n: served[t.address] for n, t in bench.instruments.items() if t.address}
        """By instrument."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.server.close()

    def bench_text(self) -> str:
        """The bench's own file with the served addresses, and marked as simulated."""
        document: Any = tomlkit.parse(with_literal_paths(self._bench.toml))
        document["simulated"], document["simulator"] = True, self.operator
        for place in document.get("places", {}).values():  # no real port may stay in it
            for table in (each for each in (place, place.get("meter", {})) if "address" in each):
                table["address"] = "socket://127.0.0.1:0"
        for name, address in self.addresses.items():
            own = self._bench.instruments[name].from_job
            table = (
                document["places"][own.place]
                if own and own.place
                else document["instruments"][name]
            )
            by_meter = own and own.place and self._bench.instruments[name].model == "analogue"
            (table["meter"] if by_meter else table)["address"] = address
        # The copy may be saved in another folder.
        folder = self._bench.file.resolve().parent if self._bench.file else None
        for owners in (document.get("standards", {}), document.get("piston_gauges", {})):
            for owner in owners.values():
                for key in ("weights", "corrections"):
                    if folder and isinstance(owner.get(key), str):
                        owner[key] = (folder / owner[key].replace("\\", "/")).as_posix()
        return tomlkit.dumps(document)


class _OperatorLine:
    """Answers ``ServedWorld``: one line of JSON for each line of JSON."""

    def __init__(self, world: SimulatedBench, speed: float) -> None:
        self._world, self._speed = world, speed
        self._heard = self._said = b""

    def receive(self, data: bytes, time: float) -> None:
        *lines, self._heard = (self._heard + data)[-LONGEST_LINE:].split(b"\n")
        for line in lines:
            try:
                reply = {"answer": self._answer(json.loads(line), time)}
            except (ValueError, LookupError, TypeError, AttributeError) as error:
                reply = {"error": repr(error)}
            self._said += json.dumps(reply).encode() + b"\n"

    def transmit(self, time: float) -> bytes:
        said, self._said = self._said, b""
        return said

    def next_due(self, time: float) -> float | None:
        return time if self._said else None

    def connected(self, time: float) -> bool:
        return True

    def _answer(self, question: Any, time: float) -> Any:
        if question["ask"] == "operate":
            return self._world.operate(question["task"], time)
        if question["ask"] == "truth":
            return self._world.truth(time, question["nominal"], question["direction"])
        return self._speed, time
