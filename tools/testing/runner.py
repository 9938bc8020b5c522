#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Run the checks and tests whose names contain a PATTERN, one on each core, and count them.

Start it through run.sh, release/run.sh or coverage.sh, which install what it needs.
"""

import argparse
import os
import select
import signal
import subprocess
import sys
import tempfile
import threading
import time
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Iterator

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / "build"
KERNEL = os.environ.get("KERNEL") or "6.12"
SUFFIX = "" if KERNEL == "6.12" else f"-{KERNEL}"
CORES = len(os.sched_getaffinity(0))
# A guest's time is simulated, so only the host can tell that it hangs.
SILENCE_S = int(os.environ.get("LEDARRAY_SILENCE_S", "240"))
# These run QEMU on two CPUs in real time, so they come last, with nothing beside them.
ALONE = ("check.races", "suite.newest", "suite.newest-demo")
# The longest tests start first, so that all guests finish together.
LONGEST = ("lamp_walk.", "random.", "offload.", "hostile.", "memory.", "scale.", "tool")

# The commands of some checks, by name, which run one after another
Series = dict[str, list[str]]

# Every check and test that is to run, and whether it has passed. No report counts as a failure.
tally: dict[str, bool] = {}
results: list[str] = []
guest_pids: set[int] = set()
printing = threading.Lock()


def report(name: str, passed: bool, start: float, where: str, log: list[str]) -> None:
    line = f"{'ok' if passed else 'FAIL'} {name}"
    with printing:
        print(line, *(f"    {text}" for text in log if not passed), sep="\n", flush=True)
    results.append(f"{time.monotonic() - start:8.2f} {where} {line}\n")
    tally[name] = passed


def run_checks(series: Series) -> None:
    for name, command in series.items():
        start, log = time.monotonic(), BUILD / "logs" / name
        with log.open("w") as file:
            status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file)
        lines = log.read_text(errors="replace").splitlines()
        report(name, status == 0, start, "host", [*lines[-200:], f"(status {status}; see {log})"])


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


def run_guest(title: str, queue: Path) -> None:
    """Boot a guest, which takes tests from the queue until none is left. See e2e/guest.py."""
    # If it dies outside a test, that counts against its last step, the search for leaks.
    name = leaks = f"{title}.leaks"
    tally[leaks], start = False, time.monotonic()
    said: list[str] = []
    command = [str(HERE / "uml.sh"), os.environ["LEDARRAY_UML"], os.environ["LEDARRAY_MODULES"],
               str(queue.parent / title), "guest.py", f"QUEUE={queue}", f"LEAKS={leaks}"]

    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, start_new_session=True) as guest:
        guest_pids.add(guest.pid)
        for line in console(guest):
            word, _, rest = line.partition(" ")
            if word == "#":
                with printing:
                    print(line, flush=True)
            elif word == "start" and rest in tally:
                name, start, said = rest, time.monotonic(), []
            elif word in ("ok", "FAIL") and rest == name:
                report(name, word == "ok", start, title, said)
                name, said = "" if name == leaks else leaks, []
            else:
                said.append(line)
        guest_pids.remove(guest.pid)
        os.killpg(guest.pid, signal.SIGKILL)

    if name:
        report(name, False, start, title, [*said[-100:], "(the guest died)"])


def run_guests(number: int, queue: Path) -> None:
    """A guest that dies is replaced, but only twice."""
    for life in "", "b", "c":
        if any(queue.iterdir()):
            run_guest(f"guest{number}{life}", queue)


def run(checks: list[Series], tests: list[str]) -> None:
    """Each core takes the next series of checks and, when none is left, runs a guest."""
    last = [series for series in checks if series.keys() & ALONE]
    tests.sort(key=lambda name: [not name.startswith(prefix) for prefix in LONGEST])

    with tempfile.TemporaryDirectory() as scratch, ThreadPool(CORES) as pool:
        queue = Path(scratch, "queue")
        queue.mkdir()
        for place, name in enumerate(tests):
            (queue / f"{place:05}-{name}").touch()

        for series in checks:
            if series not in last:
                pool.apply_async(run_checks, (series,), error_callback=print)
        for number in range(min(CORES, len(tests), 8)):
            pool.apply_async(run_guests, (number, queue), error_callback=print)
        pool.close()
        try:
            pool.join()
        finally:
            # Ctrl-C does not reach the guests, which have sessions of their own.
            for pid in list(guest_pids):
                os.killpg(pid, signal.SIGKILL)

    for series in last:
        run_checks(series)


def listed(*command: str | Path) -> list[str]:
    return subprocess.check_output(command, text=True).splitlines()


def usual_checks() -> list[Series]:
    checks = {f"check.{path.stem}": [str(path)] for path in sorted(HERE.glob("checks/*.sh"))}
    checks |= {f"lint.{name}": [str(HERE / "lint.sh"), name] for name in listed(HERE / "lint.sh")}
    # The other checks do not depend on the kernel, so they run only with the default one.
    others = {"6.1": ["lint.compiler"], "newest": ["lint.compiler", "check.races"]}
    return [{name: checks[name]} for name in others.get(KERNEL, checks)]


def release_checks() -> list[Series]:
    scripts = [HERE / f"release/{name}.sh" for name in ("dkms", "export", "suite", "matrix")]
    return [{f"{script.stem}.{case}": [str(script), case] for case in line.split()}
            for script in scripts for line in listed(script)]


def build_modules(checks: list[Series], needed: bool) -> Path:
    """lint.compiler builds the modules too. If it is asked for and passes, use its build."""
    for series in checks:
        if "lint.compiler" in series:
            run_checks({"lint.compiler": series.pop("lint.compiler")})
            if tally["lint.compiler"]:
                return BUILD / f"lint-{KERNEL}"

    modules = BUILD / f"uml{SUFFIX}"
    script = '. "$0"; build_modules "$1" "$LEDARRAY_UML" ARCH=um "${TEST_MODULES[@]}"'
    if needed and subprocess.call(["bash", "-ec", script, HERE / "lib.sh", modules]):
        sys.exit("error: the modules did not build")
    return modules


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", action="store_true", help="run the release checks instead")
    parser.add_argument("--modules", help="run only the guests' tests, with this module build")
    parser.add_argument("patterns", nargs="*", metavar="PATTERN")
    args = parser.parse_args()

    def wanted(name: str) -> bool:
        return any(pattern in name for pattern in args.patterns or [""])

    checks = release_checks() if args.release else [] if args.modules else usual_checks()
    checks = [{name: series[name] for name in filter(wanted, series)} for series in checks]
    tests = [] if args.release else listed(sys.executable, "-B", HERE / "e2e/guest.py")
    tests = list(filter(wanted, tests))
    tally.update(dict.fromkeys([name for series in checks for name in series] + tests, False))
    if not tally:
        sys.exit("error: no test has such a name")

    (BUILD / "logs").mkdir(parents=True, exist_ok=True)
    os.environ["LEDARRAY_MODULES"] = args.modules or str(
        build_modules(checks, bool(tests) or "check.layers" in tally))
    run(checks, tests)
    (BUILD / f"results{'-release' if args.release else SUFFIX}").write_text("".join(results))

    failed = [f"FAIL {name}" for name, passed in tally.items() if not passed]
    print("", *failed, f"{len(tally) - len(failed)} passed, {len(failed)} failed", sep="\n")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
