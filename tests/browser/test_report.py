"""The HTML report in a real browser. SLMO names the binary, and CHROMIUM a browser that is not on the PATH."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
SLMO = os.environ.get("SLMO", ROOT / "target/debug/slmo")
CLINIC = ROOT / "theories/clinic.obo"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def scan(*arguments):
    return subprocess.run([SLMO, "scan", *arguments], check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def open_report(browser, tmp_path):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))

    def open_for(ontology):
        scan(ontology, "--output", tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_for
    page.close()
    assert not errors


def shown(page):
    return [article.get_attribute("data-id") for article in page.locator("article:visible").all()]


def test_the_filters_combine(open_report):
    page, findings = open_report(CLINIC), json.loads(scan(CLINIC, "--json"))["findings"]
    assert shown(page) == [finding["id"] for finding in findings]

    page.get_by_label("Search labels and ids").fill("KIDNEY injury trauma")
    assert findings[1]["id"] in shown(page) and findings[0]["id"] not in shown(page)
    page.get_by_label("Kind").select_option("equivalent")
    assert shown(page) == []
    page.get_by_label("Search labels and ids").fill("")
    assert shown(page) == [findings[0]["id"]]
    expect(page.get_by_role("status")).to_have_text(f"1 of {len(findings)} findings")

    page.get_by_label("Kind").select_option("")
    page.get_by_label("Score from").fill(str(findings[1]["score"]))
    assert shown(page) == [finding["id"] for finding in findings[:2]]


def test_the_check_boxes_spell_flags_that_work(open_report, tmp_path):
    page = open_report(CLINIC)
    ids, flags = shown(page), page.locator("#flags")
    expect(flags).to_be_hidden()
    page.get_by_label("accept").nth(1).check()
    page.get_by_label("dismiss").nth(2).check()
    page.get_by_label("accept").nth(2).check()
    expect(flags).to_have_text(f"--accept {ids[1]},{ids[2]}")
    page.get_by_label("dismiss").nth(2).check()
    page.get_by_label("Kind").select_option("equivalent")
    expect(flags).to_have_text(f"--accept {ids[1]} --dismiss {ids[2]}")

    dismissed = tmp_path / "dismissed.slmo"
    assert "EquivalentClasses" in scan(CLINIC, *flags.inner_text().split(), "--dismissed", dismissed)
    assert ids[2] not in scan(CLINIC, "--dismissed", dismissed)


def test_ids_are_links_and_labels_are_text(open_report, tmp_path):
    label = "<img src=x onerror=alert(1)> {{ title }}"
    ontology = tmp_path / "hostile.ofn"
    ontology.write_text(f"""Ontology(
        Declaration(Class(<http://example.org/A>)) AnnotationAssertion(rdfs:label <http://example.org/A> "{label}")
        Declaration(Class(<javascript:alert(1)>)) AnnotationAssertion(rdfs:label <javascript:alert(1)> "{label}"))""")
    page = open_report(ontology)
    expect(page.locator("td b").first).to_have_text(label)
    assert {link.get_attribute("href") for link in page.get_by_role("link").all()} == {"http://example.org/A"}
    expect(page.locator("img")).to_have_count(0)
