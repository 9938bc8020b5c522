# SPDX-License-Identifier: GPL-2.0-only
"""Inside the guest, count what each piece of work costs on the wire.

Prints "row JSON" for each figure, and "done" if every check held.
"""

import collections
import json
import os
import sys
import time

import bench_minimum as minimum
import chips
import dts
import kernel
from board import CHECK_S, EMULATOR, SETTLE_S, BoardTest
from kernel import Files
from lanes import Al58263Lanes, LanesBoard
from seeds import noise

WINDOW_S = 10
BREATH = "0 1040 255 260 255 510 0 770"
LEDS = [f"rgb{n}" for n in range(12)]


def row(section, work, **figures):
    print("row", json.dumps({"section": section, "work": work, **figures}))


class Lp5036(chips.Al5887I2c):
    driver = "lp50xx"

    def controller(self, props, leds):
        colors = "".join(dts.node(n, f"color = <{dts.RED + n}>;") for n in range(3))
        return f'compatible = "ti,lp5036"; {dts.CELLS}' + "".join(
            f"""multi-led@{n:x} {{ reg = <{n}>; label = "{name}"; color = <{dts.RGB}>;
                {dts.CELLS} {colors} }};""" for n, name in enumerate(LEDS))


class Bench(BoardTest):
    def __init__(self, chip):
        super().__init__()
        self.chip = chip

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.remove_board()


class Ring(Bench):
    """Twelve RGB LEDs, all of different colours. Each work starts on a new board."""

    def prepare(self, **board):
        if isinstance(self.chip, Lp5036):
            self.boot_mainline()
        else:
            self.boot(dts.rgb(12), **board)
        # With red at full, every step of brightness shows on channel 0.
        for n, name in enumerate(LEDS):
            self.light(name, 255, (255, 10 + n, 100 + n))

    def boot_mainline(self):
        """The LP5036's driver does not keep the AL5887Q's wait after a reset."""
        self.boot(bound=None)
        self.dev = Files(self.chip.device())
        if "driver" in self.dev:
            self.unbind()
        self.bus["inject"] = "after 1 chip brownout"
        self.bind()
        # It leaves the logarithmic scale on, where ours is linear.
        self.inject("poke 01 8e")
        EMULATOR["violations"] = 0
        kernel.log.claim("lp50xx")

    def measure(self, before, work, repeats, **board):
        """The cost of one update, the upkeep beside it, and what each output did."""
        self.prepare(**board)
        before(self)
        with self.wire() as cost:
            work(self)
            time.sleep(WINDOW_S)
        shown = collections.defaultdict(list)
        for _, channel, level, ua in self.history():
            shown[channel].append((level, ua))

        updates = len(shown[0]) if repeats else 1
        return {"transfers": cost["writes"] / updates, "clocks": cost["write_clocks"] / updates,
                "upkeep": (cost["clocks"] - cost["write_clocks"]) / WINDOW_S}, \
            shown, self.model["outputs"]

    def nothing(self):
        pass

    def colour(self):
        self.light("rgb5", color=(1, 2, 3))
        self.assertEqual([round(level) for level in self.levels()[15:18]], [1, 2, 3])

    def brightness(self):
        self.light("rgb0", 9)
        self.assertEqual(round(self.levels()[0]), 9)

    def same(self):
        self.light("rgb0", 255)

    def frame(self, shift=1):
        self.write_frame(self.ramp(shift))
        self.assertShows(self.ramp(shift))

    def first_frame(self):
        self.frame(0)

    def twelve_colours(self, pause_s=0):
        frame = self.ramp(1)
        for n, name in enumerate(LEDS):
            self.led(name)["multi_intensity"] = " ".join(map(str, frame[3 * n:3 * n + 3]))
            if pause_s:
                time.sleep(pause_s)
        time.sleep(SETTLE_S)
        self.assertShows(frame)

    def slow_colours(self):
        self.twelve_colours(0.001)

    def start_blinking(self):
        for name in LEDS:
            self.led(name)["trigger"] = "timer"
        # Into the middle of a lit phase, so that no edge straddles the window's. The LED
        # core's own blink, which mainline's driver has, starts a lit LED with its dark phase.
        time.sleep(1.25)
        if not self.levels()[0]:
            time.sleep(0.5)

    def start_triggers(self):
        for name in LEDS:
            self.led(name)["trigger"] = "pattern"
        for name in LEDS:
            self.led(name)["pattern"] = BREATH
        time.sleep(2.3)

    def start_pattern(self):
        self.dev["pattern"] = BREATH
        time.sleep(2.3)


