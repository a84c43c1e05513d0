"""The pages in real Chromium. Skipped without one, unless RFCHECK_REQUIRE_BROWSER is set."""

import os
import shutil

import docx
import pytest

from tests.misread import FIRST, SECOND, WRONG, lab_report
from tests.reviews import GATEWAY, HOSTILE, audit_of, hostile, rendered
from validator import audit

try:
    from playwright.sync_api import expect, sync_playwright
except ImportError:
    sync_playwright = None

DROP = """async ([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    const event = new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true});
    document.querySelector("#drop").dispatchEvent(event);
}"""
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not (chromium and sync_playwright):
        (pytest.fail if os.environ.get("RFCHECK_REQUIRE_BROWSER") else pytest.skip)("needs playwright and Chromium")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser):
    """Any script error, breach of the content policy or alert fails the test."""
    trouble = []
    with browser.new_context(viewport={"width": 1366, "height": 720}) as context:
        page = context.new_page()
        page.on("pageerror", trouble.append)
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        yield page
    assert trouble == []


def drop(page, server, name="gateway.pdf"):
    page.goto(server.address)
    page.evaluate(DROP, [name, list(GATEWAY.read_bytes())])
    expect(page.locator(".report")).to_be_visible()
    return page.locator(".finding", has_text="0.0123"), page.locator(".finding", has_text="0.61")


def downloaded(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button, exact=True).click()
    return started.value


def text_of(letter):
    with open(letter.path(), "rb") as file:
        return "\n".join(paragraph.text for paragraph in docx.Document(file).paragraphs)


def test_a_review_from_the_drop_to_the_letter(page, server):
    density, limit = drop(page, server)
    limit.locator(".message").click()
    density.locator(".message").click()

    cell = page.locator(".mark.chosen")
    expect(cell).to_be_in_viewport()
    expect(cell).to_contain_class("wrong")
    paper, box = cell.locator("xpath=ancestor::div[1]").bounding_box(), cell.locator("rect").bounding_box()
    x, y = ((box[at] + box[size] / 2 - paper[at]) / paper[size] for at, size in (("x", "width"), ("y", "height")))
    assert word_at(2, x, y) == "0.0123"
    inputs = {text.split()[0] for text in page.locator(".mark.feeds").all_text_contents()}
    assert inputs == {"63.10", "1.70", "20"}

    density.get_by_role("button", name="Accept").click()
    density.get_by_role("textbox").fill("The test report agrees with our figure.")
    limit.get_by_role("button", name="Dismiss").click()
    page.reload()
    expect(limit).to_have_attribute("data-state", "dismissed")
    expect(density.get_by_role("textbox")).to_have_value("The test report agrees with our figure.")
    for undecided in reversed(page.locator('.finding[data-state="open"]').all()):
        undecided.get_by_role("button", name="Dismiss").click()

    letter = downloaded(page, "Letter")
    text = text_of(letter)
    assert letter.suggested_filename == "gateway-comments.docx"
    assert "0.0123" in text and "0.0213" in text and "The test report agrees" in text
    assert "0.61" not in text and text.count("Response:") == 1


def word_at(number, x, y):
    """What is printed at these fractions of a page's width and height, by another reader than ours."""
    import pdfplumber

    with pdfplumber.open(GATEWAY) as pdf:
        page = pdf.pages[number - 1]
        x, y = x * page.width, y * page.height
        return next(w["text"] for w in page.extract_words() if w["x0"] < x < w["x1"] and w["top"] < y < w["bottom"])


def test_undecided_findings_are_asked_about_and_a_saved_review_opens_again(page, server, tmp_path):
    name = "<img src=x onerror=alert(1)>.pdf"
    density, limit = drop(page, server, name)
    expect(page.locator(".report h1")).to_have_text(name)
    density.locator(".message").click()
    page.keyboard.press("d")
    page.get_by_role("button", name="Letter", exact=True).click()
    with page.expect_download() as started:
        page.locator("dialog[open] .primary").click()
    assert "0.61" in text_of(started.value) and "0.0123" not in text_of(started.value)

    downloaded(page, "Save review").save_as(tmp_path / "saved.rfreview")
    page.get_by_role("link", name="All reports").click()
    page.get_by_role("button", name="Remove").click()
    page.locator("dialog[open] .primary").click()
    expect(page.locator(".index")).to_have_count(0)
    page.locator("#review").set_input_files(tmp_path / "saved.rfreview")
    expect(density).to_have_attribute("data-state", "dismissed")
    expect(limit).to_have_attribute("data-state", "accepted")
    expect(page.locator(".mark.dismissed")).to_have_count(1)


