"""Calling a function in a process of its own, which may crash or run out of memory alone.

A pool of `multiprocessing` or loky would not do: one death there fails every call in flight.
"""

import faulthandler
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

Result = TypeVar("Result")

# A process takes half a second to start, so it stays this long for the next call.
_IDLE_SECONDS = 5
_KILLED_FROM_OUTSIDE = (-9, -15)
_idle: list["subprocess.Popen[bytes]"] = []
_timers: dict[int, threading.Timer] = {}
_is_isolated = False


class ProcessDiedError(Exception):
    """It crashed, or passed its limit of memory or time."""


def isolated(work: Callable[..., Result], *arguments: object) -> Result:
    """The result of `work`, or its exception. Both must be picklable, as must the arguments."""
    for _ in range(2):
        process = _take()
        try:
            _send(cast(IO[bytes], process.stdin), (work, arguments))
            result, error = pickle.load(cast(IO[bytes], process.stdout))
        except (EOFError, OSError, pickle.UnpicklingError):
            if _end(process) in _KILLED_FROM_OUTSIDE:
                continue
            break
        except BaseException:
            process.kill()
            raise
        _keep_for_next_call(process)
        if error:
            raise error
        return cast(Result, result)
    raise ProcessDiedError


def limit(memory_bytes: int, seconds: float) -> None:
    """For the rest of an isolated call. Only Linux holds a process to the memory."""
    if not _is_isolated:
        return
    faulthandler.dump_traceback_later(seconds, exit=True)
    if sys.platform == "linux":
        import resource

        _, most = resource.getrlimit(resource.RLIMIT_DATA)
        allowed = memory_bytes if most == resource.RLIM_INFINITY else min(memory_bytes, most)
        resource.setrlimit(resource.RLIMIT_DATA, (allowed, most))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _take() -> "subprocess.Popen[bytes]":
    with suppress(IndexError):
        return _idle.pop()
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(sys.path),
        # By default these two reserve gigabytes that they never use, which count as memory.
        "ARROW_DEFAULT_MEMORY_POOL": "system",
        "OPENBLAS_NUM_THREADS": "1",
    }
    call = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    pipe = subprocess.PIPE
    process = subprocess.Popen(
        call, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
    )
    if not cast(IO[bytes], process.stdout).read(1):
        raise OSError(f"A helper process could not start (status {_end(process)}).")
    return process


def _keep_for_next_call(process: "subprocess.Popen[bytes]") -> None:
    def end_if_idle() -> None:
        with suppress(ValueError):
            _idle.remove(process)
            _end(process)

    if earlier := _timers.get(process.pid):
        earlier.cancel()
    timer = _timers[process.pid] = threading.Timer(_IDLE_SECONDS, end_if_idle)
    timer.daemon = True
    _idle.append(process)
    timer.start()


def _end(process: "subprocess.Popen[bytes]") -> int:
    """It leaves when its input closes, as it does when this process dies."""
    with suppress(OSError):
        process.communicate()
    return process.wait()


def _send(stream: IO[bytes], value: Any) -> None:
    pickle.dump(value, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


def serve() -> None:
    global _is_isolated
    _is_isolated = True
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    answers.write(b"!")
    answers.flush()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        _send(answers, _answer())
    os._exit(0)


def _answer() -> tuple[object, Exception | None]:
    try:
        work, arguments = pickle.load(sys.stdin.buffer)
        return work(*arguments), None
    except MemoryError:
        os._exit(1)
    except Exception as error:
        return None, error
    finally:
        faulthandler.cancel_dump_traceback_later()
