"""docker-compose.yml as Compose itself reads it. Its `config` command needs no Docker engine."""

import os
import re
import shlex
import shutil
import subprocess

import yaml

from tests.helpers.needs import ROOT, compose

SECRET = "$HOME p@s/s:w #o%41rd?$$ it's+[x]$"


def resolved_services(folder, **values):
    """Return Compose's services, with these values typed into .env.example as its comments say."""
    text = (ROOT / ".env.example").read_text("utf-8")
    for name, value in values.items():
        [(line, quote)] = re.findall(rf"^(#?{name}=('?).*)$", text, re.M)
        typed = str(value).replace("'", r"\'")
        text = text.replace(line, f"{name}={quote}{typed}{quote}")
    (folder / ".env").write_text(text, "utf-8")
    shutil.copy(ROOT / "docker-compose.yml", folder)
    printed = subprocess.run(
        [*compose(), "config"],
        cwd=folder,
        env={name: os.environ[name] for name in ("PATH", "HOME")},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    services = yaml.safe_load(printed.replace("$$", "$"))["services"]  # it doubles each to print it
    for service in services.values():  # Compose 1 and its successors print these differently
        if isinstance(service["command"], str):
            service["command"] = shlex.split(service["command"])
        service["ports"] = [
            port if isinstance(port, str) else "{host_ip}:{published}:{target}/tcp".format(**port)
            for port in service.get("ports", [])
        ]
    return services
