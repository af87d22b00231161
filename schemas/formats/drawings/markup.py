"""SVG and HTML built as a tree, so that users' text can never become markup."""

import re
from xml.etree.ElementTree import Element, SubElement

from schemas.formats.display.colours import INK

# What XML cannot hold, and the marks that reorder the text around them.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def add(parent: Element, tag: str, text: str | None = None, **attributes: str | float) -> Element:
    """`stroke_width` stands for `stroke-width`, and `class_` for `class`."""
    named = {
        name.rstrip("_").replace("_", "-"): _legible(value) if isinstance(value, str) else f"{round(value, 1):g}"
        for name, value in attributes.items()
    }
    element = SubElement(parent, tag, named)
    element.text = text and _legible(text)
    return element


def picture(width: int, height: int, title: str) -> Element:
    frame = {"xmlns": "http://www.w3.org/2000/svg", "viewBox": f"0 0 {width} {height}", "role": "img"}
    lettering = {"font-family": "system-ui, Helvetica, Arial, sans-serif", "font-size": "12", "fill": INK}
    svg = Element("svg", frame | lettering | {"aria-label": _legible(title)})
    add(svg, "rect", width=width, height=height, fill="white")
    return svg


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _legible(text: str) -> str:
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
