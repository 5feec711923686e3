"""Reading a million rows, as a ratio to numpy.loadtxt on the plain form of the same data."""

import io
import tempfile
import timeit
from pathlib import Path

import numpy as np
import openpyxl
import psutil

from convlab.measured.reading import read_signal

ROWS = 1_000_000


def processor_time():
    """Of this process and of the worker that reads workbooks."""
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    return sum(sum(process.cpu_times()[:4]) for process in processes)


def best_time(function, data):
    return min(timeit.repeat(lambda: function(data), timer=processor_time, number=1, repeat=3))


def workbook(t, values):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [("time", "force"), *zip(t.tolist(), values.tolist(), strict=True)]:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def main():
    t = np.arange(ROWS) * 1e-5
    values = np.random.default_rng(0).normal(size=ROWS)
    plain = "time,force\n" + "".join(f"{a:.5f},{b:.6e}\n" for a, b in zip(t, values, strict=True))
    forms = {
        "commas": plain.encode(),
        "semicolons, decimal commas": plain.replace(",", ";").replace(".", ",").encode(),
        "tabs, UTF-16": plain.replace(",", "\t").encode("utf-16"),
        "every cell quoted": ('"' + plain[:-1].replace(",", '","').replace("\n", '"\n"') + '"').encode(),
        "ISO time stamps": plain.replace("\n", "\n2024-01-01T00:00:0", ROWS).encode(),
        "xlsx": workbook(t, values),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plain.csv")  # loadtxt is at its fastest when given a path.
        path.write_text(plain)
        peer = best_time(lambda file: np.loadtxt(file, delimiter=",", skiprows=1), path)
    print(f"{f'{ROWS:,} rows':<28}{'CPU s':>8}{'ratio':>7}")
    print(f"{'numpy.loadtxt, commas':<28}{peer:>8.2f}{1:>7.1f}")
    for name, data in forms.items():
        seconds = best_time(read_signal, data)
        print(f"{name:<28}{seconds:>8.2f}{seconds / peer:>7.1f}")


if __name__ == "__main__":
    main()
