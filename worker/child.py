"""A child process that runs one function at a time, so that its death takes nothing else down."""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import TypeVar, TypeVarTuple, cast

from grader import logs

# A backstop only: grading is bounded by counted steps. It must be shorter than a job's lease.
TIME_LIMIT_SECONDS = 25
_START_SECONDS = 60

Args = TypeVarTuple("Args")
T = TypeVar("T")


class ChildFailed(Exception):
    """The function raised, or its process died or ran out of time."""


class Child:
    """For one thread at a time. The process starts when needed, and again after any failure."""

    def __init__(self, memory_mb: int, preload: str = "worker.grading") -> None:
        self._arguments = (memory_mb, preload, logs.installed())
        self._running: tuple[BaseProcess, Connection] | None = None

    def start(self) -> Connection:
        """Returns once a live process is ready for work."""
        # An idle child sends nothing, so a readable pipe means that it died.
        if self._running and not self._running[1].poll():
            return self._running[1]
        self.stop()
        # A fork would copy this process's threads' locks and its database sockets.
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=_serve, args=(theirs, *self._arguments), daemon=True)
            process.start()
        self._running = process, ours
        self._receive(ours, _START_SECONDS)
        return ours

    def call(self, function: Callable[[*Args], T], *arguments: *Args) -> T:
        pipe = self.start()
        # If the child has just died, the reply below says so.
        with suppress(OSError):
            pipe.send((function, arguments))
        return cast(T, self._receive(pipe, TIME_LIMIT_SECONDS))

    def stop(self) -> None:
        if self._running:
            (process, pipe), self._running = self._running, None
            process.kill()
            process.join()
            pipe.close()

    def _receive(self, pipe: Connection, seconds: int) -> object:
        try:
            fault, value = pipe.recv() if pipe.poll(seconds) else (f"no reply in {seconds} s", None)
        except (EOFError, OSError):
            fault, value = "the process died", None
        if fault:
            self.stop()
            raise ChildFailed(fault)
        return value


def limit_memory(megabytes: int) -> None:
    if sys.platform == "linux":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        wanted = megabytes << 20
        resource.setrlimit(resource.RLIMIT_AS, (wanted if hard < 0 else min(wanted, hard), hard))


def _serve(pipe: Connection, memory_mb: int, preload: str, log_style: logs.Style) -> None:
    # Ctrl-C reaches the whole group, but the parent lets running work finish.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    logs.install(log_style)
    import_module(preload)
    limit_memory(memory_mb)
    with suppress(EOFError, OSError):
        pipe.send((None, None))
        while True:
            function, arguments = pipe.recv()
            try:
                pipe.send((None, function(*arguments)))
            except Exception:
                pipe.send((traceback.format_exc(), None))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
