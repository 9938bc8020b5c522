# SPDX-License-Identifier: GPL-2.0-only
"""
Playing on the chip is invisible: one random script gives the same light with offload on and off.

The scripts use only times that the chip has, so that rounding explains no difference. Those
that it rounds are in the chip's own tests.
"""

import bisect
import time

import chips
import dts
import kernel
import seeds
from board import BoardTest

OPERATIONS = 40
# A level may be this early or late: a step of the driver, a PWM period or two, and the bus
SLACK_S = 0.03
# And this far off, out of 255: a ramp that is stopped may have gone on for as long
SLACK_LEVELS = 9


class Light:
    """Each channel's level over time, in seconds from the start of the script."""

    def __init__(self):
        self.times, self.levels = {}, {}

    def add(self, history, start):
        for when, channel, level, _ in history:
            self.times.setdefault(channel, [0]).append(when - start)
            self.levels.setdefault(channel, [0]).append(level)

    def around(self, channel, when, slack):
        """The least and the most that a channel showed at about this time."""
        times, levels = self.times.get(channel, [0]), self.levels.get(channel, [0])
        shown = levels[bisect.bisect(times, max(when - slack, 0)) - 1:
                       bisect.bisect(times, when + slack)]
        return min(shown), max(shown)

    def departures(self, other):
        """Where this shows a level that the other has nowhere near."""
        for channel, times in self.times.items():
            for begin, end, level in zip(times, times[1:] + [times[-1] + 5], self.levels[channel]):
                # Between two register writes, a level is seen for too short a time to matter.
                for tick in range(int((end - begin + 0.017) / 0.02)):
                    low, high = other.around(channel, begin + 0.02 * tick, SLACK_S)
                    if not low - SLACK_LEVELS <= level <= high + SLACK_LEVELS:
                        yield round(begin + 0.02 * tick, 3), channel, round(level), round(high)


class Offload(BoardTest):
    def operation(self, rng):
        """Some writes, as (file, value) pairs."""
        name = rng.choice(list(self.leds))
        led = f"/sys/class/leds/{name}"
        level = rng.choice((0, 255, rng.randint(1, 255)))
        on, off = rng.choice(self.blinks)
        first = rng.randrange(12)
        color = " ".join(str(rng.choice((0, 128, 255))) for _ in range(3))
        return rng.choices(*zip(
            ([(f"{led}/brightness", level)], 4),
            ([(f"{led}/multi_intensity", color)], 3 * self.leds[name].startswith("multi")),
            ([(f"{led}/trigger", "timer"), (f"{led}/delay_on", on), (f"{led}/delay_off", off)], 5),
            ([(f"{led}/trigger", "none")], 1),
            ([(f"{led}/trigger", "pattern"), (f"{led}/repeat", rng.choice((-1, 1, 2))),
              (f"{led}/hw_pattern", self.patterns[0])], 1),
            ([("frame", (first, [rng.randint(0, 255) for _ in range(min(3, 12 - first))]))], 2),
            ([("pattern", "\n"), ("pattern_channels", rng.choice(self.members)),
              ("pattern_stagger_ms", rng.choice(self.staggers)),
              ("pattern_repeat", rng.choice((-1, -1, 1, 3))),
              ("pattern", rng.choice(self.patterns))], 5),
            ([("pattern", "\n")], 2),
            ([("suspend", None)], 0.5)))[0]

    def perform(self, path, value):
        if path == "frame":
            self.write_frame(value[1], value[0])
        elif path == "suspend":
            # How long the kernel takes to suspend and to resume differs from run to run.
            before = time.monotonic() - self.start
            kernel.suspend()
            after = time.monotonic() - self.start
            self.unsure += [(before, before + 0.2), (after - 0.1, after)]
        elif path.endswith("hw_pattern") and value:
            try:
                self.dev[path] = value
            except OSError as error:
                return error.errno
        else:
            self.dev[path] = value

    def run_script(self, script, offload):
        self.boot("".join(self.leds.values()))
        self.dev["offload"] = offload
        # Blinks start on a grid of 10 ms, and the kernel's timers on one of theirs.
        start = self.start = time.monotonic() // 1 + 2.001
        light, results, on_chip = Light(), [], 0
        for when, writes in script:
            time.sleep(start + when - time.monotonic())
            results += [self.perform(*write) for write in writes]
            on_chip += self.dev["pattern_state"] == "chip"
            light.add(self.history(), start)
            self.model["history"] = 0
        return light, results, on_chip

    def compare(self):
        on_chip = 0
        for rng in seeds.rounds(self, 3, 25):
            script, when, self.unsure = [], 0, []
            for _ in range(OPERATIONS):
                script.append((when, self.operation(rng)))
                when += 6 * (script[-1][1][0][0] == "suspend") + self.pause(rng)
            script.append((when, [("pattern", "\n")] + [
                (f"/sys/class/leds/{name}/brightness", 0) for name in self.leds]))
            script.append((when + 1, []))

            (chip, *said), (driver, *too) = (self.run_script(script, n) for n in (1, 0))
            on_chip += said[1]
            with self.subTest(LEDARRAY_SEED=self.seed):
                self.assertEqual((said[0], 0), tuple(too))
                wrong = sorted(found for found in [*chip.departures(driver),
                                                   *driver.departures(chip)]
                               if not any(a <= found[0] <= b for a, b in self.unsure))
                self.assertEqual(wrong[:5], [], "(time, channel, one, other) after\n" + "\n".join(
                    f"{when:.3f} {writes}" for when, writes in script
                    if wrong and when <= wrong[0][0]))
        self.assertGreater(on_chip, 0)

    def pause(self, rng):
        return round(rng.choice((0.1, 0.5, 3)) * (0.5 + rng.random()), 2)


class Aw21036(Offload):
    chip = chips.Aw21036()
    leds = {"rgb": dts.multi("rgb", (0, 1, 2)), "strip": dts.strip("strip", (1, 2)),
            "capped": dts.led("capped", 9, "max-brightness = <100>; brightness-scale = <255>;"),
            "left": dts.led("left", 12), "right": dts.led("right", 13)}
    blinks = (510, 510), (260, 1040), (260, 1040), (300, 700)
    patterns = ("0 1040 255 260 255 1040 0 130", "255 130 255 0 0 380 0 0",
                "200 1040 50 40 50 1040 200 510", "0 900 255 900")
    members = "0-11", "0-11", "3-9", "0", "0-35"
    staggers = 0, 0, 0, 120

    def test_the_same_light(self):
        self.compare()


class Smart(Offload):
    chip = chips.Asl5015s()
    leds = {"a": dts.led("a", 0), "b": dts.led("b", 1), "pair": dts.led("pair", (2, 3)),
            "rgb": dts.multi("rgb", (6, 7, 8))}
    blinks = (500, 500), (300, 700)
    patterns = ("0 1045 255 300 255 1045 0 100", "255 400 255 0 0 400 0 0", "0 1045 255 0",
                "40 2000 40 0 200 150 200 0 90 300 90 0", "0 700 255 700")
    members = "0-3", "0-3", "1-2", "0-11"
    staggers = 0, 0, 120, -700, 1500

    def test_the_same_light(self):
        self.compare()
