"""Takes the pictures in these pages from the demo: python -m docs.screenshot"""

import tempfile
from pathlib import Path

from tests.helpers.browser import chromium_page, demo, sign_in
from tests.helpers.servers import environment, goosemgmt

POPULATION = "populations/greater-snow-goose/"
PICTURES = {
    "advice": (POPULATION, 1100),
    "season": (POPULATION + "seasons/1984/", 860),
    "home": ("", 760),
    "why": ("assessments/1/why/", 1320),
    "what-if": ("assessments/1/what-if/?regulation=restrictive", 1080),
    "allocation": ("assessments/1/allocation/?hunt-canada=45000&hunt-usa=30000&se=5000", 900),
}

with (
    tempfile.TemporaryDirectory() as scratch,
    demo(Path(scratch)) as (_, address, password),
    chromium_page() as page,
):
    goosemgmt(environment(Path(scratch) / "home"), "assess", "greater-snow-goose", "--season", 1983)
    page.goto(address + PICTURES["why"][0])
    sign_in(page, "demo", password)
    page.get_by_role("button", name="Work out the steps").click()
    page.locator("#bridge").wait_for(timeout=180_000)
    for name, (path, height) in PICTURES.items():
        page.set_viewport_size({"width": 1100, "height": height})
        page.goto(address + path, wait_until="networkidle")
        page.screenshot(path=Path(__file__).with_name(f"{name}.png"))
    page.goto(f"{address}assessments/1/decide/")
    page.get_by_role("button", name="Put forward").click()
    page.locator("section", has=page.locator("#adopt")).screenshot(
        path=Path(__file__).with_name("decide.png")
    )
