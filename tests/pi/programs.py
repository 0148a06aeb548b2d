"""Commands and examples as processes of their own."""

import contextlib
import subprocess
import sys


def run(*words, **options):
    words = [str(word) for word in words]
    return subprocess.run(words, capture_output=True, text=True, timeout=60, **options)


@contextlib.contextmanager
def running_set(*words):
    """A `set` that has lit its chip and now supervises it. SIGTERM ends it, if nothing else has."""
    command = [sys.executable, "-m", "rohm_backlight_tools", "set", *map(str, words)]
    pipe = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, **pipe) as process:
        try:
            process.said = ""
            while "Ctrl-C" not in process.said:
                line = process.stdout.readline()
                assert line, process.said
                process.said += line
            yield process
        finally:
            process.terminate()
            process.stdout.read()  # a pipe closed under its last words would change its status
