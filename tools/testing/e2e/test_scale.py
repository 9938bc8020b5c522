# SPDX-License-Identifier: GPL-2.0-only
"""brightness-scale, on every chip."""

import subprocess
import time

import chips
import dts
import kernel
from board import SETTLE_S, BoardTest, on_chips

SCALE = "brightness-scale = <255>;"


@on_chips()
class Scale(BoardTest):
    def test_255_is_full_from_scripts_and_triggers(self):
        top = self.chip.max_level
        self.boot("".join(dts.led(name, n) for n, name in
                          enumerate(("script", "rig", "oneshot", "transient"))), SCALE)
        self.assertEqual(self.led("script")["max_brightness"], "255")
        for name in "rig", "oneshot", "transient":
            self.led(name)["trigger"] = name
        self.led("transient")["state"] = 1
        self.led("transient")["duration"] = 1000
        self.led("oneshot")["delay_on"] = self.led("oneshot")["delay_off"] = 1000
        self.led("oneshot")["shot"] = self.led("transient")["activate"] = 1
        kernel.rig["trigger"] = 255
        self.light("script", 255)
        self.assertShows([top] * 4)
        kernel.rig["trigger"] = 0
        self.light("script", 51)
        time.sleep(1.2)
        self.assertShows([top / 5])

    def test_the_scale_ends_at_the_cap(self):
        capped = SCALE + "max-brightness = <100>;"
        self.boot(dts.multi("rgb", (0, 1, 2), capped)
                  + dts.led("on", 3, capped + 'linux,default-trigger = "default-on";'))
        self.assertEqual([self.led("rgb")[name] for name in ("max_brightness", "multi_intensity")],
                         ["255", "255 255 255"])
        self.light("rgb", 255, (255, 128, 0))
        self.assertShows({0: 100, 1: 100 * 128 / 255, 3: 100})
        self.write_frame([40, 250])
        self.assertShows({0: 40, 1: 100, 3: 100})

    def test_a_brightness_reads_back_and_is_never_dark(self):
        self.boot(dts.led("a", 0, "brightness-scale = <1000>; max-brightness = <100>;")
                  + dts.led("switch", 1, "brightness-scale = <1>;"), SCALE)
        self.light("switch", 255)
        for brightness, level in (1, 1), (333, 33), (334, 33), (5000, 100):
            self.light("a", brightness)
            self.assertShows([level, self.chip.max_level])
            self.assertEqual(int(self.led("a")["brightness"]), min(brightness, 1000))
        self.write_frame([25])
        self.assertEqual(self.led("a")["brightness"], "250")

    def test_a_long_ramp_of_the_pattern_trigger(self):
        self.boot(dts.led("a", 0, SCALE))
        self.led("a")["trigger"] = "pattern"
        self.led("a")["pattern"] = "0 120000 255 1000"
        # Without the scale, the trigger overflows after 33 s on a 16-bit LED.
        time.sleep(60)
        levels = [level for _, _, level, _ in self.history(0)]
        self.assertEqual(levels, sorted(levels))
        self.assertTrue(0.4 < levels[-1] / self.chip.max_level <= 0.5, levels[-1])


@on_chips([chips.Aw21036, chips.Asl5015s])
class HardwarePattern(BoardTest):
    def test_hw_pattern_has_the_same_range(self):
        self.boot(dts.led("a", 0, "brightness-scale = <1000>; max-brightness = <200>;"))
        self.led("a")["trigger"] = "pattern"
        with self.assertErrno("EINVAL"):
            self.led("a")["hw_pattern"] = "0 510 1001 510"
        self.led("a")["hw_pattern"] = "0 0 500 510 500 0 0 510"
        time.sleep(0.3)
        self.assertShows([100])


@on_chips([chips.Al5887I2c, chips.Al58263Gpio, chips.Asl5115s])
class Advice(BoardTest):
    def advice(self, props, count=2):
        subprocess.run(["busybox", "dmesg", "-c"], check=True, capture_output=True)
        self.boot("".join(dts.led(f"c{n}", n, props) for n in range(count)))
        time.sleep(SETTLE_S)
        log = subprocess.check_output(["busybox", "dmesg"], text=True)
        return [line for line in log.splitlines() if "set brightness-scale = <255>" in line]

    def test_probe_says_once_when_a_trigger_would_be_dim(self):
        trigger = 'linux,default-trigger = "rig";'
        self.assertEqual(len(self.advice(trigger)), self.chip.max_level > 255)
        for props in "", trigger + SCALE, trigger + "max-brightness = <255>;":
            self.assertEqual(self.advice(props), [])
