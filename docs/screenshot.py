"""Takes the pictures in these pages from the demo: python -m docs.screenshot"""

import tempfile
from pathlib import Path

from tests.browser import chromium_page, demo, sign_in

PICTURES = {"advice": ("", 1060), "season": ("seasons/1984/", 860)}

with (
    tempfile.TemporaryDirectory() as scratch,
    demo(Path(scratch)) as (_, address, password),
    chromium_page() as page,
):
    page.goto(address)
    sign_in(page, "demo", password)
    for name, (path, height) in PICTURES.items():
        page.set_viewport_size({"width": 1100, "height": height})
        page.goto(f"{address}populations/greater-snow-goose/{path}", wait_until="networkidle")
        page.screenshot(path=Path(__file__).with_name(f"{name}.png"))
