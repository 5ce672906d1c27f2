"""A child process that ends in the way that it is told to."""

import os
import signal
import sys
import time

from hangar_planner import child


def serve(requests, replies):
    fate = child.receive(requests)
    if fate == "raises":
        raise RuntimeError("the gear fell off")
    if fate == "aborts":
        os.abort()
    if fate == "is killed by the system":
        os.kill(os.getpid(), signal.SIGKILL)
    if fate == "warns":
        print("noise " * 100_000, "a last warning", file=sys.stderr)
    child.send(replies, "done")
    if fate == "lingers":
        time.sleep(60)
