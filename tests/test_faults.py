"""Ctrl-C, a kill, a full disk, a read-only folder and a lack of memory spare earlier outputs."""

import errno
import itertools
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest

from helpers import SAMPLES, Room, cli
from loadpath import InputError, memory, pipeline
from loadpath.children import Child
from loadpath.engine.run import Sheet
from loadpath.staging import write_files
from loadpath.workers import Workers
from processes import has_ended, until

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's signals and caps")

EARLIER = {"report.json": b"earlier", "report.html": b"earlier page", "notes.txt": b"the user's"}
NEW = {"report.html": b"new page", "junit.xml": b"new", "report.json": b"new"}
STUCK_KERNEL = """
from pathlib import Path
from loadpath.children import parent
from loadpath.ifc import kernel_process

def stuck(*_):
    Path("stuck").touch()
    while True:
        pass

kernel_process._mesh = stuck
kernel_process.serve(parent())
"""
IN_THE_KERNEL = "from loadpath.ifc import kernel; kernel._PROGRAM = 'stuck_kernel'"
WHILE_WRITING = "os.fsync = lambda _: (open('stuck', 'w').close(), time.sleep(600))"
AS_A_USER = """
from loadpath import staging

def require_writable(folder, sound=staging.require_writable):
    if os.getuid() == 0:  # root may write anywhere, so it becomes nobody once modules are loaded
        os.setuid(65534)
    sound(folder)

staging.require_writable = require_writable
"""


@pytest.fixture
def out(tmp_path):
    Room().write(tmp_path / "model.ifc")
    write_files(EARLIER, tmp_path / "out")
    return tmp_path / "out"


