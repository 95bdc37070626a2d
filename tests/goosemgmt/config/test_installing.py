"""The built package, in an environment of its own, with what Windows lacks taken away.

To be quick, the dependencies that it declares are linked in from this environment. With
INSTALL=pinned, INSTALL=wheel or INSTALL=git, pip fetches them, as it would for a user.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib import metadata
from pathlib import Path

import pypdfium2
import pytest
import requests
from packaging.requirements import Requirement

from tests.helpers.needs import ROOT
from tests.helpers.servers import environment, free_port, running, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.long, pytest.mark.lower_bounds]

PYPROJECT = (ROOT / "pyproject.toml").read_text("utf-8")
PACKAGES = ("goosemgmt", "modelling")
# os.nice stays: it is called only where sys.platform says so, which mypy checks.
NOT_ON_WINDOWS = """
import os, signal
for name in "fork forkpty killpg setsid setpgid setpgrp getpgid chown mkfifo".split():
    delattr(os, name)
for name in "SIGKILL SIGALRM SIGHUP SIGUSR1 SIGUSR2 SIGQUIT SIGCHLD alarm setitimer".split():
    delattr(signal, name)
"""
OLD_ENCODINGS = {
    "LC_ALL": "C",
    "PYTHONUTF8": "0",
    "PYTHONCOERCECLOCALE": "0",
    "PYTHONIOENCODING": "cp1252",
}
WITHOUT_SOURCE = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def pip(*arguments):
    command = [sys.executable, "-m", "pip", "--quiet", *arguments]
    subprocess.run(command, env=WITHOUT_SOURCE, check=True)


def link(requirements, site, extras=("",)):
    for wanted in map(Requirement, requirements or ()):
        if not wanted.marker or any(wanted.marker.evaluate({"extra": e}) for e in extras):
            installed = metadata.distribution(wanted.name)
            names = {file.parts[0] for file in installed.files} - {"..", "__pycache__"}
            if new := [name for name in names if not (site / name).exists()]:
                for name in new:
                    (site / name).symlink_to(installed.locate_file(name))
            if new or wanted.extras:
                link(installed.requires, site, ("", *wanted.extras))


def as_the_readme_says(clone, *, fetch):
    """Run its first command in a copy of the source, and return the program of its second."""
    commands = re.search(r"```sh\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    (python, *install), (program, demo) = map(str.split, commands.splitlines())
    assert (python, demo) == ("python", "demo")
    for name in (*PACKAGES, "templates", "docs", "tools"):
        shutil.copytree(ROOT / name, clone / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in (
        "install.py",
        "pyproject.toml",
        "requirements.txt",
        "README.md",
        "LICENSE",
        "mkdocs.yml",
    ):
        shutil.copy(ROOT / name, clone)
    if not fetch:
        (clone / "requirements.txt").write_text("")
        (clone / "pyproject.toml").write_text(re.sub(r"(?ms)^dependencies =.*?^]", "", PYPROJECT))
    subprocess.run([sys.executable, *install], cwd=clone, env=WITHOUT_SOURCE, check=True)
    return clone / program


@pytest.fixture
def installed(tmp_path):
    """The folder of the new environment's programs, and that of its packages."""
    home, how = tmp_path / "Mes données/.venv", os.environ.get("INSTALL")
    site = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    if how in ("git", "wheel"):
        venv.create(home, symlinks=True)
        source = f"git+{ROOT.as_uri()}"
        if how == "wheel":
            pip("wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
            [source] = tmp_path.glob("*.whl")
        pip("--python", home / "bin/python", "install", source)
    else:
        assert as_the_readme_says(home.parent, fetch=bool(how)) == home / "bin/goosemgmt"
    [package] = metadata.distributions(name="goosemgmt", path=[site])
    tops = {file.parts[0] for file in package.files} - {".."}
    assert {top for top in tops if not top.endswith(".dist-info")} == set(PACKAGES)
    if not how:
        link(tomllib.loads(PYPROJECT)["project"]["dependencies"], site)
    (site / "not_on_windows.py").write_text(NOT_ON_WINDOWS)
    (site / "not_on_windows.pth").write_text("import not_on_windows\n")
    return home / "bin", site


def test_the_installed_package_runs_the_demo(installed, tmp_path):
    programs, packages = installed
    ours = [file for name in PACKAGES for file in (ROOT / name).rglob("*.*")]
    ours = [file.relative_to(ROOT) for file in ours if file.suffix != ".pyc"]
    ours += ["goosemgmt" / file.relative_to(ROOT) for file in ROOT.glob("templates/**/*.html")]
    assert [file for file in ours if not (packages / file).exists()] == []

    env = environment(tmp_path / "My Data", GOOSEMGMT_FOLLOW_UPS="false", **OLD_ENCODINGS)
    env = {name: value for name, value in env.items() if name != "PYTHONPATH"}
    env["PATH"] = str(programs)
    browser, address, log = requests.Session(), f"http://127.0.0.1:{free_port()}", tmp_path / "log"
    browser.trust_env = False
    browser.headers["Accept-Language"] = "fr"

    def get(path):
        response = browser.get(address + path)
        assert response.status_code == 200, path
        return response

    demo = [programs / "goosemgmt", "demo", "--port", address.rpartition(":")[2]]
    with running(demo, log, env=env, cwd=tmp_path) as process:

        def printed_password():
            assert process.poll() is None
            return re.search(r"Password: (\S+)\n", log.read_text("cp1252"))

        password = wait_for(printed_password)[1]
        assert "For 1984–85" in log.read_text("cp1252")
        assert "Mot de passe" in get("/sign-in/").text
        typed = {"username": "demo", "password": password}
        typed["csrfmiddlewaretoken"] = browser.cookies["csrftoken"]
        assert "Simulated banding study" in browser.post(address + "/sign-in/", typed).text

        pages = get("/populations/mid-continent/").text + get("/api/v1/").text
        parts = set(re.findall(r'(?:src|href)="(/static/[^"]+|/[^"]+-wide\.svg)"', pages))
        assert {Path(part).suffix for part in parts} >= {".css", ".js", ".svg"}
        assert all(get(part).content for part in parts)
        help_page = re.search(r'href="(/static/manual/[^"]+)"', pages)[1]
        assert "<h1" in get(help_page).text
        report = get("/api/v1/assessments/1/report.pdf").content
        assert b"SourceSansPro" in report
        assert "1984" in pypdfium2.PdfDocument(report)[0].get_textpage().get_text_bounded()

        def assessed():
            assert "Traceback" not in log.read_text("cp1252")  # the server outlives a job's crash
            return 'id="sentence"' in get("/populations/simulated-banding/").text

        wait_for(assessed)

    usage = subprocess.check_output([programs / "python", "-m", "goosemgmt"], env=env, cwd=tmp_path)
    assert b"\n  restore " in usage