def test_a_misread_column_is_corrected_once_and_the_review_outlasts_a_kill(page, start_server):
    wrong = page.locator(".finding.error")
    with start_server() as server:
        page.goto(server.address)
        page.evaluate(DROP, ["first.html", list(lab_report(FIRST, fcc_id="1AB3C-XY100"))])
        expect(page.locator(".doubt").first).to_be_visible()
        expect(wrong).to_have_count(0)
        unchanged = page.locator(".finding", has_text="fcc-id")
        unchanged.get_by_role("button", name="Dismiss").click()

        page.locator(".mark").get_by_text("13", exact=True).click()
        page.locator(".foot").get_by_role("button", name="Correct the reading").click()
        page.locator("[name=role]").select_option("distance")
        page.locator("[name=unit]").select_option("in")
        page.get_by_label("Remember").check()
        page.get_by_role("button", name="Apply").click()
        expect(wrong).to_contain_text(WRONG)
        expect(page.locator(".doubt")).to_have_count(0)
        expect(unchanged).to_have_attribute("data-state", "dismissed")

        wrong.get_by_role("button", name="Accept").click()
        with page.expect_response(lambda response: "Two digits" in (response.request.post_data or "")):
            wrong.get_by_role("textbox").fill("Two digits are swapped.")
        page.wait_for_function("() => saving.size === 0")
        server.kill()

    with start_server() as server:
        page.goto(server.address)
        expect(page.locator("#store")).to_contain_text(str(server.temporary))
        page.locator(".earlier", has_text="first.html").get_by_role("button", name="Continue").click()
        expect(wrong).to_have_attribute("data-state", "accepted")
        expect(wrong.get_by_role("textbox")).to_have_value("Two digits are swapped.")
        expect(unchanged).to_have_attribute("data-state", "dismissed")
        expect(page.locator(".corrections li")).to_contain_text("Kx")

        page.evaluate(DROP, ["second.html", list(lab_report(SECOND))])
        expect(page.locator(".report h1")).to_have_text("second.html")
        expect(page.locator(".badge:visible")).to_have_text("consistent")
        expect(page.locator(".side li", has_text="Kx")).to_be_visible()

        page.get_by_role("link", name="All reports").click()
        page.get_by_role("button", name="Clear all reviews").click()
        page.locator("dialog[open] .primary").click()
        expect(page.locator(".index")).to_have_count(0)
        assert {path.name for path in server.left_on_disk()} == {"in-use", "templates.json"}


def test_a_stale_tab_is_brought_up_to_date(page, server):
    (key,) = server.drop({"a.html": lab_report(FIRST, heading="Distance (in)")})
    stale = page.context.new_page()  # The browser logs its refused request as an error.
    for tab in (page, stale):
        tab.goto(f"{server.address}#{key}")
        expect(tab.locator(".finding.error")).to_be_visible()
    page.locator(".finding.error textarea").fill("Mine.")
    page.wait_for_function("() => saving.size === 0")
    stale.locator(".finding.error textarea").fill("Late.")
    expect(stale.locator("#trouble")).to_contain_text("Late.")
    expect(stale.locator(".finding.error textarea")).to_have_value("Mine.")
    expect(stale.locator(".finding.error textarea")).to_be_focused()


def test_a_folder_is_one_filing(page, server, tmp_path):
    (tmp_path / "FG-200" / "user").mkdir(parents=True)
    shutil.copy(GATEWAY, tmp_path / "FG-200")
    (tmp_path / "FG-200" / "user" / "notes.txt").write_text("Packing list")
    page.goto(server.address)
    page.locator("#folder").set_input_files(tmp_path / "FG-200")
    expect(page.locator(".facts")).to_contain_text("user/notes.txt")
    expect(page.locator(".paper img")).to_have_count(2)


def test_the_html_file_works_by_itself(page, tmp_path):
    nasty = hostile(audit_of(tmp_path / "a.txt", b"<b>text</b> 1")).model_copy(update={"path": HOSTILE})
    (tmp_path / "audit.html").write_bytes(rendered("html", nasty, audit(GATEWAY)))
    requests = []
    page.on("request", lambda request: requests.append(request.url.partition(":")[0]))
    page.goto((tmp_path / "audit.html").as_uri())
    page.get_by_role("link", name="gateway.pdf").click()
    page.locator('.mark[data-text^="0.0425 mW"][data-text*="125.89"]').first.click()
    expect(page.locator(".working:visible")).to_contain_text("125.89")
    page.go_back()
    page.get_by_role("link", name="HYPERLINK").click()
    expect(page.locator(".message:visible")).to_contain_text("</script><img src=x")
    assert [scheme for scheme in requests if scheme != "data"] == ["file"]
