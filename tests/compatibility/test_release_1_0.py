"""Runs a script from release 1.0.0. Neither file is ever edited: names added later get files of their own."""

import subprocess
import sys
from pathlib import Path


def test_a_script_written_for_release_1_0_still_runs(tmp_path):
    script = Path(__file__).with_name("script_1_0.py")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == ["python", "command-line"]
