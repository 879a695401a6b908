"""Real headless browsers."""

import os
import shutil
from pathlib import Path

import pytest
from builders import ROOT, require

PHONE = (360, 740)


def open_browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    require(
        shutil.which("chromium") and shutil.which("chromedriver"),
        "no browser is installed: sudo apt install chromium chromium-driver",
    )
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = (
        "headless disable-gpu disable-quic no-first-run disable-background-networking "
        "disable-component-update disable-sync"
    )
    for flag in flags.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


def open_firefox():
    webdriver = pytest.importorskip("selenium.webdriver")
    firefox = shutil.which("firefox-esr") or shutil.which("firefox")
    driver = shutil.which(ROOT / ".build/geckodriver/bin/geckodriver") or shutil.which(
        "geckodriver"
    )
    require(
        firefox and driver,
        "Firefox is missing: sudo apt install firefox-esr, and run scripts/install-geckodriver",
    )
    options = webdriver.FirefoxOptions()
    options.binary_location = str(Path(firefox).resolve())
    options.add_argument("--headless")
    # It can look up no name, so the tests stay on this machine.
    options.set_preference("network.dns.disabled", True)
    return webdriver.Firefox(options, webdriver.FirefoxService(str(driver)))


def set_size(browser, width, height, touch=False):
    if browser.name == "firefox":
        browser.set_window_size(width, height)
        return
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride",
        {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False},
    )
    browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": touch})


def tap(browser, point, count=1):
    """Touch a point of the window, once or in quick succession."""
    x, y = point
    for _ in range(count):
        for kind, points in (("touchStart", [{"x": x, "y": y}]), ("touchEnd", [])):
            browser.execute_cdp_cmd(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": points}
            )