def check_alike(work, ours, theirs, repeats):
    """Both drivers took every output through the same levels. A window may cut off a few."""
    (_, our_steps, our_end), (_, their_steps, their_end) = ours, theirs
    for channel in range(minimum.CHANNELS):
        a, b = our_steps[channel], their_steps[channel]
        common = min(len(a), len(b))
        if a[:common] != b[:common] or common < 0.95 * max(len(a), len(b)):
            sys.exit(f"{work}: channel {channel} differs from mainline's: {a} {b}")
    if not repeats and our_end != their_end:
        sys.exit(f"{work}: the outputs differ from mainline's")


def ring(section, chip, least, hz, mainline=None):
    played = 0 if least.has_engine else least.step
    # Mainline has neither a frame device nor a pattern across LEDs.
    for name, before, work, repeats, clocks, shared in (
        ("One colour", Ring.nothing, Ring.colour, False, least.colour, True),
        ("One brightness", Ring.nothing, Ring.brightness, False, least.brightness, True),
        ("The same value", Ring.nothing, Ring.same, False, 0, True),
        ("Frame, by the device", Ring.first_frame, Ring.frame, False, least.frame, False),
        ("The same frame", Ring.frame, Ring.frame, False, 0, False),
        ("Frame, by 12 sysfs writes", Ring.nothing, Ring.twelve_colours, False, least.colours,
         True),
        ("Frame, by 12 writes 1 ms apart", Ring.nothing, Ring.slow_colours, False,
         len(LEDS) * least.colour, True),
        ("12 blinking, an edge", Ring.start_blinking, Ring.nothing, True, played, True),
        ("12 breathing by trigger, a step", Ring.start_triggers, Ring.nothing, True, least.step,
         True),
        ("12 breathing by pattern, a step", Ring.start_pattern, Ring.nothing, True, played, False),
        ("Idle", Ring.nothing, Ring.nothing, False, 0, True),
    ):
        with Ring(chip) as board:
            ours = board.measure(before, work, repeats)
        figures = ours[0]
        if mainline and shared:
            with Ring(mainline) as board:
                theirs = board.measure(before, work, repeats)
            check_alike(name, ours, theirs, repeats)
            figures |= {f"mainline_{key}": value for key, value in theirs[0].items()}
        row(section, name, minimum=clocks, hz=hz, **figures)

    if chip.driver == "al5887":
        with Ring(chip) as board:
            figures, *_ = board.measure(Ring.nothing, Ring.nothing, False,
                                        props="interrupt-parent = <&gpio>; interrupts = <2 8>;",
                                        model="ledarray,fault-line = <&gpio 2>;")
        row(section, "Idle, with an interrupt", minimum=0, hz=hz, **figures)


def chips_text(count):
    return f"{count:,} chip{'s' * (count > 1)}"


