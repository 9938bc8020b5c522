#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Share the KUnit and end-to-end tests among UML guests, and report on them.

Prints "ok NAME" or "FAIL NAME" for each test whose name contains a PATTERN.
"""

import argparse
import concurrent.futures
import os
import select
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Iterator

HERE = Path(__file__).resolve().parent
GUEST = HERE / "e2e/guest.py"
# The guests keep the device trees that they have compiled here. lib.sh sets the variable.
DTBS = Path(os.environ.get("LEDARRAY_CACHE", HERE.parents[1] / "build")).resolve() / "dtb"
SETTINGS = ("LEDARRAY_LONG", "LEDARRAY_SEED", "LEDARRAY_GCOV")
# Guest time is simulated, so only the host can tell a hang.
SILENCE_S = int(os.environ.get("LEDARRAY_SILENCE_S", "240"))
OUTPUT = threading.Lock()


def say(*lines: str) -> None:
    """Results are counted by the line, so two guests must never share one."""
    with OUTPUT:
        print(*lines, sep="\n", flush=True)


def console(guest: "subprocess.Popen[bytes]") -> Iterator[str]:
    """The guest's lines, until it ends or falls silent."""
    assert guest.stdout
    pending = b""
    while select.select([guest.stdout], [], [], SILENCE_S)[0]:
        data = os.read(guest.stdout.fileno(), 65536)
        if not data:
            return
        *lines, pending = (pending + data).split(b"\n")
        yield from (line.decode(errors="replace").rstrip() for line in lines)
    yield f"the guest said nothing for {SILENCE_S} s"


def run_guest(args: argparse.Namespace, scratch: str, number: int, names: list[str]) -> bool:
    """Run some tests in one guest. Returns whether all passed."""
    job = args.modules / f"guest{number}.job"
    job.write_text("\n".join(names))
    command = [
        args.kernel / "linux", "mem=768M", "rootfstype=hostfs", "rootflags=/", "ro",
        f"init={HERE}/uml-init.sh", f"dtb={args.modules}/empty.dtb",
        f"uml_dir={scratch}", "con=null", "con0=null,fd:1", "loglevel=3",
        "time-travel=inf-cpu", "kunit.enable=1", "kunit.autorun=1", "log_buf_len=1M",
        f"MODULES={args.modules}", f"JOB={job}", f"DTBS={DTBS}",
        f"GUEST={Path(scratch).name}-{number}",
        *(f"{name}={os.environ[name]}" for name in SETTINGS if name in os.environ),
    ]
    waiting = names + [f"guest{number}.leaks"]
    passed = True
    said: list[str] = []

    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, start_new_session=True) as guest:
        for line in console(guest):
            verdict, _, name = line.partition(" ")
            if verdict == "#":
                say(line)
            elif verdict == "booted":
                said = []
            elif verdict in ("ok", "FAIL") and name in waiting:
                waiting.remove(name)
                passed &= verdict == "ok"
                details = [f"    {text}" for text in said] if verdict == "FAIL" else []
                say(line, *details)
                said = []
            else:
                said.append(line)
        os.killpg(guest.pid, signal.SIGKILL)

    if waiting:
        say(*(f"    {text}" for text in said[-100:]),
            *(f"FAIL {name} (the guest died first)" for name in waiting))
    return passed and not waiting


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kernel", type=Path, help="the UML build")
    parser.add_argument("modules", type=Path, help="the module build")
    parser.add_argument("patterns", nargs="*", metavar="PATTERN")
    args = parser.parse_args()

    names = subprocess.check_output([sys.executable, "-B", GUEST], text=True).split()
    names = [name for name in names
             if not args.patterns or any(pattern in name for pattern in args.patterns)]
    if not names:
        return 0

    subprocess.run(["dtc", "-q", "-o", args.modules / "empty.dtb"], check=True,
                   input=b"/dts-v1/; / { #address-cells = <1>; #size-cells = <0>; };")

    DTBS.mkdir(parents=True, exist_ok=True)
    guests = min(len(os.sched_getaffinity(0)), len(names), 8)
    # A guest that is killed leaves its socket and pid file behind.
    with (tempfile.TemporaryDirectory() as scratch,
          concurrent.futures.ThreadPoolExecutor(guests) as pool):
        results = [pool.submit(run_guest, args, scratch, n, names[n::guests])
                   for n in range(guests)]
    return 0 if all(result.result() for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())
