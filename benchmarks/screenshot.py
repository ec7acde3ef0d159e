"""Remakes the README's picture from a real report. It needs playwright, and chromium on PATH."""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
PICTURE = ROOT / "docs" / "images" / "counterexample.png"
CHECK = "check examples/tied_second_price.py --bidders 2 --no-save"


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("there is no chromium on PATH")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        page = Path(folder) / "report.html"
        command = [sys.executable, "-m", "bidproof", *CHECK.split(), "--report", page]
        subprocess.run(command, cwd=ROOT, check=True)
        browser = driver.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )
        size = {"width": 940, "height": 900}
        tab = browser.new_page(viewport=size, device_scale_factor=1.5, offline=True)
        tab.goto(page.as_uri())
        shot = tab.locator("section").first.screenshot(style="details { display: none }")
    PICTURE.parent.mkdir(parents=True, exist_ok=True)
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