def content(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def started(folder, preparation, **streams):
    """The real command, after a line that makes it meet a fault."""
    (folder / "temp").mkdir()
    program = (
        "import os, signal, time; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"{preparation}\nfrom loadpath.__main__ import main; main()"
    )
    return subprocess.Popen(
        [sys.executable, "-c", program, "check", "model.ifc", "--out", "out"],
        cwd=folder,
        env={**os.environ, "TMPDIR": str(folder / "temp")},
        **{"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, **streams},
        text=True,
        start_new_session=True,
    )


@linux_only
@pytest.mark.parametrize(
    ("where", "number"),
    [
        (IN_THE_KERNEL, "SIGINT"),
        (IN_THE_KERNEL, "SIGKILL"),
        (WHILE_WRITING, "SIGTERM"),
        (WHILE_WRITING, "SIGKILL"),
    ],
    ids=lambda value: {IN_THE_KERNEL: "in the kernel", WHILE_WRITING: "writing"}.get(value),
)
def test_a_stopped_run_leaves_no_change_no_litter_and_no_process(tmp_path, out, where, number):
    room, number = Room(), signal.Signals[number]
    if where == IN_THE_KERNEL:
        room.model.opening(room.parts["West"], (-1, 1), (1, 2), (0, 2))
    room.write(tmp_path / "model.ifc")
    (tmp_path / "stuck_kernel.py").write_text(STUCK_KERNEL)
    with started(tmp_path, where) as process:
        try:
            until((tmp_path / "stuck").exists)
            children = psutil.Process(process.pid).children(recursive=True)
            # A terminal sends Ctrl-C to the whole group.
            (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
            message = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert children or where != IN_THE_KERNEL
    until(lambda: all(map(has_ended, children)))
    assert not content(tmp_path / "temp")
    if number != signal.SIGKILL:
        assert process.returncode == 128 + number
        assert (
            message.startswith(f"loadpath: stopped by {number.name}") and message.count("\n") == 1
        )
    if (where, number) == (WHILE_WRITING, signal.SIGKILL):
        assert content(out).items() > EARLIER.items()
        assert cli("check", tmp_path / "model.ifc", "--out", out).exit_code == 0
        assert not [name for name in content(out) if name.startswith(".")]
    else:
        assert content(out) == EARLIER


@linux_only
def test_a_disk_that_fills_up(tmp_path, out):
    cap = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))"
    with started(tmp_path, f"import sys; sys.dont_write_bytecode = True; {cap}") as process:
        message = process.communicate(timeout=120)[1]
    assert message == "loadpath: out: the results cannot be written: File too large\n"
    assert process.returncode == 2 and content(out) == EARLIER


@linux_only
def test_a_read_only_folder_is_refused_before_the_model_is_read(tmp_path, out):
    (tmp_path / "model.ifc").unlink()
    tmp_path.chmod(0o755)
    out.chmod(0o555)
    with started(tmp_path, AS_A_USER) as process:
        message = process.communicate(timeout=120)[1]
    out.chmod(0o755)
    assert message == "loadpath: out: the results cannot be written: Permission denied\n"
    assert process.returncode == 2 and content(out) == EARLIER


@linux_only
def test_a_closed_pipe_does_not_change_the_verdict(tmp_path, out):
    with started(tmp_path, "", stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(120)) == ("", 0)


@pytest.mark.parametrize("has_links", [True, False])
@pytest.mark.parametrize("fault", [PermissionError(errno.EACCES, "In use"), KeyboardInterrupt()])
@pytest.mark.parametrize("victim", NEW)
def test_a_swap_that_breaks_off_is_undone(out, monkeypatch, victim, fault, has_links):
    def replace(path, target, sound=Path.replace):
        if path.name == victim and path.parent.name == "new":
            raise fault
        return sound(path, target)

    def refuse(*_):
        raise OSError(errno.EPERM, "No links")

    monkeypatch.setattr(Path, "replace", replace)
    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    with pytest.raises(InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        write_files(NEW, out)
    assert content(out) == EARLIER


def test_a_folder_that_was_made_in_vain_is_removed(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="cannot be written: No space left"):
        write_files(NEW, tmp_path / "a" / "b")
    assert not content(tmp_path)


def test_running_out_of_memory_is_no_verdict(tmp_path, out, monkeypatch):
    monkeypatch.setattr(pipeline, "open_source", lambda _: bytearray(2**62))
    result = cli("check", tmp_path / "model.ifc", "--out", out)
    assert result.exit_code == 2 and "not enough memory" in result.stderr
    assert content(out) == EARLIER


@pytest.mark.parametrize(
    "error", [MemoryError(), RuntimeError("SUPERLU_MALLOC fails for buf in intCalloc()")]
)
@pytest.mark.parametrize("victim", ["engine.run.Sheet", "analysis.plates.model.splu"])
def test_a_check_that_runs_out_of_memory_gives_no_verdict(out, monkeypatch, victim, error):
    def starve(*arguments, **_):
        if arguments[0] != {}:  # the sheet of a broken check
            raise error
        return Sheet({})

    monkeypatch.setattr(f"loadpath.{victim}", starve)
    result = cli("check", SAMPLES / "frame.ifc", "--out", out, "--jobs", 1)
    assert result.exit_code == 2 and "not enough memory" in result.stderr
    assert content(out) == EARLIER


@linux_only
def test_a_process_that_the_system_kills_for_memory_gives_no_verdict(monkeypatch):
    def killed(_):
        assert os.getpid() != ours
        os.kill(os.getpid(), signal.SIGKILL)

    ours = os.getpid()
    monkeypatch.setattr(memory, "kills", itertools.count().__next__)
    monkeypatch.setattr(threading, "active_count", lambda: 1)
    with pytest.raises(MemoryError):
        Workers(2).map(killed, [1, 2], if_lost=str)
    child = Child("loadpath.batch.process")
    child.kill()
    with pytest.raises(MemoryError):
        child.ending()


def capped(megabytes, fault=None):
    """The fault is met in place of the run."""
    lines = [f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({megabytes << 20},) * 2)"]
    if fault:
        lines += ["from loadpath import cli", f"cli.reserve_buffers = lambda: {fault}"]
    return "\n".join(lines)


def ending(process):
    try:
        return process.communicate(timeout=120)[1], process.returncode
    finally:
        process.kill()


@linux_only
@pytest.mark.parametrize(
    "preparation",
    [
        capped(150),
        capped(350),
        capped(2000, "(os.write(2, b'last words'), os._exit(1))"),
        capped(2000, "os.kill(os.getpid(), signal.SIGSEGV)"),
    ],
    ids=["150 MB", "350 MB", "a library exits", "a library crashes"],
)
def test_under_a_cap_on_memory_a_run_ends_with_one_line(tmp_path, out, preparation):
    with started(tmp_path, preparation) as process:
        message, code = ending(process)
    assert code == 2 and "not enough memory" in message and message.count("\n") == 1
    assert content(out) == EARLIER


@linux_only
def test_a_cap_that_leaves_room_changes_nothing(tmp_path, out):
    with started(tmp_path, capped(2000)) as process:
        assert ending(process) == ("", 0)
    cli("check", tmp_path / "model.ifc", "--out", tmp_path / "free")
    assert content(out)["report.json"] == content(tmp_path / "free")["report.json"]


@linux_only
def test_under_a_cap_a_library_that_spins_is_stopped(tmp_path, out):
    deaf = "signal.signal(signal.SIGTERM, signal.SIG_IGN), open('stuck', 'w'), time.sleep(600)"
    hurry = "from loadpath import supervisor; supervisor._GRACE_SECONDS = 0"
    with started(tmp_path, f"{capped(2000, f'({deaf})')}\n{hurry}") as process:
        until((tmp_path / "stuck").exists)
        process.terminate()
        message, code = ending(process)
    assert code == 143 and message.startswith("loadpath: stopped by SIGTERM")


CTRL_C_AT_IMPORT = """
import sys

class Finder:
    def find_spec(self, name, *_):
        if name == "{}":
            sys.meta_path.remove(self)
            try:
                signal.raise_signal(signal.SIGINT)
            except {}:
                pass
            time.sleep(600)

sys.meta_path.insert(0, Finder())
"""


@linux_only
@pytest.mark.parametrize(
    ("module", "swallowed"),
    [("loadpath.errors", "()"), ("typer", "()"), ("numpy", "BaseException")],
)
def test_ctrl_c_during_start_up(tmp_path, out, module, swallowed):
    with started(tmp_path, CTRL_C_AT_IMPORT.format(module, swallowed)) as process:
        message, code = ending(process)
    assert code == 130 and "Traceback" not in message
