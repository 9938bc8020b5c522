# SPDX-License-Identifier: GPL-2.0-only
"""In a guest, run tests from runner.py's queue until it is empty. On the host, list them all."""

import functools
import os
import re
import subprocess
import time
import unittest
from pathlib import Path

import kernel

QUEUE = Path("/dev/queue")


def flatten(suite):
    for test in suite:
        yield from flatten(test) if isinstance(test, unittest.TestSuite) else [test]


def name_of(test):
    module, case, method = test.id().split(".")
    return ".".join([module.removeprefix("test_"), case, method.removeprefix("test_")])


@functools.cache
def load(file):
    suite = unittest.defaultTestLoader.loadTestsFromModule(__import__(file))
    return {name_of(test): test for test in flatten(suite)}


def take_tests():
    """Deleting a test's file claims it: that succeeds for only one guest."""
    for entry in sorted(os.listdir(QUEUE)):
        try:
            (QUEUE / entry).unlink()
        except FileNotFoundError:
            continue
        yield entry.partition("-")[2]


def report(name, problems):
    print("\n".join(problems + [f"{'FAIL' if problems else 'ok'} {name}"]))


def leaks():
    """Unload everything, and see what is left behind."""
    for module in Path("/proc/modules").read_text().splitlines():
        subprocess.run(["rmmod", module.split()[0]], check=True)

    # An object must be 5 s old, and unchanged between two scans, to be reported.
    kmemleak = kernel.DEBUGFS / "kmemleak"
    for _ in range(2):
        time.sleep(6)
        kmemleak.write_text("scan")
    # What the kernel allocated while it booted is not ours; 6.1 loses some of that.
    lost = [text for text in re.split("(?=unreferenced object)", kmemleak.read_text())
            if 'comm "swapper", pid 1,' not in text]
    return "".join(lost).splitlines() + kernel.log.complaints()


def main():
    # Ignore UML's boot messages, and a false RCU warning that 6.1 gives at the first fork.
    kernel.log.claim("^(?!WARNING|BUG)|suspicious RCU usage")
    (kernel.DEBUGFS / "kmemleak").write_text("scan=off")
    kernel.load_modules()
    kernel.log.claim("taints kernel")

    for name in take_tests():
        print("start", name)
        result = unittest.TestResult()
        load(f"test_{name.split('.')[0]}")[name].run(result)
        # A subtest's name has its parameters, such as a seed.
        report(name, [f"{test}\n{text}" for test, text
                      in result.errors + result.failures + result.skipped]
               + kernel.log.complaints())

    print("start", os.environ["LEAKS"])
    report(os.environ["LEAKS"], leaks())


if __name__ == "__main__":
    # main() loads modules, so it must never run on the host.
    if os.getppid() == 1 and {"MODULES", "QUEUE"} <= os.environ.keys():
        main()
    else:
        paths = sorted(Path(__file__).parent.glob("test_*.py"))
        print("\n".join(name for path in paths for name in load(path.stem)))
