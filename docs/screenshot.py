"""Takes the README's picture from the demo: python -m docs.screenshot"""

import tempfile
from pathlib import Path

from tests.browser import chromium_page, demo, sign_in

with (
    tempfile.TemporaryDirectory() as scratch,
    demo(Path(scratch)) as (_, address, password),
    chromium_page() as page,
):
    page.goto(f"{address}populations/greater-snow-goose/")
    sign_in(page, "demo", password)
    page.set_viewport_size({"width": 1100, "height": 1010})
    page.wait_for_load_state("networkidle")
    page.screenshot(path=Path(__file__).with_name("advice.png"))
