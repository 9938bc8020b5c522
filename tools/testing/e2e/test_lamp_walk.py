# SPDX-License-Identifier: GPL-2.0-only
"""Seeded walks over ASL5xxx lamps of every shape, with lamp_rules.py watching all the way."""

import contextlib
import os
import time

import chips
import dts
import kernel
import seeds
from board import RECOVERY_S, words
from kernel import Files
from lamp_rules import DARK, Rules
from test_asl5xxx import LampTest

# Every chip has these LEDs, and its MTP lights only LIMP_LIT in limp home.
LEDS = {"a": [0], "capped": [8], "rest": [1, 2, 3, 4, 5, 6, 7, 9, 10, 11]}
CAP, LIMP_LIT, TEST_DUTY = 20, (0, 3, 6, 9), 128
EPISODES, EPISODE = 5, 100
# In the long run: 100,000 operations
ROUNDS = 200
# How each trouble is caused and mended
CHIP_TROUBLES = {"mute": ("mute 1", "mute 0"), "deaf": ("deaf 1", "deaf 0"),
                 "pok": ("pok 0", "pok 1"), "vin": ("vin 0", "vin 5000"),
                 "undervoltage": ("undervoltage 1", "undervoltage 0")}


class RulesTest(LampTest):
    def watch(self, parts, supply=True, bitrate=500000, timeout=576700, buffers=1, latency=0,
              queue=10):
        """Boot a lamp, and return the Rules that watch it."""
        leds = {address: "".join(
            dts.led(f"{name}{address}", channels,
                    (f"max-brightness = <{CAP}>;" + "nxp,curve = <1>;" * part.startswith("asl50"))
                    * (name == "capped"))
            for name, channels in LEDS.items()) for address, part in parts.items()}
        self.chip = chips.Asl5115s(parts, up=False, led_supply=supply)
        self.boot(leds, f"nxp,limp-home-timeout-us = <{timeout}>;",
                  bus=f"ledarray,bitrate = <{bitrate}>; ledarray,tx-buffers = <{buffers}>;")
        self.inject(*(f"mtp-poke {address} {0x58 + block:x} {block << 8 | 0xd037:x}"
                      for address in parts for block in range(4)), "brownout")
        self.bus["inject"] = f"latency {latency}"
        Files("/sys/class/net/can0")["tx_queue_len"] = queue
        self.model["history"] = self.model["modes"] = 0

        self.rules = Rules(self.model, parts, {8: CAP}, {8}, LIMP_LIT, tight=timeout <= 36000)
        with self.trouble("down"):
            kernel.set_link("can0", True)
            time.sleep(0.5)
        self.addCleanup(kernel.log.claim, "is too slow for nxp,limp-home-timeout-us")
        self.addCleanup(self.excuse_offline)

    @contextlib.contextmanager
    def trouble(self, kind, address=None):
        self.rules.trouble(kind, True, address)
        yield
        self.rules.trouble(kind, False, address)

    def top(self, channel):
        return 255 if self.rules.chips[channel // 12].smart else 4095

    def cap(self, channel):
        return min(self.top(channel), self.rules.outputs[channel].cap)

    def show(self, levels, first=0):
        """Write a frame, on each chip's own scale. A frame that the bus refuses is kept."""
        known = {channel: level for channel, level in enumerate(levels, first)
                 if channel in self.rules.outputs}
        wants = {channel: (((min(level, self.cap(channel)),) * 2,), False)
                 for channel, level in known.items()}
        self.rules.want(wants)
        frame = words([round(known[channel] * 65535 / self.top(channel)) if channel in known else 0
                       for channel in range(first, first + len(levels))])
        with contextlib.suppress(OSError), open(self.frame_path(), "wb", buffering=0) as file:
            os.pwrite(file.fileno(), frame, 2 * first)
        return wants


class Walk:
    """A user and an unkind world."""

    def __init__(self, test, rng):
        self.test, self.rng, self.rules = test, rng, test.rules
        self.addresses = list(self.rules.chips)
        self.wants = dict.fromkeys(self.rules.outputs, (DARK, False))
        self.moving, self.mends, self.last_frame = [], {}, []
        self.lost_at, self.done = 0, []

    def pick(self, names=tuple(LEDS)):
        return self.rng.choice(names), self.rng.choice(self.addresses)

    def want(self, led, low, high, moves=False):
        wants = {12 * led[1] + n: (((low, high),), moves) for n in LEDS[led[0]]}
        self.wants.update(wants)
        self.rules.want(wants)
        return self.test.led(f"{led[0]}{led[1]}")

    def cap(self, led):
        return self.test.cap(12 * led[1] + LEDS[led[0]][0])

    def stop(self, *leds):
        for led in set(leds) & set(self.moving):
            self.moving.remove(led)
            self.want(led, 0, 0)["trigger"] = "none"

    def brightness(self):
        led = self.pick()
        level = self.rng.choice((0, 1, self.cap(led), self.rng.randint(0, self.cap(led))))
        self.stop(led)
        self.want(led, level, level)["brightness"] = level

    def show(self, levels, first=0):
        self.stop(*(led for led in self.moving
                    if any(0 <= 12 * led[1] + n - first < len(levels) for n in LEDS[led[0]])))
        self.wants.update(self.test.show(levels, first))

    def levels(self, first, count):
        kind = self.rng.randrange(3)
        return [0 if channel not in self.wants else
                self.test.top(channel) if kind == 0 else
                self.rng.randint(0, self.test.top(channel)) * (kind == 1 or channel % 2)
                for channel in range(first, first + count)]

    def part_frame(self):
        first = self.rng.randrange(self.test.chip.channels)
        count = self.rng.randint(1, min(30, self.test.chip.channels - first))
        self.show(self.levels(first, count), first)

    def frame(self):
        if not self.last_frame or self.rng.random() < 0.7:
            self.last_frame = self.levels(0, self.test.chip.channels)
        self.show(self.last_frame)

    def blackout(self):
        self.show([0] * self.test.chip.channels)

    def animate(self):
        led = self.pick(("a", "capped"))
        self.stop(led, *self.moving[:-1])
        self.moving.append(led)
        top = self.cap(led)
        low = self.rng.choice((0, 5))
        # The time of a ramp at 4 positions in each period
        ms = round((top - low + 3) // 4 * 4.1)
        ramps = self.rules.chips[led[1]].smart and self.rng.random() < 0.5
        files = self.want(led, low if ramps else top, top, moves=True)
        files["trigger"] = "pattern"
        files["hw_pattern" if self.rules.chips[led[1]].smart else "pattern"] = (
            f"{low} {ms} {top} 300 {top} {ms} {low} 300" if ramps
            else f"{top} 400 {top} 0 0 400 0 0")

    def diagnose(self):
        self.rules.want({
            channel: (ranges + ((self.test.cap(channel) if self.rules.chips[channel // 12].smart
                                 else min(TEST_DUTY, self.test.cap(channel)),) * 2,), moves)
            for channel, (ranges, moves) in self.wants.items()})
        with contextlib.suppress(OSError):
            self.test.dev["diagnose"] = 1
        self.rules.want(dict(self.wants))

    def toggle(self, kind, address, cause, mend):
        if (kind, address) in self.mends:
            self.mend_one((kind, address))
        else:
            self.rules.trouble(kind, True, address)
            self.mends[kind, address] = mend
            cause()

    def mend_one(self, key=None):
        if self.mends:
            key = key or self.rng.choice(list(self.mends))
            self.mends.pop(key)()
            self.rules.trouble(key[0], False, key[1])

    def mend(self):
        while self.mends:
            self.mend_one()

    def chip_trouble(self):
        """To one chip or, now and then, to all, which leaves nobody to acknowledge."""
        kind = self.rng.choice(list(CHIP_TROUBLES))
        for address in self.addresses if self.rng.random() < 0.2 else [self.pick()[1]]:
            self.toggle(kind, address, *(lambda text=f"{text} {address}": self.test.inject(text)
                                         for text in CHIP_TROUBLES[kind]))

    def bus_trouble(self):
        def inject(command):
            return lambda: self.test.bus.__setitem__("inject", command)

        def restart():
            kernel.set_link("can0", False)
            kernel.set_link("can0", True)

        kind = self.rng.choice(("dead", "dead", "stall", "bus-off"))
        if kind == "bus-off":
            self.toggle(kind, None, inject(kind), restart)
        else:
            self.toggle(kind, None, inject(f"{kind} 1"), inject(f"{kind} 0"))

    def ambush(self):
        """Lose a frame, reset a chip or cut the lamp's power, in the middle of an update."""
        kind, address = self.rng.choice(("lose", "lose", "brownout", "vin")), self.pick()[1]
        if any(key[1] is None or key[0] in ("vin", "deaf", "undervoltage") for key in self.mends):
            return
        # One frame at a time: the rules do not hold if a frame and its repeats are all lost.
        if kind == "lose" and time.monotonic() < self.lost_at + 1.2:
            return
        count = self.rng.randint(1, self.rng.choice((3, 5 * len(self.addresses))))
        with self.test.trouble(kind, address if kind == "brownout" else None):
            self.test.bus["inject"] = {"lose": f"lose {count}", "vin": f"after {count} chip vin 0",
                                       "brownout": f"after {count} chip brownout {address}"}[kind]
            self.rng.choice((self.frame, self.blackout, self.brightness, self.part_frame))()
            while self.test.bus.table("stats")["pending"]:
                time.sleep(0.05)
            self.lost_at = time.monotonic()
            if kind == "vin":
                time.sleep(self.rng.choice((0.01, 0.01, 0.3, 4)))
                self.test.inject("vin 5000")

    def single_out(self):
        """Each of these gives every chip a refresh of its own. No LED is binned."""
        chip = self.test.child(self.pick()[1])
        with contextlib.suppress(OSError):
            if self.rng.random() < 0.5:
                chip["bypass_binning"] = self.rng.choice((0, 0, 1))
            else:
                chip["mtp_key"] = 0
                with open(next(chip.path.glob("*/nvmem")), "rb", buffering=0) as file:
                    os.pread(file.fileno(), 8, 0xc4)

    def wait(self):
        longest = self.rng.choices((0.001, 0.02, 0.3, 5), (4, 6, 3, 1))[0]
        time.sleep(longest * self.rng.random())

    def silence(self):
        with self.test.trouble("silence"):
            self.test.dev["limp_home_after_ms"] = 100
            time.sleep(self.rng.uniform(0.1, 1.5))
            self.test.dev["limp_home_after_ms"] = 0
            time.sleep(0.1)

    def leave(self):
        """Suspend and resume, or unbind and bind."""
        with self.test.trouble("away"):
            if self.rng.random() < 0.7:
                kernel.suspend()
            else:
                self.stop(*self.moving)
                self.show([0] * self.test.chip.channels)
                self.test.unbind()
                time.sleep(1)
                self.test.bind()
            self.mend()
        # The LED supply rightly stays off until a check finds every chip well, so let one run.
        time.sleep(1.3)

    def step(self):
        action = self.rng.choices(*zip(
            (self.brightness, 25), (self.part_frame, 12), (self.frame, 4), (self.blackout, 4),
            (self.animate, 2), (self.wait, 25), (self.chip_trouble, 5), (self.bus_trouble, 2),
            (self.mend_one, 9), (self.ambush, 6), (self.diagnose, 0.5), (self.silence, 0.5),
            (self.single_out, 2), (self.leave, 0.4)))[0]
        self.done.append((time.monotonic(), action.__name__))
        action()


class Walks(RulesTest):
    def judge_and_explain(self, walk):
        """A failure shows what was done, and what crossed the wire, just before it."""
        try:
            self.rules.judge()
        except AssertionError as error:
            frames = [f"{int(ns) / 1e9:.6f} {frame}" for ns, frame in self.bus.rows("log")
                      if int(ns) / 1e9 <= self.rules.now and frame != "15540440#"]
            done = [f"{when:.6f} {name}" for when, name in walk.done if when <= self.rules.now]
            self.fail("\n".join([str(error), *done[-20:], *frames[-30:]]))

    def walk(self, kinds, first):
        """Three tests share the seeds, so that they can run side by side."""
        for rng in seeds.rounds(self, 1, ROUNDS // 3 + 1):
            rng.seed(3 * self.seed + first)
            count = rng.choice((1, 1, 2, 2, 3, 3, 3, 4, 5, 8, 8, 32 if seeds.LONG else 6))
            frames = rng.choice("ssf")
            parts = {address: rng.choice(kinds) + frames
                     for address in sorted(rng.sample(range(min(32, count + 2)), count))}
            latency = rng.choice((0, 0, 125, 1000))
            board = {"supply": rng.random() < 0.7, "queue": rng.choice((10, 32767)),
                     "bitrate": rng.choice((125000, 250000, 500000, 1000000)),
                     "timeout": rng.choice((4500, 18000, 72100, 72100) + (576700,) * 12),
                     "buffers": 10 if latency > 500 else rng.choice((1, 3)), "latency": latency}
            with self.subTest(LEDARRAY_SEED=self.seed, parts=parts, **board):
                self.watch(parts, **board)
                walk = Walk(self, rng)
                for _ in range(EPISODES):
                    for _ in range(EPISODE):
                        walk.step()
                    walk.mend()
                    time.sleep(RECOVERY_S + 0.1)
                    self.judge_and_explain(walk)
                self.remove_board()

    def test_direct(self):
        self.walk(["asl5115"], 0)

    def test_smart(self):
        self.walk(["asl5015"], 1)

    def test_mixed(self):
        self.walk(["asl5108", "asl5008"], 2)
