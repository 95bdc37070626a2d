"""The examples of docs/reference/api.md, run as they are printed."""

import json
import re
import subprocess
import sys

import pytest

from tests.helpers.browser import new_site
from tests.helpers.needs import ROOT, program
from tests.helpers.servers import goosemgmt, migrated_environment
from tests.helpers.service import EXAMPLES

pytestmark = pytest.mark.slow

TOKEN = """
from goosemgmt.accounts.models import User
from goosemgmt.accounts.tokens import issue_token
print(issue_token(User.objects.create_superuser("test"), "examples"))
"""


def test_the_examples_in_r_python_and_curl_run(tmp_path):
    text = (ROOT / "docs/reference/api.md").read_text("utf-8")
    env = migrated_environment(tmp_path / "home")
    examples = {
        "R": ([program("Rscript")], "1986 270000 9000 +final"),
        "Python": ([sys.executable], "'harvest': 41500.0.*'added': 1"),
        "curl": (["sh", "-e"], '"added":1.*autumn-flocks,1985,21.5.*1.23 million'),
    }
    goosemgmt(env, "load", EXAMPLES / "greater-snow-goose")
    with new_site(tmp_path) as (address, _link):
        token = goosemgmt(env, "shell", "-v0", "-c", TOKEN).stdout.strip()
        env |= {"GOOSEMGMT_URL": address.rstrip("/"), "GOOSEMGMT_TOKEN": token}
        for language, (command, expected) in examples.items():
            script = tmp_path / language
            script.write_text(re.search(rf"### {language}\n\n```\w+\n(.*?)```", text, re.S)[1])
            done = subprocess.run([*command, script], env=env, capture_output=True, text=True)
            assert re.search(expected, done.stdout, re.S), done.stdout + done.stderr


def test_a_client_generated_from_the_schema_reads_a_quota(tmp_path):
    text = (ROOT / "docs/reference/api.md").read_text("utf-8").partition("## A generated client")[2]
    generate, read = re.findall(r"```\w+\n(.*?)```", text, re.S)[:2]
    env = migrated_environment(tmp_path / "home")
    goosemgmt(env, "load", EXAMPLES / "greater-snow-goose")
    advice = json.loads(goosemgmt(env, "assess", "greater-snow-goose", "--json").stdout)
    with new_site(tmp_path) as (address, _link):
        token = goosemgmt(env, "shell", "-v0", "-c", TOKEN).stdout.strip()
        env |= {"GOOSEMGMT_URL": address.rstrip("/"), "GOOSEMGMT_TOKEN": token}
        for command in (["sh", "-ec", generate], [sys.executable, "-c", read]):
            done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)
            assert done.returncode == 0, done.stdout + done.stderr
    advised = advice["recommendation"]
    assert done.stdout == f"1984 {advised['regulation']} {advised['quota']}\n"
