"""The chapters in real JupyterLab."""

import pytest
from playwright.sync_api import expect

from tests.book.pages import CHAPTERS, NOTEBOOKS, source, stem


def test_a_live_slider_changes_its_figure(lab):
    page = lab.open(CHAPTERS[0])
    explorer = page.locator(".widget-vbox")
    image = explorer.locator("img")
    before = image.get_attribute("src")
    explorer.locator(".noUi-handle").focus()
    page.keyboard.press("ArrowRight")
    expect(image).not_to_have_attribute("src", before, timeout=60_000)
    expect(explorer.locator(".widget-readout")).to_have_text("50")
    expect(image).to_have_count(1)
    lab.close(page)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=stem)
def test_no_raw_markup_or_warning_marks(lab, path):
    page = lab.open(path, run=False)
    text, cells = source(path, "markdown"), page.locator(".jp-MarkdownOutput")
    expect(cells.last.locator("p, aside, details").first).to_be_attached(timeout=60_000)
    expect(cells.locator("details:not([open])")).to_have_count(text.count(":class: dropdown"))
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    shown = "\n".join(cells.all_inner_texts())
    assert [mark for mark in ("$", "```", ":class:", "{admonition}", "**") if mark in shown] == []
    assert cells.locator(".katex-error, .text-yellow-600, .text-red-500").count() == 0
    lab.close(page)
