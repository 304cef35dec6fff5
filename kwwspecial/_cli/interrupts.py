"""End a command quietly after Ctrl-C. The package's ``__init__`` covers the time before it runs."""

import _thread
import atexit
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

INTERRUPTED = 130  # the status that a shell gives to a program that Ctrl-C has ended


def interruptible(command: Callable[[list[str]], int], argv: Sequence[str] | None) -> int:
    """Run a command. Without `argv` it is the program, and so it may handle the signal itself."""
    is_program = argv is None and threading.current_thread() is threading.main_thread()
    try:
        if is_program and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            return _with_handler(command, sys.argv[1:])
        return command(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        return INTERRUPTED


def _with_handler(command: Callable[[list[str]], int], words: list[str]) -> int:
    """Remember the signal, since a library may drop the exception or turn it into another."""
    interrupts = []

    def interrupt(number: int, frame: object) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    def on_dropped(dropped: Any) -> None:
        """Python itself drops an exception in a destructor, as at the end of each import."""
        if dropped.exc_type is KeyboardInterrupt:
            _thread.start_new_thread(_interrupt_again, ())
        elif not interrupts:
            usual_hook(dropped)

    usual_hook, sys.unraisablehook = sys.unraisablehook, on_dropped
    signal.signal(signal.SIGINT, interrupt)
    try:
        return command(words)
    finally:
        # While Python shuts down, there is nothing left to stop, and Ctrl-C would give a traceback.
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = usual_hook
        if interrupts:
            raise KeyboardInterrupt


def _interrupt_again() -> None:
    time.sleep(0.005)  # until the destructor has returned
    _thread.interrupt_main()
