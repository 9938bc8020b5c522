# SPDX-License-Identifier: GPL-2.0-only
"""The guest kernel: its files, its log, its device tree and its sleep."""

import fcntl
import functools
import hashlib
import os
import re
import socket
import struct
import subprocess
from pathlib import Path

DEBUGFS = Path("/sys/kernel/debug")
MODULES = Path(os.environ.get("MODULES", "/nonexistent"))
# The host keeps this folder from run to run. The benchmark's guest has none.
BLOBS = Path("/dev/dtb")
VERSION = tuple(map(int, re.findall(r"\d+", os.uname().release)[:2]))


class Files:
    """A directory of sysfs or debugfs attributes, as a dictionary."""

    def __init__(self, path):
        self.path = Path(path)

    def __getitem__(self, name):
        return (self.path / name).read_text().strip()

    def __setitem__(self, name, value):
        fd = os.open(self.path / name, os.O_WRONLY)
        try:
            os.write(fd, value if isinstance(value, bytes) else str(value).encode())
        finally:
            os.close(fd)

    def __contains__(self, name):
        return (self.path / name).exists()

    def rows(self, name):
        return [line.split() for line in self[name].splitlines()]

    def table(self, name):
        return {key: int(value) if value.isdigit() else value for key, value in self.rows(name)}


class Log:
    """Kernel messages of warning level and worse, which a test must claim or fail."""

    def __init__(self):
        self.fd = None
        self.lines = []

    def read(self):
        if self.fd is None:
            self.fd = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
        while True:
            try:
                record = os.read(self.fd, 8192).decode(errors="replace")
            except BlockingIOError:
                return
            header, _, text = record.splitlines()[0].partition(";")
            if int(header.split(",")[0]) & 7 <= 4:
                self.lines.append(text)

    def claim(self, pattern):
        """Take the lines that match out of the complaints, and return them."""
        self.read()
        claimed = [line for line in self.lines if re.search(pattern, line)]
        self.lines = [line for line in self.lines if line not in claimed]
        return claimed

    def complaints(self):
        return [f"kernel: {line}" for line in self.claim("")]


log = Log()
rig = Files(DEBUGFS / "ledarray-rig")


def insmod(path):
    subprocess.run(["insmod", path], check=True)
    # 6.1's UML, with KASAN, does not tell kmemleak of a module's memory.
    if log.claim("^kmemleak: .* unknown object"):
        log.claim("^(CPU: .* Comm: insmod|Stack:|Call Trace:| |$)")


def load_modules():
    """All but the KUnit suites, which run as they are loaded."""
    for module in (MODULES / "modules.order").read_text().split():
        if "kunit" not in module:
            insmod((MODULES / module).with_suffix(".ko"))


@functools.cache
def compiled(source):
    """Starting dtc costs a guest more than all the rest of a board, so keep what it makes."""
    path = BLOBS / hashlib.sha256(source.encode()).hexdigest()
    try:
        return path.read_bytes()
    except FileNotFoundError:
        blob = subprocess.check_output(["dtc", "-q", "-O", "dtb"], input=source.encode())

    # Other guests share the folder, and must never see half of a file.
    if BLOBS.exists():
        draft = path.with_suffix("." + os.environ["GUEST"])
        draft.write_bytes(blob)
        draft.rename(path)
    return blob


def overlay(nodes):
    """Put these nodes at the root of the device tree, in place of the last ones."""
    if nodes is None:
        # Linux 7.3 leaks a GPIO's label if the controller goes before the GPIO's user.
        # An I2C adapter cannot go at all while a mux is on it.
        for name in "i2c-mux-gpio", "i2c-gpio", "spi_gpio", "reg-fixed-voltage":
            driver = Files(f"/sys/bus/platform/drivers/{name}")
            for device in driver.path.glob("*/of_node"):
                driver["unbind"] = device.parent.name
    rig["overlay"] = b"-" if nodes is None else compiled(
        f"/dts-v1/; /plugin/; &{{/}} {{ {nodes} }};")


def suspend():
    """Suspend all devices for five seconds, and resume them."""
    power = Files("/sys/power")
    power["pm_test"] = "devices"
    power["state"] = "freeze"


def set_link(name, up):
    """As `ip link set NAME up`, without the cost of starting a program."""
    siocsifflags, iff_up, iff_noarp = 0x8914, 0x1, 0x80
    with socket.socket() as handle:
        fcntl.ioctl(handle, siocsifflags,
                    struct.pack("16sH22x", name.encode(), iff_noarp | up * iff_up))
