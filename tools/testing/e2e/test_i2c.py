# SPDX-License-Identifier: GPL-2.0-only
"""What every I2C chip must put up with."""

import subprocess
import time
from pathlib import Path

import chips
import dts
import kernel
from board import SETTLE_S, BoardTest, on_chips
from kernel import Files


def adapter():
    return next(Path("/sys/bus/i2c/devices").glob("i2c-*"))


def i2c_tool(name, *args):
    number = adapter().name.removeprefix("i2c-")
    force = [] if name == "i2cdetect" else ["-f"]
    return subprocess.check_output([name, "-y", *force, number, *args], text=True)


@on_chips([kind for kind in chips.ALL if kind.bus == "i2c" and kind is not chips.Example])
class I2c(BoardTest):
    def test_limited_adapters(self):
        for limits in ("ledarray,smbus-only;", "ledarray,smbus-only; ledarray,smbus-byte-only;",
                       "ledarray,max-write-len = <8>; ledarray,max-read-len = <2>;",
                       "ledarray,max-write-len = <2>;"):
            with self.subTest(limits):
                self.boot(bus=limits)
                self.write_frame(self.ramp())
                self.assertShows(self.ramp())
                self.inject("open 17 1")
                self.dev["diagnose"] = 1
                self.assertEqual(self.dev["open_channels"], "17")

    def test_absent_chip(self):
        self.boot(dts.rgb(1))
        self.unbind()
        self.inject("vin 0")
        with self.assertErrno("ENXIO", "ENODEV"):
            self.bind()
        self.assertEqual(len(kernel.log.claim("the chip does not answer")), 1)
        self.assertEqual(list(Path("/sys/class/leds").iterdir()), [])

    def test_new_device_with_no_firmware_node(self):
        self.boot(props='status = "disabled";', bound=None)
        name = self.chip.compatible.split(",")[1]
        Files(adapter())["new_device"] = f"{name} {self.chip.address:#x}"
        time.sleep(SETTLE_S)
        self.dev = Files(next(adapter().glob(f"*-{self.chip.address:04x}")))
        self.assertEqual(int(self.dev["channel_count"]), self.chip.channels)
        self.write_frame(self.ramp())
        self.assertShows(self.ramp())
        Files(adapter())["delete_device"] = f"{self.chip.address:#x}"
        self.assertResting()

    def test_i2cdetect_sees_the_address_taken(self):
        self.boot()
        row = next(line for line in i2c_tool("i2cdetect", "0x30", "0x37").splitlines()
                   if line.startswith("30:"))
        self.assertEqual(row.split()[1:], ["UU" if 0x30 + n == self.chip.address else "--"
                                           for n in range(8)])


@on_chips([chips.Al5887I2c, chips.Al58818I2c, chips.Aw21036])
class Combined(BoardTest):
    def test_a_limit_on_combined_reads(self):
        """As on the MT6577. Keeping a light reads it back."""
        self.boot(dts.rgb(self.chip.channels // 3, 'default-state = "keep";'),
                  bus="ledarray,max-combined-read-len = <31>;")
        with self.assertRaises(subprocess.CalledProcessError):
            i2c_tool("i2ctransfer", f"w1@{self.chip.address}", "0", "r32")
        self.assertEqual(len(kernel.log.claim("msg too long")), 1)
        self.unbind()
        self.chip.light_as_boot_loader(self.model, {self.chip.channels - 1: 100})
        self.bind()
        self.assertShows({self.chip.channels - 1: 100})

    def test_a_limit_below_every_burst(self):
        self.boot(dts.rgb(2, 'default-state = "keep";'),
                  bus="ledarray,max-combined-read-len = <2>;")
        self.inject("open 4 1")
        self.dev["diagnose"] = 1
        self.assertEqual(self.dev["open_channels"], "4")
