"""The chapters in real JupyterLab."""

import nbformat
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


def blemishes(lab, path):
    """Raw markup and warning marks in the rendered Markdown cells."""
    page = lab.open(path, run=False)
    cells = page.locator(".jp-MarkdownCell")
    expect(cells.last.locator("p").first).to_be_attached(timeout=60_000)
    folded = source(path, "markdown").count(":class: dropdown")
    expect(cells.locator("details:not([open])")).to_have_count(folded)
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    shown = "\n".join(cells.all_inner_texts())
    found = [mark for mark in ("$", "```", ":class:", "{admonition}", "**") if mark in shown]
    warnings = cells.locator(".katex-error, .text-yellow-600, .text-red-500, [title*='rror']")
    found += warnings.all_inner_texts()
    lab.close(page)
    return found


@pytest.mark.parametrize("path", NOTEBOOKS, ids=stem)
def test_no_raw_markup_or_warning_marks(lab, path):
    assert blemishes(lab, path) == []


@pytest.mark.parametrize("text", ["See {cite}`nobody`.", r"Take $\nonsense$.", "Take $x."])
def test_a_blemish_would_be_noticed(lab, tmp_path, text):
    path = tmp_path / f"{tmp_path.name}.ipynb"
    notebook = nbformat.read(CHAPTERS[0], 4)
    notebook.cells = [nbformat.v4.new_markdown_cell(text)]
    nbformat.write(notebook, path)
    assert blemishes(lab, path)
