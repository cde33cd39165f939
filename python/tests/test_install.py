import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("through_git", [False, True])
def test_pip_installs_a_typed_package_that_solves(tmp_path, through_git):
    checkout, site = tmp_path / "checkout", tmp_path / "site"
    shutil.copytree(Path(__file__).parents[1], checkout / "python", ignore=shutil.ignore_patterns(".*", "__pycache__"))
    for words in ["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "all"]:
        subprocess.run(["git", *words], cwd=checkout, check=True, capture_output=True)
    source = f"git+{checkout.as_uri()}#subdirectory=python" if through_git else checkout / "python"

    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", site, source], check=True)

    program = "import abem; print(abem.__file__, abem.solve('slit', k=1, max_levels=0).far_field.shape)"
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=site, text=True)
    assert printed == f"{site / 'abem' / '__init__.py'} (1, 1, 360)\n"
    assert (site / "abem" / "py.typed").exists()
