"""Whatever a file does to the library that reads it, the caller lives on and is told why."""

import concurrent.futures
import io
import os
import subprocess
import sys
import zipfile

import numpy as np
import psutil
import pytest

from convlab.measured.reading import MAX_ROWS, ReadError, guard, read_signal, worker
from convlab.measured.reading.binary.matlab import read_matlab
from convlab.measured.reading.table import Options
from tests.reading.files import mat, ods, placed, unzipped, xls, xlsx, zipped
from tests.reading.test_workbooks import TABLE, VALUES

BOOK = xlsx(Data=TABLE)


def worker_id():
    return guard.guarded(eval, b"__import__('os').getpid()")


def peak_megabytes(process_id):
    with open(f"/proc/{process_id}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e3


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(guard, "MEMORY", (60e6, 60e6))
    monkeypatch.setattr(guard, "SECONDS", (5.0, 5.0))


def test_a_workbook_that_unpacks_to_too_much_is_refused(small_limits):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(200_000_000))
    with pytest.raises(ReadError, match="needs more than 60 MB of memory"):
        read_signal(file.getvalue())
    assert read_signal(BOOK).values.tolist() == VALUES


def test_a_workbook_that_takes_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(guard, "SECONDS", (0.2, 0.2))
    xml = unzipped(ods(Data=[[1.5]]))["content.xml"]
    xml = xml.replace(b"-row>", b'-row table:number-rows-repeated="9000000">', 1)
    with pytest.raises(ReadError, match=r"needs more than 0\.2 s"):
        read_signal(zipped({"content.xml": xml}))


def test_a_crash_ends_only_the_worker():
    with pytest.raises(guard.WorkerStoppedError, match="crashed"):
        guard.guarded(exec, b"import os, signal; os.kill(os.getpid(), signal.SIGTERM)")
    assert read_signal(BOOK).values.tolist() == VALUES


def test_a_large_file_that_packs_well_is_within_the_limits():
    table, _ = guard.guarded(read_matlab, mat({"y": np.ones(MAX_ROWS)}, do_compression=True), Options())
    assert len(table.rows) == MAX_ROWS


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.parametrize("stray", [1, True, "text"])
def test_a_stray_cell_in_xls_costs_little_memory(stray):
    guard._stop_idle_worker()
    process_id = worker_id()
    assert read_signal(xls(Data=placed(TABLE) | {(65_535, 255): stray})).values.tolist() == VALUES
    assert peak_megabytes(process_id) < 60


def test_the_worker_is_kept_and_is_replaced_once_it_has_gone(monkeypatch):
    first = worker_id()
    assert worker_id() == first != os.getpid()
    psutil.Process(first).kill()
    psutil.Process(first).wait()
    second = worker_id()
    monkeypatch.setattr(worker, "IDLE_SECONDS", 0)
    assert worker_id() not in (first, second)
    assert not psutil.pid_exists(second)


def test_threads_each_get_their_own_answer():
    books = [xlsx(Data=[[0, n], [1, n], [2, n]]) for n in range(6)]
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        assert [recording.values[0] for recording in pool.map(read_signal, books)] == list(range(6))


def test_a_plain_script_runs_once_and_may_fork(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(BOOK)
    (tmp_path / "script.py").write_text(
        "import os, convlab\n"
        "print(convlab.read_signal('book.xlsx').dt, flush=True)\n"
        "if hasattr(os, 'fork') and os.fork():\n"
        "    os.wait()\n"
        "assert convlab.read_signal('book.xlsx').dt == 0.5\n"
    )
    result = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "0.5\n", "")
