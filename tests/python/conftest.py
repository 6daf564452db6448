import subprocess
import sys
import textwrap

import pytest


@pytest.fixture
def script():
    """Runs Python code in a process of its own, and returns what it prints."""

    def run(code, timeout=120):
        done = subprocess.run(
            [sys.executable, "-c", textwrap.dedent(code)],
            capture_output=True,
            text=True,
            timeout=timeout,
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run
