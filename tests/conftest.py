"""Settings for every test process, and the browser."""

import os
import shutil

import pytest

# The tests run side by side, and BLAS's waiting threads would take each other's cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def page():
    """A page in the Chromium on the path. A script's error fails the test."""
    from playwright.sync_api import sync_playwright

    found = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not found:
        stop = pytest.fail if os.environ.get("VEREPORT_NEEDS_BROWSER") else pytest.skip
        stop("there is no chromium on the path, so nothing was tried in a browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=["--disable-quic"])
        page, errors = browser.new_page(viewport={"width": 1000, "height": 700}), []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        browser.close()
    assert errors == []
