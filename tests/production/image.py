"""What Docker would build and run, read from the Dockerfile, .dockerignore and docker-compose.yml."""

import json
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def install_wheel(folder):
    """Build the wheel from the image's build context, and install it without its dependencies."""
    context = folder / "context"
    context.mkdir()
    for name in re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, context / name)
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    isolation = ["--no-build-isolation"] if find_spec("hatchling") else []
    subprocess.run([*pip, "wheel", "--no-deps", *isolation, "--wheel-dir", folder, context], check=True)
    (wheel,) = folder.glob("*.whl")
    subprocess.run(
        [*pip, "install", "--no-deps", "--no-index", "--target", folder / "site", wheel], check=True
    )
    return folder / "site"


def build_commands():
    return [json.loads(line) for line in re.findall(r"^RUN (\[.*)$", DOCKERFILE, re.MULTILINE)]


def services(dot_env):
    """The compose file's services, with its variables filled in as Compose does."""

    def fill(match):
        name, operator, word = match.groups()
        if name is None:
            return "$"
        if operator == "?" and not dot_env.get(name):
            raise KeyError(name)
        return dot_env.get(name) or word

    text = re.sub(r"\$\$|\$\{(\w+):([-?])([^}]*)\}", fill, (ROOT / "docker-compose.yml").read_text())
    return yaml.safe_load(text)["services"]


def health_command(service):
    kind, *words = service["healthcheck"]["test"]
    return ["sh", "-c", *words] if kind == "CMD-SHELL" else words