def chain(section, kind, hz=0):
    for length in 1, 144, 1440:
        first, second = (noise(16 * length, 65535, seed) for seed in range(2))
        least = minimum.al58263_frame(length)
        mainline = None if hz else spi_gpio(length)
        with Bench(kind(length)) as board:
            board.boot()
            board.write_frame(first)

            # A write waits for the check under way; the next is then a second off.
            with board.wire() as check:
                while not board.model.table("stats")["read_backs"]:
                    time.sleep(0.01)
                board.write_frame(first)

            for name, frame, clocks in ("frame", second, least), ("the same frame", second, 0):
                board.gpio["stats"] = 0
                with board.wire() as cost:
                    board.write_frame(frame)
                calls = board.gpio.table("stats")["calls"]
                row(section, f"{chips_text(length)}, {name}", transfers=cost["latches"],
                    clocks=cost["clocks"], minimum=clocks, hz=hz, upkeep=check["clocks"])
                if clocks and not hz:
                    row("GPIO calls a bit", chips_text(length), calls=calls / cost["clocks"],
                        minimum=minimum.GPIO_CALLS_A_BIT, mainline=mainline)
            board.assertShows(second)


class Sign(Bench, LanesBoard):
    pass


def lanes(section, count):
    """Fails unless the lanes share every clock, and a clock is still two calls."""
    for total in 144, 1440:
        frame, least = noise(16 * total), minimum.al58263_frame(total) // count
        with Sign(Al58263Lanes(count, total // count)) as board:
            board.boot()
            board.write_frame(frame[::-1])
            with board.wire() as check:
                time.sleep(CHECK_S)
            board.gpio["stats"] = 0
            with board.wire() as cost:
                board.write_frame(frame)
            calls = board.gpio.table("stats")["calls"]
            board.assertShows(frame)
            board.assertEqual(cost["clocks"], least)
            board.assertLessEqual(calls, minimum.GPIO_CALLS_A_BIT * least + 1)
        row(section, f"{chips_text(total)} in {count} lanes, frame", transfers=cost["latches"],
            clocks=cost["clocks"], minimum=least, hz=0, upkeep=check["clocks"])


def stream(section, length, hz):
    """A stream of frames is kept up in another way than a still picture."""
    frames = [noise(16 * length, 65535, seed) for seed in range(2)]
    count, least = 10 * WINDOW_S, minimum.al58263_frame(length)
    with Bench(chips.Al58263Spi(length)) as board:
        board.boot()
        board.write_frame(frames[1])
        began, clocks, latches = time.monotonic(), [], []
        with board.wire() as cost:
            for n in range(count):
                before = board.model.table("stats")
                board.write_frame(frames[n % 2])
                after = board.model.table("stats")
                clocks.append(after["clocks"] - before["clocks"])
                latches.append(after["latches"] - before["latches"])
                time.sleep(max(0, began + (n + 1) * WINDOW_S / count - time.monotonic()))
    # A write that waited for a check has the rest of that in its count.
    typical = sorted(clocks)[count // 2]
    row(section, f"{chips_text(length)}, 10 frames a second", transfers=sorted(latches)[count // 2],
        clocks=typical, minimum=least, hz=hz, upkeep=(cost["clocks"] - count * typical) / WINDOW_S)


class SpiGpio(chips.Al58263Spi):
    """Mainline's bit-banged SPI, on a GPIO controller of its own, with no chip listening"""

    readable = False

    def board(self, leds, props, model, bus):
        props, _ = self.wiring(props, "")
        self.root = f"""spi {{ compatible = "spi-gpio"; {dts.CELLS} num-chipselects = <0>;
            sck-gpios = <&banged 0 0>; mosi-gpios = <&banged 1 0>;
            led-controller@0 {{ reg = <0>; spi-max-frequency = <14000000>;
                pinctrl-names = "default", "gpio"; pinctrl-0 = <&as_spi>; pinctrl-1 = <&as_gpio>;
                {self.controller(props, leds)} }}; }};"""
        return """
            banged: banged { compatible = "ledarray,emu-gpio"; gpio-controller;
                #gpio-cells = <2>; };
            pins { compatible = "ledarray,emu-pinctrl";
                as_spi: spi { function = "spi"; }; as_gpio: gpio { function = "gpio"; }; };"""


def spi_gpio(length):
    """Calls a bit, as spi-gpio shifts the frame that chain() measures."""
    with Bench(SpiGpio(length)) as board:
        board.boot()
        board.write_frame(noise(16 * length, 65535, 0))
        pins, statistics = Files(EMULATOR.path / "banged"), Files(board.dev.path / "statistics")
        pins["stats"], before = 0, int(statistics["bytes"])
        board.write_frame(noise(16 * length, 65535, 1))
        return pins.table("stats")["calls"] / (8 * (int(statistics["bytes"]) - before))


class Lamp(Bench):
    # Register writes, duties, starts and offs
    LEVELS = {0, 1, 4, 5, 8, 9, 10, 32, 33, 44}

    def frames(self):
        """(whether it sets levels, bits) for each frame in the log"""
        for _, text in self.bus.rows("log"):
            name, *_, data = text.split("#")
            identifier, fd = int(name, 16), "##" in text
            yield identifier > 0x7ff and identifier >> 5 & 63 in self.LEVELS, \
                minimum.can_bits(identifier, bytes.fromhex(data[fd:]), fd)

    def measure(self, levels):
        """What comes after the write has returned is upkeep, a repeated START too."""
        with self.wire() as cost:
            if levels:
                self.write_frame(levels)
            own = [bits for sets, bits in self.frames() if sets]
            if levels:
                self.assertShows(levels)
            time.sleep(WINDOW_S)
        # The emulator counts bits too, rounding each frame.
        every = [bits for _, bits in self.frames()]
        self.assertAlmostEqual(sum(every), cost["clocks"], delta=len(every) / 2 + 200)
        return {"transfers": len(own), "clocks": sum(own),
                "upkeep": (sum(every) - sum(own)) / WINDOW_S}


def lamp(section, part):
    least = minimum.Asl5xxx(fd=part.endswith("f"))
    for count in 1, 32:
        first, frame = (noise(12 * count, 4095, seed) for seed in range(2))
        changed = [frame[0] ^ 0x111] + frame[1:]
        with Lamp(chips.Asl5xxx(dict.fromkeys(range(count), part))) as board:
            board.boot()
            board.write_frame(first)
            board.outwait_confirmations()
            for name, levels, bits in (("frame", frame, least.frame(frame)),
                                       ("one channel", changed, least.channel(changed[0])),
                                       ("the same frame", changed, 0), ("idle", None, 0)):
                row(section, f"{chips_text(count)}, {name}", minimum=bits, hz=minimum.CAN_BITRATE,
                    **board.measure(levels))
    row(section, "The protocol's least upkeep", upkeep=least.idle(1))


def main():
    kernel.log.claim("")
    (kernel.DEBUGFS / "kmemleak").write_text("off")
    kernel.load_modules()

    ring("AL5887Q, I2C, 400 kHz", chips.Al5887I2c(), minimum.Al5887I2c, 400000, Lp5036())
    ring("AL5887Q, SPI, 4 MHz", chips.Al5887Spi(), minimum.Al5887Spi, 4000000)
    ring("AW21036, I2C, 400 kHz", chips.Aw21036(), minimum.Aw21036, 400000)
    lamp("ASL5115, CAN, 500 kbit/s", "asl5115s")
    lamp("ASL5115, CAN FD, 0.5 and 2 Mbit/s", "asl5115f")
    chain("AL58263, SPI, 14 MHz", chips.Al58263Spi, 14000000)
    stream("AL58263, SPI, 14 MHz", 144, 14000000)
    chain("AL58263, GPIO", chips.Al58263Gpio)
    lanes("AL58263, GPIO", 8)
    print("done")


if __name__ == "__main__":
    if os.getppid() != 1 or "MODULES" not in os.environ:
        sys.exit("bench_wire.py loads modules, so it runs only in the test guest")
    main()
