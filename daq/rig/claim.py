"""One run on a bench. A socket or a VISA resource, unlike a serial port, lets a second one in."""

import contextlib
import hashlib
import os
import re
import socket
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from daq.bench.model import ROOM, Bench
from daq.rig.wiring import about
from daq.runfile.lock import BusyError, FileLock
from drivers.errors import LinkError
from drivers.links.adapters import device_of

_URL = re.compile(r"\w+://(?P<host>\[[^\]]+\]|[^:/?]+):(?P<port>\d+)")
_VISA_SOCKET = re.compile(r"TCPIP\d*::(?P<host>[^:]+)::(?P<port>\d+)::SOCKET", re.IGNORECASE)
_VISA_HOST = re.compile(r"TCPIP\d*::(?P<host>[^:]+)(?:::(?P<port>[^:]+))??(?:::INSTR)?$", re.I)


@contextlib.contextmanager
def claimed(bench: Bench) -> Iterator[None]:
    """Hold the bench's addresses against every other run on this PC. Two may share the room's."""
    room = {name for role in ROOM for name in bench.roles.get(role, ())}
    wired = {n: t.address for n, t in bench.instruments.items() if t.address and n not in room}
    places = {canonical(address): name for name, address in reversed(wired.items())}
    with contextlib.ExitStack() as held:
        for _, name in sorted(places.items()):
            try:
                held.enter_context(claimed_address(wired[name]))
            except LinkError as error:
                raise LinkError(about(bench, name, error)) from None
        yield


@contextlib.contextmanager
def claimed_address(address: str) -> Iterator[None]:
    digest = hashlib.sha256(canonical(address).encode()).hexdigest()[:24]
    try:
        lock = FileLock(_folder() / f"barobench-{digest}.lock", patience=0.2, shared=True)
    except BusyError:
        raise LinkError(
            f"{address} is busy: another run on this PC is using it. Let that end, or stop it."
        ) from None
    try:
        yield
    finally:
        lock.release()


def canonical(address: str) -> str:
    """One spelling for the ways of writing an address."""
    with contextlib.suppress(LinkError):  # an adapter that is missing is reported when it is opened
        address = device_of(address.strip())
    if found := _URL.match(address) or _VISA_SOCKET.match(address) or _VISA_HOST.match(address):
        host = found["host"].lower()
        with contextlib.suppress(OSError, UnicodeError):
            host = socket.gethostbyname(host)
        return f"{host}:{(found['port'] or 'inst0').lower()}"
    if serial := re.fullmatch(r"ASRL(.+)::INSTR", address, re.IGNORECASE):
        address = f"COM{serial[1]}" if serial[1].isdecimal() else serial[1]
    if address.startswith("/"):
        return os.path.realpath(address)
    bare = address.upper().removeprefix("\\\\.\\").removesuffix("::INSTR")
    return re.sub(r"^([A-Z]+)::", r"\g<1>0::", bare)


def _folder() -> Path:
    """One for all users of this PC, whatever their own temporary folders."""
    common = os.environ.get("PUBLIC", "") if sys.platform == "win32" else "/tmp"
    return Path(common if common and os.access(common, os.W_OK) else tempfile.gettempdir())
