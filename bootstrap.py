"""Runs minorant from a clone, on a machine that has only Python.

    python3 bootstrap.py        serve the app; further arguments go to the `minorant` command
    python3 bootstrap.py test   run the tests; further arguments go to pytest
    python3 bootstrap.py uv …   run uv, the package manager that does the work

What it installs stays in this folder: uv in .uv, and the locked packages in .venv.
"""

import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import urlopen

HERE = Path(__file__).resolve().parent
TOOLS = HERE / ".uv"
PIP_RELEASES = "https://pypi.org/simple/pip/"


def find_uv() -> str:
    for folder in (None, TOOLS / "bin", TOOLS / "Scripts"):
        found = shutil.which("uv", path=folder and str(folder))
        if found:
            return found
    return ""


def pip_command() -> list[str]:
    """Some Linux systems ship Python without pip. Its wheel can be run as it is."""
    if find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    with urlopen(PIP_RELEASES) as page:
        newest = re.findall(r'href="([^"#]+-py3-none-any\.whl)', page.read().decode())[-1]
    wheel = TOOLS / "pip.whl"
    TOOLS.mkdir(exist_ok=True)
    with urlopen(urljoin(PIP_RELEASES, newest)) as download:
        wheel.write_bytes(download.read())
    return [sys.executable, str(wheel / "pip")]


def main(arguments: list[str]) -> int:
    if not find_uv():
        print("Installing uv into .uv …", file=sys.stderr)
        quiet = ["--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip_command(), "install", *quiet, "--upgrade", "--target", str(TOOLS), "uv"], check=True)
    run = [find_uv(), "run", "--frozen", "--project", str(HERE), "--python", sys.executable]
    if arguments[:1] == ["uv"]:
        return subprocess.call([find_uv(), *arguments[1:]])
    if arguments[:1] == ["test"]:
        sharing = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]  # or one process gets every slow test
        return subprocess.call([*run, "pytest", *sharing, *arguments[1:]], cwd=HERE)
    extra = ["--extra", "figures"] if any(each.startswith("--save") for each in arguments) else []
    return subprocess.call([*run, *extra, "--no-dev", "minorant", *arguments])


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("minorant needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(0)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not install uv from PyPI. Is this machine online? ({error})")
