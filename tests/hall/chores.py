"""Jobs for a pool under test. They import little, so that their workers start at once."""

import os
import time
from pathlib import Path

from solvers.common.errors import InputError


class Peculiar(InputError):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")
        self.second = second


def pid(tag=None):
    return os.getpid()


def time_gone(tag, spent=0.0):
    return spent


def threads():
    return os.environ["OPENBLAS_NUM_THREADS"]


def noisy():
    print("hello")
    os.write(1, b"from compiled code")
    return 7


def refuse():
    raise Peculiar("this", "that")


def fail():
    return 1 / 0


def held(folder, name):
    """Notes that it began, and goes on until it is released."""
    with Path(folder, name).open("a") as notes:
        notes.write(f"{os.getpid()}\n")
    while not Path(folder, "release").exists():
        time.sleep(0.01)
    return name


def die_once(marker):
    if not Path(marker).exists():
        Path(marker).touch()
        os._exit(1)
    return "alive"


def die():
    os._exit(1)


def deaf():
    """Compiled code, which no interruption reaches."""
    return 9 ** (9**9)


def hoard(megabytes, seconds=0):
    KEPT.append(b"x" * (megabytes * 10**6))
    time.sleep(seconds)
    return os.getpid()


KEPT = []
