# SPDX-License-Identifier: GPL-2.0-only
"""Random operations on every chip, against a plain record of the last writes."""

import contextlib
import math
import time

import chips
import dts
import kernel
import seeds
from board import CHECK_S, RECOVERY_S, BoardTest, on_chips

# The channels of each colour, for every way that an LED can sit on a chip
LEDS = {"rgb": [[0], [1], [2]], "strip": [[3, 6], [4, 7], [5, 8]], "a": [[9]], "capped": [[11]]}
CAP = 90
PATTERNS = ("0 1040 255 1040", "255 130 255 0 0 260 0 0", "0 50 200 70 30 0", "0 525 255 0")
EPISODES, EPISODE = 10, 50
# In the long run, for each chip, shared among its buses or variants
OPERATIONS = 100000


class Walk:
    """A user and an unkind world. `levels` is what must show; None while a pattern decides."""

    def __init__(self, test, rng):
        self.test, self.rng, self.chip = test, rng, test.chip
        self.forget()

    def forget(self):
        self.levels = {channel: 0 for name in LEDS for channel in self.channels(name)}
        self.colors = {name: [self.cap(name)] * len(LEDS[name]) for name in LEDS}
        self.triggered = set()
        self.ua = self.test.full_ua if "current" in self.chip.features else None

    def channels(self, name):
        return [channel for color in LEDS[name] for channel in color]

    def cap(self, name):
        return CAP if name == "capped" else self.chip.max_level

    def name(self):
        return self.rng.choice(list(LEDS))

    def level(self):
        return self.rng.choice((0, self.chip.max_level, self.rng.randint(0, self.chip.max_level)))

    def unsure(self, name):
        self.levels.update(dict.fromkeys(self.channels(name)))

    def set(self, name, level):
        led = self.test.led(name)
        if name in self.triggered:
            led["trigger"] = "none"
            self.triggered.remove(name)
        led["brightness"] = level
        for color, intensity in zip(LEDS[name], self.colors[name]):
            self.levels.update(dict.fromkeys(
                color, min(level, self.cap(name)) * intensity / self.cap(name)))

    def brightness(self):
        self.set(self.name(), self.level())

    def color(self):
        name = self.rng.choice(("rgb", "strip"))
        self.colors[name] = [self.level() for _ in range(3)]
        self.test.led(name)["multi_intensity"] = " ".join(map(str, self.colors[name]))
        if name in self.triggered or self.test.dev["pattern_state"] != "stopped":
            self.unsure(name)
        else:
            self.set(name, int(self.test.led(name)["brightness"]))

    def frame(self):
        first = self.rng.randrange(12)
        levels = [self.level() for _ in range(self.rng.randint(1, 12 - first))]
        # A frame that the bus refuses is kept all the same.
        with contextlib.suppress(OSError):
            self.test.write_frame(levels, first)
        for name in LEDS:
            for channel in set(self.channels(name)) & set(range(first, first + len(levels))):
                self.levels[channel] = min(levels[channel - first], self.cap(name))
            if name in self.triggered:
                self.unsure(name)

    def trigger(self):
        name, trigger = self.name(), self.rng.choice(("timer", "heartbeat", "pattern"))
        led = self.test.led(name)
        led["trigger"] = trigger
        if trigger == "timer":
            led["delay_on"] = self.rng.choice((40, 100, 510))
        elif trigger == "pattern":
            # The chip may be unable, or busy.
            with contextlib.suppress(OSError):
                led["repeat"] = self.rng.choice((-1, 1, 2))
                led[self.rng.choice(("pattern", "hw_pattern"))] = self.rng.choice(PATTERNS)
        self.triggered.add(name)
        self.unsure(name)

    def pattern(self):
        dev = self.test.dev
        dev["pattern_stagger_ms"] = self.rng.choice((0, 0, 35, -200))
        dev["pattern_repeat"] = self.rng.choice((-1, 1))
        dev["pattern"] = self.rng.choice(PATTERNS)
        for name in LEDS:
            self.unsure(name)

    def current(self):
        if self.ua:
            self.test.dev["current_microamp"] = self.rng.randint(
                max(self.chip.lowest_ua, self.test.ceiling // 2), self.test.ceiling)
            self.ua = int(self.test.dev["current_microamp"])

    def fault(self):
        commands = ["brownout", "vin 0", "vin 3300", "vin 3300",
                    f"{self.rng.choice(('open', 'short'))} {self.rng.choice((0, 4, 9))} 1"]
        self.test.inject(self.rng.choice(commands))

    def temperature(self, degrees=None):
        """No die cools in an instant: an AL5887Q has its 33 us to flag the heat. The example
        driver knows nothing of heat."""
        if isinstance(self.chip, chips.Example):
            return
        self.test.inject("temperature 130")
        time.sleep(0.0001)
        degrees = degrees or self.rng.choice((25, self.rng.randint(100, 170)))
        self.test.inject(f"temperature {degrees}")

    def bus(self):
        commands = ["dead 1", "dead 0", "dead 0"] if "dead-bus" in self.chip.features else []
        if "bus-errors" in self.chip.features:
            number = self.rng.randint(1, 9)
            commands += [f"fail {number}", f"fail-late {number}", f"after {number} chip brownout"]
        if commands:
            self.test.bus["inject"] = self.rng.choice(commands)

    def diagnose(self):
        with contextlib.suppress(OSError):
            self.test.dev["diagnose"] = 1

    def wait(self):
        time.sleep(self.rng.choice((0.0002, 0.003, 0.02, 0.3, 2.5)) * self.rng.random())

    def suspend(self):
        kernel.suspend()

    def mend(self):
        self.temperature(25)
        self.test.inject("vin 3300",
                         *(f"{kind} {n} 0" for kind in ("open", "short") for n in (0, 4, 9)))
        commands = ["dead 0"] if "dead-bus" in self.chip.features else []
        for command in commands + ["fail 0", "after 0"] * ("bus-errors" in self.chip.features):
            self.test.bus["inject"] = command

    def rebind(self):
        self.test.unbind()
        self.mend()
        self.test.bind()
        self.test.full_ua = self.test.ceiling
        self.forget()

    def step(self):
        self.rng.choices(*zip(
            (self.brightness, 25), (self.color, 12), (self.frame, 15), (self.wait, 20),
            (self.trigger, 4), (self.pattern, 2), (self.current, 4), (self.fault, 6),
            (self.temperature, 2), (self.bus, 5), (self.diagnose, 2), (self.suspend, 1),
            (self.rebind, 0.4)))[0]()

    def settle(self):
        """End all that moves, without touching the LEDs whose levels are known."""
        for name in LEDS:
            if None in map(self.levels.get, self.channels(name)):
                self.set(name, self.level())
        self.mend()
        time.sleep(RECOVERY_S)
        if self.test.dev["short_channels"] or self.test.dev["open_channels"] \
                or self.chip.bus == "platform":
            self.test.dev["diagnose"] = 1
        self.test.full_ua = self.ua


@on_chips()
class Random(BoardTest):
    def assertSettled(self, walk):
        # Below one step, a level may round either way.
        shown = self.levels()
        self.assertShows({channel: level if level >= 1 or not level else min(shown[channel], 1.01)
                          for channel, level in walk.levels.items()})
        self.assertEqual(self.dev["pattern_state"], "stopped")
        self.assertNotIn("offline", self.faults())
        if walk.ua:
            self.assertLessEqual(self.state("peak_ua"), self.ceiling + 1)
            if "analog-colour" not in self.chip.features:
                self.assertLessEqual(self.currents(), {walk.ua, walk.ua + 1})

    def test_the_last_writes_show(self):
        ways = sum(kind.compatible == self.chip.compatible for kind in chips.ALL)
        limit = f"led-max-microamp = <{min(self.chip.steps)}>;" \
            if "current" in self.chip.features else ""
        operations = OPERATIONS / (20 if isinstance(self.chip, chips.Example) else ways)
        for rng in seeds.rounds(self, 1, math.ceil(operations / EPISODES / EPISODE)):
            self.boot(dts.multi("rgb", (0, 1, 2), limit) + dts.strip("strip", (1, 2))
                      + dts.led("a", 9) + dts.led("capped", 11, f"max-brightness = <{CAP}>;"))
            self.ceiling = getattr(self, "full_ua", None)
            walk = Walk(self, rng)
            with self.subTest(LEDARRAY_SEED=self.seed):
                for _ in range(EPISODES):
                    for _ in range(EPISODE):
                        walk.step()
                    walk.settle()
                    self.assertSettled(walk)
                time.sleep(CHECK_S)
                self.remove_board()
            self.excuse_offline()
