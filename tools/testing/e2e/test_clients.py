# SPDX-License-Identifier: GPL-2.0-only
"""Programs that know nothing of these drivers, and the example udev rule."""

import grp
import os
import shutil
import stat
import subprocess
import tempfile
import time
from pathlib import Path

import chips
import dts
from board import CHECK_S, SETTLE_S, BoardTest, on_chips

RULES = Path(__file__).parents[2] / "packaging/60-ledarray.rules"


@on_chips([chips.Al5887I2c, chips.Al58263Gpio])
class Clients(BoardTest):
    def brightnessctl(self, *args):
        output = subprocess.check_output(["brightnessctl", "-m", "-c", "leds", *args], text=True)
        time.sleep(SETTLE_S)
        return output.splitlines()

    def hide(self, directory):
        """Put an empty directory over one of the host's, which are read-only."""
        subprocess.run(["busybox", "mount", "-t", "tmpfs", "tmpfs", directory], check=True)
        self.addCleanup(subprocess.run, ["busybox", "umount", "-l", directory], check=True)

    def test_brightnessctl(self):
        top = self.chip.max_level
        self.boot(dts.rgb(1) + dts.led("lamp", 5))
        self.assertCountEqual(self.brightnessctl("--list"),
                              [f"{name},leds,0,0%,{top}" for name in ("rgb0", "lamp")])

        self.brightnessctl("-d", "lamp", "set", "100%")
        self.brightnessctl("-d", "rgb0", "set", "40")
        self.brightnessctl("-d", "rgb0", "set", "+10")
        self.assertShows({0: 50, 1: 50, 2: 50, 5: top})

    def test_udevadm_monitor(self):
        self.boot(dts.rgb(1))
        with tempfile.TemporaryFile("w+") as log:
            with subprocess.Popen(["udevadm", "monitor", "--kernel", "--property"],
                                  stdout=log) as monitor:
                time.sleep(CHECK_S)
                self.inject("open 1 1")
                self.dev["diagnose"] = 1
                time.sleep(CHECK_S)
                monitor.terminate()
            log.seek(0)
            events = [set(event.splitlines()) for event in log.read().split("\n\n")]

        path = str(self.dev.path.resolve()).removeprefix("/sys")
        wanted = {"ACTION=change", f"DEVPATH={path}", "FAULTS=open"}
        self.assertEqual(sum(wanted <= event for event in events), 1, events)

    def test_udev_rule(self):
        self.boot()
        for directory in "/run", "/lib/udev/rules.d", "/etc/udev/rules.d":
            self.hide(directory)
        shutil.copy(RULES, "/etc/udev/rules.d")
        self.addCleanup(shutil.rmtree, "/dev/ledarray", ignore_errors=True)
        frame = self.frame_path()
        self.assertEqual(stat.S_IMODE(frame.stat().st_mode), 0o600)

        # Despite its name, this sets permissions and makes links as udevd would.
        subprocess.run(["udevadm", "test", f"/sys/class/misc/{frame.name}"], check=True,
                       capture_output=True)

        self.assertEqual(stat.S_IMODE(frame.stat().st_mode), 0o660)
        self.assertEqual(frame.stat().st_gid, grp.getgrnam("video").gr_gid)
        self.assertTrue(os.path.samefile(f"/dev/ledarray/{self.dev.path.name}", frame))
