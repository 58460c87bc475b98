"""The pages as an engineer clicks through them, in headless Chromium."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.expected_conditions import url_changes
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from tests.explore.records import FIELD, TEXT

FLAGS = (
    "headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
    "disable-component-update", "disable-sync", "disable-dev-shm-usage", "window-size=1280,1600",
)  # fmt: skip


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("no browser: install chromium and chromedriver (Debian: chromium-driver)")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*FLAGS, *["no-sandbox"] * is_root):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as running:
        yield running


def find(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector)


def follow(browser, selector):
    before = browser.current_url
    find(browser, selector).click()
    WebDriverWait(browser, 20).until(url_changes(before))


def tiles(browser):
    return [tile.text for tile in browser.find_elements(By.CSS_SELECTOR, ".tiles b")]


def test_from_a_choice_down_to_the_act_and_back_by_the_address(browser, site):
    browser.get(site.address)
    Select(find(browser, "[name=by]")).select_by_visible_text("Maker")
    Select(find(browser, "select[name=only]")).select_by_value("field=North")
    follow(browser, ".choice button")
    chosen = browser.current_url
    assert tiles(browser) == ["720", "1", "3", "720"]
    assert browser.find_elements(By.CSS_SELECTOR, ".chart svg path")

    assert not find(browser, "#cut-tools pre").is_displayed()
    find(browser, "#cut-tools summary").click()
    assert "reliability_by('manufacturer'" in find(browser, "#cut-tools pre").text

    follow(browser, "#cut tbody td:nth-child(4) a")
    follow(browser, "tbody a[href^='/failure?']")
    assert find(browser, "blockquote").text == TEXT
    assert browser.title.startswith("Failure of 11")
    assert find(browser, "mark").is_displayed()
    follow(browser, "main a[href^='/well?']")
    assert find(browser, "h1").text == "Well 1 (North)"

    browser.get(chosen)
    find(browser, ".chosen input").click()
    follow(browser, ".choice button")
    assert tiles(browser) == ["540", "2", "5", "1,080"]
    # A refused or missing style, font or script would be told here.
    assert browser.get_log("browser") == []


def test_search_leads_to_a_well_whose_name_stays_text(browser, site):
    browser.get(site.address)
    find(browser, "[name=q]").send_keys("SN-774")
    follow(browser, "header button")
    follow(browser, "#found_runs a[href^='/well?']")
    assert FIELD in find(browser, "dl").text
    assert browser.find_elements(By.TAG_NAME, "img") == []


def test_a_table_downloads(browser, site, tmp_path):
    allowed = {"behavior": "allow", "downloadPath": str(tmp_path)}
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", allowed)
    browser.get(site.address)
    find(browser, "#cut-tools a[download]").click()
    WebDriverWait(browser, 20).until(lambda _: (tmp_path / "cut.xlsx").exists())
    assert (tmp_path / "cut.xlsx").read_bytes().startswith(b"PK")
