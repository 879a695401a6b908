"""Looking at what a page has drawn, on the screen and on paper."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

BLUE, GREEN, ORANGE, RED = (0, 114, 178), (0, 158, 115), (230, 159, 0), (213, 94, 0)
ALARM, PICKED_RING, PICKED_ROW = (163, 15, 0), (255, 213, 0), (255, 243, 176)

# The event makes a page draw everything again, as after printing.
_TEXTS = """
const [texts, pen] = [[], CanvasRenderingContext2D.prototype];
const plain = pen.fillText;
pen.fillText = function (text, x, y) {
  texts.push(String(text));
  plain.call(this, text, x, y);
};
dispatchEvent(new Event("afterprint"));
pen.fillText = plain;
return texts;
"""
_OVERFLOWING = """
const boxes = [...document.querySelectorAll("html, .scroll, #story, dialog[open]")];
return boxes.filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.innerText);
"""


def drawn_texts(browser):
    """Return all that is written on the page's canvases."""
    return browser.execute_script(_TEXTS)


def pixels_of(browser, canvas):
    address = browser.execute_script("return byId(arguments[0]).toDataURL()", canvas)
    image = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
    return np.array(Image.alpha_composite(Image.new("RGBA", image.size, "white"), image))[..., :3]


def where(pixels, colour, tolerance=6):
    """Return the columns and the rows of the pixels of a colour."""
    rows, columns = np.nonzero((abs(pixels.astype(int) - colour) <= tolerance).all(axis=-1))
    return columns, rows


def middle_of(browser, canvas, colour):
    """Return the middle of a colour on a canvas, which must have it."""
    columns, rows = where(pixels_of(browser, canvas), colour)
    assert len(columns), f"the {canvas} has no {colour}"
    return (columns.min() + columns.max()) / 2, (rows.min() + rows.max()) / 2


def in_window(browser, canvas, point):
    """Scroll to a canvas, and return where one of its points is in the window."""
    left, top = browser.execute_script(
        "const canvas = byId(arguments[0]); canvas.scrollIntoView({block: 'start'});"
        "const box = canvas.getBoundingClientRect();"
        "return [box.x + canvas.clientLeft, box.y + canvas.clientTop];",
        canvas,
    )
    return round(left + point[0]), round(top + point[1])


def click_at(browser, canvas, point):
    from selenium.webdriver.common.actions.action_builder import ActionBuilder

    actions = ActionBuilder(browser, duration=0)
    actions.pointer_action.move_to_location(*in_window(browser, canvas, point)).click()
    actions.perform()


def overflowing(browser):
    """Return the text of each part that is too wide for its place."""
    return browser.execute_script(_OVERFLOWING)


def printed(browser):
    """Return the page as the browser prints it on A4, with no backgrounds, as by default."""
    from selenium.webdriver.common.print_page_options import PrintOptions

    pdfium = pytest.importorskip("pypdfium2")
    options = PrintOptions()
    options.page_width, options.page_height, options.background = 21.0, 29.7, False
    return pdfium.PdfDocument(base64.b64decode(browser.print_page(options)))


def text_of(document):
    return " ".join(" ".join(page.get_textpage().get_text_bounded() for page in document).split())
