"""A file that exhausts or crashes its library is refused on the page, and the visitor's kernel carries on."""

import struct

import numpy as np
from playwright.sync_api import expect

from tests.reading.files import mat, placed, xls
from tests.reading.test_workbooks import TABLE
from tests.support.screens import open_explorer


def upload(page, name, content):
    button = page.locator(".cl-upload", has_text="Upload input…")
    button.locator("input").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def refuse_and_then_read(page):
    cells = mat({"c": np.array([1, "a"], object)})
    upload(page, "huge.mat", cells.replace(struct.pack("<ii", 1, 2), struct.pack("<ii", 20_000, 20_000), 1))
    expect(page.get_by_role("alert")).to_contain_text("needs more than 250 MB", timeout=60_000)
    upload(page, "crash.mat", mat({"y": np.ones(8)}).replace(b"\x09\0\0\0\x40", b"\xe9\0\0\0\x40"))
    expect(page.get_by_role("alert")).to_contain_text("crash.mat", timeout=60_000)
    upload(page, "stray.xls", xls(Data=placed(TABLE) | {(65_535, 255): True}))
    expect(page.locator(".cl-file").first).to_contain_text("IV65536", timeout=60_000)


def test_the_kernel_outlives_files_that_cannot_be_read(page, dashboard_url):
    refuse_and_then_read(open_explorer(page, dashboard_url))
