import os
import shutil
import subprocess
import sys

import pytest


def run(*words, **options):
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_outside_the_checkout(source, root, tmp_path):
    if source == "wheel":  # By way of the source distribution, as `build` does by default.
        run("-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", root)
        (package,) = (tmp_path / "dist").glob("*.whl")
    elif (root / ".git").exists() and shutil.which("git"):
        package = f"git+{root.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    site = tmp_path / "site"
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    run("-m", "pip", "install", *offline, "--target", site, package)
    assert (site / "p2asp/py.typed").exists() and not (site / "encodings").exists()

    shutil.copy(root / "examples/release.csv", tmp_path)
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    found = run("-c", "from p2asp.asp.sources import ENCODINGS; print(ENCODINGS)", **outside)
    assert found.startswith(str(site.resolve()))
    assert run("-m", "p2asp", "audit", "release.csv", **outside).startswith("confirmed")
    assert "optimal" in run("-m", "p2asp", "solve", "release.csv", "--rules", "resource", **outside)
    run("-m", "p2asp", "report", "release.csv", "-o", "page.html", **outside)
    assert "freeze scope" in (tmp_path / "page.html").read_text(encoding="utf-8")
