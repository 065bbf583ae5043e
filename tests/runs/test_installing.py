"""`./run` with stand-ins for the interpreters, and what pyproject.toml declares."""

import ast
import importlib.metadata
import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from support import ROOT

# It answers the version check as Python 3.MINOR would, and fails at all else.
STAND_IN = """#!/bin/sh
case $1 in
    -c) exec {python} -S -c "import sys; sys.version_info = (3, {minor}, 0); $2" ;;
    --version) echo Python 3.{minor}.0 ;;
    *) exit 1 ;;
esac
"""


def run_with(folder, interpreters):
    for name in ("bin", "envs"):
        (folder / name).mkdir()
    (folder / "envs/requirements.txt").touch()
    for tool in ("cat", "dirname", "uname"):
        (folder / "bin" / tool).symlink_to(shutil.which(tool))
    for name, minor in interpreters.items():
        (folder / "bin" / name).write_text(STAND_IN.format(python=sys.executable, minor=minor))
        (folder / "bin" / name).chmod(0o755)
    command = [shutil.copy(ROOT / "run", folder), "true"]
    return subprocess.run(command, env={"PATH": str(folder / "bin")}, text=True, capture_output=True)


@pytest.mark.parametrize(
    ("interpreters", "message"),
    [
        ({"python3": 14, "python3.12": 12}, "with Python 3.12.0"),
        ({"python3": 15}, "with Python 3.15.0"),
        ({"python3": 10}, "spreadcurves needs"),
    ],
)
def test_run_prefers_a_supported_python_and_names_the_remedy(tmp_path, interpreters, message):
    done = run_with(tmp_path, interpreters)
    assert done.returncode == 1 and message in done.stderr
    assert "Python 3.11 to 3.13" in done.stderr and "PYTHON" in done.stderr


def test_every_package_that_the_library_imports_is_declared():
    def plain(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = set(map(plain, project["dependencies"] + project["optional-dependencies"]["train"]))
    imported = set()
    for path in (ROOT / "workflow/spreadcurves").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    homes = importlib.metadata.packages_distributions()
    assert {name for name in imported - sys.stdlib_module_names if not declared & set(map(plain, homes[name]))} == set()
