"""Simulators served on loopback TCP and on a pseudo-terminal."""

import socket
import sys
import time

import pytest
import serial

from simulators.instruments import model_names
from simulators.serve import Server
from simulators.single import single_port


@pytest.fixture
def server():
    with Server(time.time) as running:
        yield running


def conditioner():
    return single_port("mks-670", start=time.time())


def connect(address):
    host, port = address.removeprefix("socket://").split(":")
    assert host == "127.0.0.1"
    return socket.create_connection((host, int(port)), timeout=10)


@pytest.mark.parametrize("way", ["tcp", "pty"])
def test_one_client_after_another_finds_the_same_instrument(server, way):
    if way == "pty" and sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    address = getattr(server, way)(conditioner())
    for message in (b"@1701\r", b"@170?\r"):
        with serial.serial_for_url(address, timeout=10) as link:
            link.write(message)
            assert link.read_until(b"\r") == b"@1701\r"


def test_a_disconnection_closes_the_socket(server):
    port = conditioner()
    with connect(server.tcp(port)) as link:
        link.sendall(b"@800?\r")
        assert link.recv(99) == b"@800*U*U*U\r"
        with server.lock:
            port.inject("disconnect", time.time())
        assert link.recv(99) == b""


def test_a_slow_instrument_does_not_hold_up_another(server):
    slow = conditioner()
    slow.inject("late", time.time(), delay=3600.0)
    with connect(server.tcp(slow)) as first, connect(server.tcp(conditioner())) as second:
        first.sendall(b"@800?\r")
        second.sendall(b"@800?\r")
        assert second.recv(99) == b"@800*U*U*U\r"


def test_a_stream_comes_unasked(server):
    with connect(server.tcp(single_port("inficon-cdg", start=time.time()))) as link:
        assert link.recv(2) == b"\x07\x03"


@pytest.mark.parametrize("model", model_names())
def test_every_model_with_a_wire_can_be_served_with_no_settings(model):
    if model in ("manual", "hand-valve"):
        with pytest.raises(ValueError, match="has no wire"):
            single_port(model)
    else:
        assert [each.model for each in single_port(model).instruments] == [model]
