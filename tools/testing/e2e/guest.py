# SPDX-License-Identifier: GPL-2.0-only
"""Inside the guest, run the tests named in a file. With no file, list them all."""

import os
import re
import subprocess
import sys
import time
import unittest
from pathlib import Path

import kernel


def flatten(suite):
    for test in suite:
        yield from flatten(test) if isinstance(test, unittest.TestSuite) else [test]


def name_of(test):
    module, case, method = test.id().split(".")
    return ".".join([module.removeprefix("test_"), case, method.removeprefix("test_")])


def load(names=None):
    files = [f"test_{name.split('.')[0]}" for name in names] if names else \
        [path.stem for path in Path(__file__).parent.glob("test_*.py")]
    modules = [__import__(file) for file in sorted(set(files))]
    suites = [unittest.defaultTestLoader.loadTestsFromModule(module) for module in modules]
    return {name_of(test): test for test in flatten(suites)}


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


def main(job):
    names = job.read_text().split()
    tests = load(names)

    # UML's chatter at boot; 6.1's also trips over its own maple tree at the first fork.
    kernel.log.claim("^(?!WARNING|BUG)|suspicious RCU usage")
    (kernel.DEBUGFS / "kmemleak").write_text("scan=off")
    kernel.load_modules()
    kernel.log.claim("taints kernel")
    print("booted")

    for name in names:
        result = unittest.TestResult()
        tests[name].run(result)
        # A subtest's name has its parameters, such as a seed.
        report(name, [f"{test}\n{text}" for test, text
                      in result.errors + result.failures + result.skipped]
               + kernel.log.complaints())

    report(f"{job.stem}.leaks", leaks())


if __name__ == "__main__":
    if len(sys.argv) == 1:
        print("\n".join(load()))
    elif os.getppid() == 1 and "MODULES" in os.environ:
        main(Path(sys.argv[1]))
    else:
        sys.exit("guest.py loads modules, so it runs only in the test guest")
