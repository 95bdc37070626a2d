"""What a release leaves in `tests/kept/`, for every later one to be tested against."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
KEPT = ROOT / "tests" / "kept"

SLUG = "simulated"
USERNAME = "administrator"
PASSWORD = TOKEN = "only-for-the-kept-database"
