"""The JVM that does the work without Spark. Its end is rankfill.cli.PythonWorker.

One JVM serves all calls of a process, one at a time, and ends with it. A model is a temporary
folder, so no model is lost when the JVM is killed; the next call starts another.
"""

import atexit
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass, field
from typing import IO, Any, Optional, cast

import numpy as np

from rankfill import _java
from rankfill._columns import DTYPES, Array, IdFormat, as_objects, cell_value, encode, id_key
from rankfill._frames import Frame
from rankfill._messages import ProgressBar, warn

_ERRORS = {
    "refused": ValueError,
    "tooLarge": ValueError,
    "storageFailed": OSError,
    "failed": RuntimeError,
}
_TOO_LARGE = " Give driver_memory, such as '8g', or use rankfill.ml with Spark."


@dataclass
class Result:
    """What a command gave: its standard output, and the columns of each table."""

    printed: str = ""
    tables: dict[str, dict[str, Array]] = field(default_factory=dict)
    # For each frame that was read, the form of its fields of ids.
    ids: dict[str, list[IdFormat]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    error: Optional[Exception] = None


class _Jvm:
    def __init__(self, memory: Optional[str]) -> None:
        words, environment = _java.command("--python-worker")
        if memory is not None:
            options = f"{environment.get('RANKFILL_JAVA_OPTS', '')} -Xmx{memory.rstrip('bB')}"
            environment["RANKFILL_JAVA_OPTS"] = options
            if "rankfill.launcher.Launcher" in words:
                words.insert(1, options.split()[-1])
        # The JVM ends by itself if this process is killed.
        environment["RANKFILL_LAUNCHER_PID"] = str(os.getpid())
        self.memory = memory
        self._log = tempfile.TemporaryFile()
        # In a session of its own, Ctrl-C at an idle prompt does not reach the JVM.
        self._process = subprocess.Popen(
            words,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("RANKFILL_DEBUG") else self._log,
            start_new_session=True,
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._ready = False

    def is_running(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        if self.is_running():
            if hasattr(os, "killpg"):
                os.killpg(self._process.pid, signal.SIGKILL)
            else:
                self._process.kill()
        self._process.wait()
        for stream in (self._input, self._output, self._log):
            try:
                stream.close()
            except OSError:
                pass  # What was still to be written has no reader.

    def ask(
        self, request: dict[str, Any], frames: dict[str, Frame], bar: ProgressBar, verbose: bool
    ) -> Result:
        while not self._ready:  # A JVM may print lines of its own before it runs anything.
            self._ready = self._line().startswith(b'{"ready"')
        self._send(request)
        result = Result()
        batches: dict[str, list[dict[str, Array]]] = {}
        while True:
            ((event, content),) = json.loads(self._line()).items()
            if event == "fetch":
                self._send_rows(frames[content["table"]], content, result)
            elif event == "rows":
                batch = {each["name"]: self._column(each, content) for each in content["fields"]}
                batches.setdefault(content["table"], []).append(batch)
            elif event == "iteration":
                bar.iteration(*content)
            elif event == "progress":
                bar.share(*content)
            elif event == "warning":
                result.warnings.append(content)
            elif event == "note" and verbose:
                bar.erase()
                print(content, file=sys.stderr)
            elif event in _ERRORS:
                result.error = _ERRORS[event](content + (_TOO_LARGE if event == "tooLarge" else ""))
                return result
            elif event == "done":
                result.printed = content
                result.tables = {name: _joined(parts) for name, parts in batches.items()}
                return result

    def _line(self) -> bytes:
        line = self._output.readline()
        if not line:
            raise self._ended()
        return line

    def _ended(self) -> RuntimeError:
        status = self._process.wait()
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").strip().splitlines()
        if said and said[-1].startswith("rankfill: "):
            return RuntimeError(said[-1].removeprefix("rankfill: "))
        return RuntimeError(" ".join([f"Rankfill's JVM ended with status {status}.", *said[-3:]]))

    def _send(self, message: dict[str, Any], *arrays: Array) -> None:
        try:
            self._input.write(json.dumps(message).encode() + b"\n")
            for array in arrays:
                self._input.write(np.ascontiguousarray(array).data)
            self._input.flush()
        except BrokenPipeError:
            raise self._ended() from None

    def _send_rows(self, frame: Frame, fetch: dict[str, Any], result: Result) -> None:
        fields, arrays, ids = [], [], []
        for place, index in enumerate(fetch["fields"]):
            name, column = frame.names[index], frame.head(index, fetch["rows"])
            of_ids = place < fetch["ids"]
            encoded = encode(column, of_ids)
            if of_ids:
                ids.append(IdFormat.of(name, column, encoded))
            gaps = bool(encoded.gaps.any())
            values = [(id_key if of_ids else cell_value)(value) for value in encoded.values]
            fields.append(
                dict(name=name, encoding=encoded.encoding, width=1, hasGaps=gaps, values=values)
            )
            arrays.append(encoded.cells.astype(DTYPES[encoded.encoding], copy=False))
            arrays += [encoded.gaps] if gaps else []
        if ids:
            result.ids[fetch["table"]] = ids
        rows = min(len(frame), fetch["rows"])
        self._send({"table": fetch["table"], "rows": rows, "fields": fields}, *arrays)

    def _column(self, described: dict[str, Any], header: dict[str, Any]) -> Array:
        encoding, rows = described["encoding"], header["rows"]
        cells = self._array(DTYPES[encoding], rows * described["width"])
        if encoding == "vector":
            cells = cells.reshape(rows, described["width"])
        elif encoding == "coded":
            cells = as_objects(described["values"])[cells]
        if described["hasGaps"]:
            cells = np.where(self._array("?", rows), np.array(None), cells)
        return cells

    def _array(self, dtype: str, count: int) -> Array:
        size = count * np.dtype(dtype).itemsize
        data = self._output.read(size)
        if len(data) < size:
            raise self._ended()
        return np.frombuffer(data, dtype)


def _joined(batches: list[dict[str, Array]]) -> dict[str, Array]:
    """An empty batch names the fields, but does not know their types."""
    filled = [batch for batch in batches if any(len(cells) for cells in batch.values())] or batches
    return {name: np.concatenate([batch[name] for batch in filled]) for name in batches[0]}


_lock = threading.Lock()
_jvm: Optional[_Jvm] = None
_deleted: list[str] = []


def run(
    request: dict[str, Any],
    frames: dict[str, Frame],
    progress: Optional[bool] = None,
    verbose: bool = False,
    memory: Optional[str] = None,
) -> Result:
    """Runs a command. Its warnings and errors become Python's."""
    global _jvm
    shapes = {name: {"names": frame.names, "rows": len(frame)} for name, frame in frames.items()}
    bar = ProgressBar(progress)
    with _lock:
        if _jvm is not None and not (_jvm.is_running() and memory in (None, _jvm.memory)):
            memory = memory or _jvm.memory
            stop()
        try:
            _jvm = _jvm or _Jvm(memory)
            deleted = [_deleted.pop() for _ in range(len(_deleted))]
            result = _jvm.ask(
                {**request, "tables": shapes, "deleted": deleted}, frames, bar, verbose
            )
        except BaseException:  # Such as Ctrl-C. The JVM is in the middle of something.
            stop()
            raise
        finally:
            bar.erase()
    warn(result.warnings)
    if result.error is not None:
        raise result.error
    return result


def forget(folder: str) -> None:
    """Lets the JVM drop a model. Any thread may call this, in the middle of anything."""
    _deleted.append(folder)


@atexit.register
def stop() -> None:
    global _jvm
    if _jvm is not None:
        _jvm.stop()
        _jvm = None


def _leave_to_parent() -> None:
    """A forked process starts a JVM of its own."""
    global _jvm, _lock
    _jvm, _lock = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)
