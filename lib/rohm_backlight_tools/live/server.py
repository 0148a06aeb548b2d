"""Waits for callers and signals. It never waits on a caller, whatever that sends or leaves out."""

from __future__ import annotations

import contextlib
import json
import signal
import socket
from collections.abc import Iterator
from select import select
from typing import Callable

from .channel import Message

_MOST_CALLERS = 32  # one more ends the oldest call
_LONGEST_QUESTION = 4096  # bytes


class Server:
    """A call is one line of JSON each way. `signals` holds those that have asked for an end."""

    def __init__(self, listener: socket.socket | None, alarm: socket.socket) -> None:
        self.signals: list[int] = []
        self._listener = listener
        self._alarm = alarm
        self._callers: dict[socket.socket, bytes] = {}  # with what each has sent, oldest first

    def serve(self, answer: Callable[[Message], Message], seconds: float) -> None:
        """Wait up to `seconds` for a caller or a signal, and answer one question at most."""
        listeners = [self._listener] if self._listener else []
        ready = select([*self._callers, *listeners, self._alarm], [], [], seconds)[0]
        for line in ready:
            if line is self._alarm:
                line.recv(_LONGEST_QUESTION)
            elif line is self._listener:
                self._accept(line)
            elif question := self._hear(line):
                self._reply(line, _answered(question, answer))
                return

    def close(self) -> None:
        for line in list(self._callers):
            self._hang_up(line)

    def _accept(self, listener: socket.socket) -> None:
        with contextlib.suppress(OSError):  # the caller has left
            line = listener.accept()[0]
            line.setblocking(False)
            self._callers[line] = b""
        if len(self._callers) > _MOST_CALLERS:
            self._hang_up(next(iter(self._callers)))

    def _hear(self, line: socket.socket) -> bytes:
        """The caller's question, once it is whole or too long."""
        try:
            more = line.recv(_LONGEST_QUESTION)
        except OSError:
            more = b""
        heard = self._callers[line] = self._callers[line] + more
        if not heard:
            self._hang_up(line)
        return heard if not more or b"\n" in more or len(heard) > _LONGEST_QUESTION else b""

    def _reply(self, line: socket.socket, message: Message) -> None:
        with contextlib.suppress(OSError):
            line.sendall(json.dumps(message).encode() + b"\n")  # it fits the socket's buffer
        self._hang_up(line)

    def _hang_up(self, line: socket.socket) -> None:
        del self._callers[line]
        line.close()


def _answered(heard: bytes, answer: Callable[[Message], Message]) -> Message:
    text = heard.partition(b"\n")[0]
    try:
        question = json.loads(text) if len(text) <= _LONGEST_QUESTION else None
    except (ValueError, RecursionError):
        question = None
    if not isinstance(question, dict):
        return {
            "error": f"a question is a JSON object on a line of up to {_LONGEST_QUESTION} bytes"
        }
    return answer(question)


@contextlib.contextmanager
def serving(listener: socket.socket | None) -> Iterator[Server]:
    """A server that collects the signals for an end, so that none cuts a stop sequence short."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    hangup = getattr(signal, "SIGHUP", None)
    if hangup and signal.getsignal(hangup) != signal.SIG_IGN:  # as under nohup
        numbers.append(hangup)
    with contextlib.ExitStack() as stack:
        alarm, bell = map(stack.enter_context, socket.socketpair())
        server = Server(listener, alarm)
        stack.callback(server.close)
        bell.setblocking(False)
        stack.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(bell.fileno()))
        for number in numbers:
            before = signal.signal(number, lambda received, _: server.signals.append(received))
            stack.callback(signal.signal, number, before)
        yield server
