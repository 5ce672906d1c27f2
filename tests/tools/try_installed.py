"""Tries an installed or stand-alone copy from outside the checkout, as a new user with an empty home folder would.

python -m tests.tools.try_installed PROGRAM [KERNELS]

KERNELS is a folder with the same solver already compiled, which saves waiting for that.
"""

import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FIXTURES = Path(__file__).resolve().parent.parent / "files" / "fixtures"


def job_shop():
    """Too large to try every plan of, and with a gap to its bound that only CP-SAT can close."""
    rng, lines = random.Random(1), ["Aircraft,Group,Phase,Duration (min)"]
    for job in range(6):
        lines += [f"A{job},G{group},{k},{rng.randint(10, 99)}" for k, group in enumerate(rng.sample(range(6), 6))]
    return "\n".join(lines)


def try_program(program, folder):
    home, cache = folder / "home", folder / "cache"
    places = {"HANGAR_PLANNER_HOME": str(home), "HANGAR_PLANNER_CACHE": str(cache), "QT_QPA_PLATFORM": "offscreen"}
    where = {"cwd": folder, "env": os.environ | places}

    def run(*words):
        print(*words, flush=True)
        output = subprocess.run([program, *words], stdout=subprocess.PIPE, check=True, **where).stdout
        return json.loads(output) if "--json" in words else None

    run("samples", "mé vzory")
    sample = "mé vzory/hangar-6x8.xlsx"

    print("The window opens a sample and compiles the solver for both programs", flush=True)
    windowed = program.with_stem(f"{program.stem}-window")
    with subprocess.Popen([windowed, sample], stderr=subprocess.PIPE, **where) as window:
        until = time.monotonic() + 480
        while window.poll() is None and time.monotonic() < until and not any(cache.glob("*/ready")):
            time.sleep(0.2)
        window.send_signal(signal.SIGINT) if os.name == "posix" else window.terminate()
        complaints = window.communicate(timeout=30)[1].decode(errors="replace")
    assert any(cache.glob("*/ready")) and any(cache.rglob("*.nbc")), complaints
    assert "Traceback" not in complaints and "Cannot open" not in complaints, complaints
    assert window.returncode == 0 or os.name != "posix"

    compiled = {file: file.stat().st_mtime_ns for file in cache.rglob("*.nb?")}
    assert run("solve", sample, "-o", "plan.xlsx", "--json")["optimal"]
    assert {file: file.stat().st_mtime_ns for file in cache.rglob("*.nb?")} == compiled, "It was compiled again."
    assert run("check", "plan.xlsx", "--json")["valid"]
    assert run("risk", "plan.xlsx", "--runs", "20", "--json")["p95"] > 0
    assert len(run("compare", sample, "--trials", "2", "--iterations", "5", "--json")["algorithms"]) == 4

    (folder / "shop.csv").write_text(job_shop(), encoding="utf-8")
    assert not run("solve", "shop.csv", "-o", "shop.xlsx", "--iterations", "200", "--json")["optimal"]
    assert run("solve", "shop.csv", "-o", "shop.xlsx", "--time-limit", "60", "--json")["optimal"]

    run("solve", str(FIXTURES / "synthetic.xls"), "-o", "old.xlsx", "--set", "Error cells are empty=yes")
    for ending in ("pdf", "png", "svg", "csv", "xml", "hangar"):
        run("solve", "plan.xlsx", "-o", f"plan.{ending}", "--iterations", "0")
        assert (folder / f"plan.{ending}").stat().st_size > 5_000
    assert not (home / "errors.log").exists()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for kernels in map(Path, sys.argv[2:]):
            shutil.copytree(kernels, Path(scratch, "cache", kernels.name), ignore=shutil.ignore_patterns("ready"))
        try_program(Path(sys.argv[1]).absolute(), Path(scratch))
    print("It works.")
