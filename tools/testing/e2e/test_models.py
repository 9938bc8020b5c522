# SPDX-License-Identifier: GPL-2.0-only
"""The chip models against their data sheets, with no driver bound."""

import fcntl
import os
import struct
import time
from pathlib import Path

import chips
import dts
from board import EMULATOR, BoardTest
from kernel import Files

GPIO_GET_CHIPINFO, GPIO_GET_LINE = 0x8044b401, 0xc250b407
GPIO_GET_VALUES, GPIO_SET_VALUES = 0xc010b40e, 0xc010b40f
GPIO_INPUT, GPIO_OUTPUT = 4, 8
I2C_SLAVE = 0x703


class Lines:
    """Lines of an emulated GPIO controller, as the bits of a number."""

    def __init__(self, test, label, numbers, direction=GPIO_OUTPUT):
        self.mask = (1 << len(numbers)) - 1
        request = bytearray(592)
        struct.pack_into(f"{len(numbers)}I", request, 0, *numbers)
        struct.pack_into("Q", request, 288, direction)
        struct.pack_into("I", request, 560, len(numbers))
        for path in Path("/dev").glob("gpiochip*"):
            with open(path, "rb", buffering=0) as chip:
                info = fcntl.ioctl(chip, GPIO_GET_CHIPINFO, bytes(68))
                if info[32:64].rstrip(b"\0") == label.encode():
                    fcntl.ioctl(chip, GPIO_GET_LINE, request)
        self.fd, = struct.unpack_from("i", request, 588)
        test.assertGreater(self.fd, 0)
        test.addCleanup(os.close, self.fd)

    def set(self, bits):
        fcntl.ioctl(self.fd, GPIO_SET_VALUES, struct.pack("QQ", bits, self.mask))
        time.sleep(1e-6)

    def get(self):
        return struct.unpack("QQ", fcntl.ioctl(self.fd, GPIO_GET_VALUES,
                                               struct.pack("QQ", 0, self.mask)))[0]


class ModelTest(BoardTest):
    def switched(self, option):
        """Yields False with an option at its default, and then True with it on."""
        yield False
        self.inject(f"option {option} 1")
        yield True

    def lit(self):
        return [int(channel) for channel, _, duty in self.model.rows("outputs") if int(duty)]


class Al58263Model(ModelTest):
    chip = chips.Al58263Gpio()
    # Internal GCK and the default gain; manual synchronisation
    AUTO, MANUAL = 0x22b0, 0x26b0
    MODE_1 = 0x8000
    OPEN, SHORT, GROUND = 2, 4, 6
    PERIOD_S = 32768 / 1.5e6

    def wire_up(self, lanes=1, props=""):
        """Chains of one chip. Line 0 is DCK, line 1 is LAT, and each lane's DI follows."""
        self.apply("""returns: returns { compatible = "ledarray,emu-gpio"; gpio-controller;
            #gpio-cells = <2>; };""" + "".join(f"""
            chip{lane or ""} {{ compatible = "ledarray,emu-al58263"; ledarray,chips = <1>;
                ledarray,rext-ohms = <560>; {props}
                ledarray,dck-line = <&gpio 0>; ledarray,lat-line = <&gpio 1>;
                ledarray,di-line = <&gpio {2 + lane}>; ledarray,do-line = <&returns {lane}>; }};"""
                                               for lane in range(lanes)))
        self.lanes = range(lanes)
        self.out = Lines(self, "gpio", range(2 + lanes))
        self.back = Lines(self, "returns", self.lanes, GPIO_INPUT)

    def send(self, words, lat_clocks=None):
        """A word for each lane, and then an instruction unless that is None."""
        for bit in range(15, -1, -1):
            bits = sum((word >> bit & 1) << lane for lane, word in enumerate(words)) << 2
            bits |= 2 * (bit < (lat_clocks or 0))
            self.out.set(bits)
            self.out.set(bits | 1)
        if lat_clocks == 0:
            self.out.set(2)
        self.out.set(0)

    def receive(self, clock_first):
        words = [0 for _ in self.lanes]
        for _ in range(16):
            before = 0 if clock_first else self.back.get()
            self.out.set(1)
            bits = self.back.get() if clock_first else before
            self.out.set(0)
            words = [word << 1 | bits >> lane & 1 for lane, word in enumerate(words)]
        return words

    def frame(self, *images):
        for output in range(15, -1, -1):
            self.send([image[output] for image in images], 0 if output else 2)

    def read_back(self):
        self.send([], 6)
        words = [self.receive(True) for _ in range(17)]
        self.send([], 8)
        return [list(lane) for lane in zip(*words)]

    def start_detection(self, pulses):
        for bits in [2, 3] * 14 + [2] + [self.out.mask - 1, 2] * pulses + [0]:
            self.out.set(bits)

    def detect(self, pulses):
        """The mask of failed outputs in each lane."""
        self.start_detection(pulses)
        words = self.receive(False)
        self.send([], 8)
        return [word ^ 0xffff for word in words]

    def values(self, model=None):
        return [round(int(ppm) * 65535 / 1e6) for *_, ppm in (model or self.model).rows("outputs")]

    def test_the_thresholds_decide(self):
        self.wire_up()
        # At 0.1 mA these leave 2.52, 3.4, 4.2 and 0.2 V.
        self.inject("vf 1 3100", "vf 2 2000", "vf 3 1000", "vf 4 6000", "short 5 1", "open 6 1",
                    "ground 7 1")
        for code, shorted in enumerate((0x2e, 0x2c, 0x28, 0x20)):
            self.send([self.MANUAL | code << 2], 10)
            self.assertEqual(self.detect(self.SHORT), [shorted])
        self.assertEqual(self.detect(self.OPEN), [0xd0])
        self.assertEqual(self.detect(self.GROUND), [0x80])
        self.inject("option open-reads-grounded 1")
        self.assertEqual(self.detect(self.GROUND), [0xc0])
        self.inject("vled 4400")
        self.assertEqual(self.detect(self.SHORT), [0])

    def test_a_detection_has_the_outputs_until_the_next_clock(self):
        self.wire_up()
        self.inject(f"poke command {self.MANUAL}", "poke 0 65535")
        picture = self.model["outputs"]
        for pulses, shown in (self.OPEN, ["100", "1000000"]), (self.GROUND, ["0", "0"]):
            self.start_detection(pulses)
            self.assertEqual([row[1:] for row in self.model.rows("outputs")], [shown] * 16)
            self.receive(False)
            self.assertEqual(self.model["outputs"], picture)
            self.send([], 8)

    def test_a_frame_waits_for_the_end_of_the_period(self):
        self.wire_up()
        self.send([self.AUTO], 10)
        for hz, period_s in (1500000, self.PERIOD_S), (750000, 2 * self.PERIOD_S):
            self.inject(f"oscillator {hz}")
            self.model["history"] = 0
            for level in 1000, 2000, 3000:
                self.frame([level] * 16)
                time.sleep(1.3 * period_s)
            times = [int(ns) / 1e9 for ns, channel, *_ in self.model.rows("history")
                     if channel == "0"]
            self.assertEqual(len(times), 3)
            for when in times:
                periods = (when - times[0]) / period_s
                self.assertAlmostEqual(periods, round(periods), delta=0.01)
        with self.assertErrno("EINVAL"):
            self.inject("oscillator 1500001")

    def test_read_back_gives_the_old_frame_while_one_waits(self):
        self.wire_up()
        image = list(range(100, 116))
        # With no GCK, the period never ends.
        self.frame(image)
        time.sleep(1)
        self.assertEqual(self.read_back(), [[0x02b0] + [0] * 16])
        self.send([self.AUTO], 10)
        self.assertEqual(self.values(), [0] * 16)
        time.sleep(self.PERIOD_S)
        self.assertEqual(self.values(), image)
        self.inject("option readback-out15-first 1")
        self.assertEqual(self.read_back(), [[self.AUTO] + image[::-1]])

    def test_sixteen_lanes(self):
        self.wire_up(16)
        models = [Files(f"{self.model.path}{lane or ''}") for lane in self.lanes]
        images = [[4000 * lane + 201 * output for output in range(16)] for lane in self.lanes]
        self.send([self.MANUAL] * 16, 10)
        self.frame(*images)
        self.assertEqual([self.values(model) for model in models], images)
        self.assertEqual(self.read_back(), [[self.MANUAL] + image for image in images])
        for lane, model in enumerate(models):
            model["inject"] = f"open {lane} 1"
        self.assertEqual(self.detect(self.OPEN), [1 << lane for lane in self.lanes])

    def test_the_shortest_period(self):
        self.wire_up()
        self.send([])
        self.model["stats"] = 0
        for pause_s in 0.03, 0.01, 0.02, 0:
            self.out.set(1)
            self.out.set(0)
            time.sleep(pause_s)
        self.assertAlmostEqual(self.model.table("stats")["min_period_ns"], 1e7, delta=1e6)

    def test_latch_one_longer(self):
        self.wire_up()
        for on in self.switched("latch-one-longer"):
            self.inject("brownout")
            self.send([self.MANUAL], 10)
            self.assertEqual(self.state("command"), 0x02b0 if on else self.MANUAL)
            self.send([self.MANUAL], 11)
            self.frame([7] * 16)
            self.assertEqual(self.values(), [0 if on else 7] * 16)
            self.send([7], 3)
            self.assertEqual(self.values(), [7] * 16)

    def test_readback_command_last(self):
        self.wire_up()
        image = list(range(100, 116))
        self.send([self.MANUAL], 10)
        self.frame(image)
        for on in self.switched("readback-command-last"):
            self.assertEqual(self.read_back(),
                             [image + [self.MANUAL] if on else [self.MANUAL] + image])

    def test_detect_stores_data(self):
        self.wire_up()
        self.send([self.MANUAL], 10)
        for on in self.switched("detect-stores-data"):
            self.frame([7] * 16)
            for _ in range(16):
                self.send([7], 0)
            self.detect(self.OPEN)
            # The detection's 14 clocks have moved the last word up.
            self.assertEqual(self.values(), [7] * 15 + [0xc000 if on else 7])
            self.send([], 2)
        self.frame([7] * 16)
        self.assertEqual(self.values(), [7] * 16)

    def test_sleep_ignored(self):
        self.wire_up()
        for on in self.switched("sleep-ignored"):
            self.send([], 8)
            self.assertEqual(self.state("supply_ua"), 4700)
            self.start_detection(12)
            self.assertEqual([self.state("mode"), self.state("supply_ua")],
                             ["normal", 4700] if on else ["sleep", 100])

    def test_command_resets_count(self):
        self.wire_up()
        for on in self.switched("command-resets-count"):
            self.send([self.MANUAL | self.MODE_1], 10)
            for _ in range(16):
                self.send([7], 0)
            self.send([self.MANUAL | self.MODE_1], 10)
            self.send([], 2)
            self.assertEqual(self.values(), [0 if on else 7] * 16)
            self.send([self.MANUAL], 10)
            self.frame([9] * 16)
            self.assertEqual(self.values(), [9] * 16)


class I2cModelTest(ModelTest):
    chip = chips.Al5887I2c()

    def wire_up(self, *models):
        """Each is a node's name, its chip and more properties."""
        nodes = f'bus: bus {{ compatible = "ledarray,emu-i2c"; {dts.CELLS} }};'
        for name, chip, props in models:
            nodes += f"""{name} {{ compatible = "ledarray,emu-{chip.compatible.split(",")[1]}";
                ledarray,bus = <&bus>; ledarray,address = <{chip.address}>;
                ledarray,{chip.resistor.split(",")[1]} = <{chip.ohms}>; {props} }};"""
        self.apply(nodes)

    def open_bus(self, chip):
        bus = open(next(Path("/dev").glob("i2c-*")), "r+b", buffering=0)
        fcntl.ioctl(bus, I2C_SLAVE, chip.address)
        return bus

    def write(self, register, *values):
        with self.open_bus(self.chip) as bus:
            bus.write(bytes([register, *values]))

    def read(self, chip, register, count=1):
        with self.open_bus(chip) as bus:
            bus.write(bytes([register]))
            return int.from_bytes(bus.read(count), "little")

    def assertSilent(self, chip):
        with self.assertErrno("ENXIO"):
            self.read(chip, 0)


class Al5887Model(I2cModelTest):
    def flagged(self):
        """The masks of open and of shorted outputs."""
        self.inject("poke 68 02", "poke 68 00")
        time.sleep(0.01)
        return self.read(self.chip, 0x76, 5), self.read(self.chip, 0x7b, 5)

    def light_up(self, props=""):
        self.wire_up(("chip", self.chip, props))
        self.chip.light_as_boot_loader(self.model, {0: 255, 1: 255, 2: 255})

    def test_a_short_is_measured_from_vin(self):
        self.light_up()
        self.inject("open 1 1", "short 2 1")
        self.assertEqual(self.flagged(), (0b010, 0b100))
        self.inject("vled 5000")
        self.assertEqual(self.flagged(), (0b010, 0b101))
        self.inject("vin 5000")
        self.assertEqual(self.flagged(), (0b010, 0b100))
        self.inject("vled 3300", "vf 0 3150")
        self.assertEqual(self.flagged(), (0b011, 0))

    def test_the_short_threshold_varies(self):
        for microvolts, shorted in (310000, 0), (900000, 0b111):
            self.light_up(f"""ledarray,short-threshold-microvolt = <{microvolts}>;
                ledarray,vin-microvolt = <3600000>; ledarray,vled-microvolt = <5000000>;
                ledarray,vf-microvolt = <2100000>;""")
            self.assertEqual(self.flagged(), (0, shorted))

    def test_colors_in_blocks(self):
        self.wire_up(("chip", self.chip, ""))
        for register, value in (0x00, 0x40), (0x15, 255), (0x20, 255), (0x2c, 255):
            self.write(register, value)
        for on in self.switched("colors-in-blocks"):
            self.assertEqual(self.lit(), [1, 2, 3] if on else [1, 12, 24])

    def test_first_six_modules(self):
        self.wire_up(("chip", chips.Al58818I2c(), ""))
        for on in self.switched("first-six-modules"):
            self.write(0x6a, *[0xff] * 5)
            self.write(0x00, 0x40)
            self.write(0x1a, 255)
            self.write(0x14, 255)
            self.assertEqual(self.lit(), [0, 6] if on else [0])
            self.assertEqual("reserved register 14h" in EMULATOR["violations"], not on)
            EMULATOR["violations"] = 0

    def test_dimming_plain(self):
        self.light_up()
        self.write(0x66, 0x21)
        for on in self.switched("dimming-plain"):
            self.assertEqual(self.currents(), {40000 if on else 8000})

    def test_slow_reset(self):
        self.light_up()
        for on in self.switched("slow-reset"):
            self.write(0x38, 0xff)
            time.sleep(0.009)
            if on:
                self.assertSilent(self.chip)
                time.sleep(0.001)
            self.assertEqual(self.read(self.chip, 0x01), 0xae)

    def test_detect_needs_duty(self):
        self.light_up()
        self.write(0x14, 25, 26, 25)
        self.inject("open 0 1", "open 1 1", "short 2 1")
        for on in self.switched("detect-needs-duty"):
            self.assertEqual(self.flagged(), (0b010, 0) if on else (0b011, 0b100))


class Al5887SpiModel(ModelTest):
    chip = chips.Al5887Spi()
    SCK, MOSI, CS = 1, 2, 4

    def setUp(self):
        super().setUp()
        self.apply("""bus: bus { compatible = "ledarray,emu-spi-wires";
                ledarray,sck-line = <&gpio 0>; ledarray,mosi-line = <&gpio 1>;
                ledarray,cs-line = <&gpio 2>; ledarray,miso-line = <&gpio 3>; };
            chip { compatible = "ledarray,emu-al5887"; ledarray,bus = <&bus>;
                ledarray,address = <0>; ledarray,rset-ohms = <2100>; };""")
        self.out = Lines(self, "gpio", range(3))
        self.miso = Lines(self, "gpio", [3], GPIO_INPUT)
        self.out.set(self.CS)

    def exchange(self, word):
        """Send one frame, and return its second byte from MISO."""
        answer = 0
        for bit in range(15, -1, -1):
            mosi = self.MOSI * (word >> bit & 1)
            self.out.set(mosi)
            self.out.set(mosi | self.SCK)
            answer = answer << 1 | self.miso.get()
            self.out.set(mosi)
        time.sleep(0.001)
        self.out.set(self.CS)
        return answer & 0xff

    def test_spi_write_bit_7(self):
        for on in self.switched("spi-write-bit-7"):
            write, read = (0x9455, 0x1400) if on else (0x29aa, 0x2800)
            self.exchange(write)
            self.assertEqual(self.exchange(read), write & 0xff)
            self.assertIn(["14", f"{write & 0xff:x}"], self.model.rows("registers"))

    def test_spi_read_late(self):
        # Write 14h, read 01h, read 14h, write 15h, read 01h
        frames = 0x2955, 0x0200, 0x2800, 0x2b01, 0x0200
        for on in self.switched("spi-read-late"):
            self.assertEqual([self.exchange(word) for word in frames][1:],
                             [0, 0xae, 0x55, 0] if on else [0xae, 0x55, 0, 0xae])


class Aw21036Model(I2cModelTest):
    chip = chips.Aw21036()
    SHORT, OPEN, STH, OTH = 2, 3, 4, 8

    def detect(self, osdcr):
        self.inject(f"poke 71 {osdcr:x}")
        time.sleep(0.01)
        return self.read(self.chip, 0x72)

    def drive_1_ma(self, props=""):
        self.wire_up(("chip", self.chip, props))
        self.inject("poke 6e 0d", "poke 78 e0", *(f"poke {0x4a + n:x} ff" for n in range(5)),
                    "poke 00 01")

    def test_the_thresholds_decide(self):
        self.drive_1_ma()
        # At 1 mA these drop 3.15 and 0.72 V.
        self.inject("open 1 1", "vf 2 3500", "short 3 1", "vf 4 800")
        self.assertEqual([self.detect(osdcr) for osdcr in (
            self.OPEN, self.OPEN | self.OTH, self.SHORT, self.SHORT | self.STH)],
            [0b00010, 0b00110, 0b11000, 0b01000])
        self.inject("vled 5000")
        self.assertEqual(self.detect(self.SHORT), 0b11000)
        self.inject("option short-from-vdd 1")
        self.assertEqual(self.detect(self.SHORT), 0b11001)

    def test_what_reads_differently_with_en_low(self):
        self.drive_1_ma("ledarray,enable-line = <&gpio 0>;")
        self.inject("open 1 1", "temperature 145", "poke a0 03", "poke a4 00", "poke a5 01")
        for level, expected in (1, [1, 0b10, 0x20, 0b101]), (0, [1, 0, 0, 0b001]):
            self.gpio["inject"] = f"drive 0 {level}"
            self.inject("poke a1 00", "poke a1 01")
            time.sleep(0.2)
            self.assertEqual([self.read(self.chip, 0x00), self.detect(self.OPEN),
                              self.read(self.chip, 0x77), self.read(self.chip, 0xa1)], expected)

    def light_group(self):
        """The first group follows the engine, between a FADEL of 16 and a FADEH of 128."""
        self.wire_up(("chip", self.chip, "ledarray,enable-line = <&gpio 0>;"))
        self.gpio["inject"] = "drive 0 1"
        self.inject("poke 00 01")
        time.sleep(0.01)
        self.write(0x6e, 0xff)
        self.write(0xa6, 128, 16, 255, 255, 255, 1)

    def play_once(self, stop=0x00):
        """With the shortest times, a loop is 40 ms at FADEH."""
        self.write(0xa0, 0x03, 0, 0, 0, stop, 1)
        self.write(0xa1, 1)

    def output(self):
        """The first output's current, and its duty in 256ths."""
        _, ua, ppm = self.model.rows("outputs")[0]
        return int(ua), round(int(ppm) * 256 / 1e6)

    def test_engine_ignores_enable(self):
        self.light_group()
        self.gpio["inject"] = "drive 0 0"
        for on in self.switched("engine-ignores-enable"):
            self.play_once()
            time.sleep(0.1)
            self.assertEqual([self.read(self.chip, 0xa1), self.lit()], [0b101 if on else 0b001, []])

    def test_fade_needs_update(self):
        self.light_group()
        for on in self.switched("fade-needs-update"):
            self.write(0xa7, 32, 51)
            self.assertEqual(self.output(), (20000, 16) if on else (4000, 32))
            self.write(0x49, 0)
            self.assertEqual(self.output(), (4000, 32))
            self.write(0xa7, 16, 255)

    def test_times_follow_pwm(self):
        self.light_group()
        # 4 kHz
        self.write(0x00, 0x21)
        for on in self.switched("times-follow-pwm"):
            self.model["history"] = 0
            self.play_once()
            time.sleep(1)
            rose, fell = (int(ns) / 1e9 for ns, channel, *_ in self.model.rows("history")
                          if channel == "0")
            self.assertAlmostEqual(fell - rose, 0.04 * (62 / 4 if on else 1), delta=0.001)

    def test_pattern_ends_low(self):
        self.light_group()
        for on in self.switched("pattern-ends-low"):
            self.play_once(stop=0x40)
            time.sleep(0.1)
            self.assertEqual(self.output(), (20000, 16 if on else 128))


class SharedLines(I2cModelTest):
    def test_both_families_as_a_boot_loader_and_a_watchdog_leave_them(self):
        al, aw, other = self.chip, chips.Aw21036(), Files(EMULATOR.path / "other")
        shared = "ledarray,enable-line = <&gpio 0>; ledarray,vio-line = <&gpio 1>;"
        self.wire_up(("chip", al, shared), ("other", aw, shared))

        def lit():
            return [model.rows("outputs")[0][1] != "0" for model in (self.model, other)]

        self.gpio["inject"] = "drive 0 1"
        al.light_as_boot_loader(self.model, {0: 255})
        aw.light_as_boot_loader(other, {0: 255})
        time.sleep(0.01)
        self.assertEqual(lit(), [True, True])
        self.assertSilent(al)
        self.assertSilent(aw)
        self.gpio["inject"] = "drive 1 1"
        self.assertEqual([self.read(al, 0), self.read(aw, 0)], [0x40, 0x01])

        self.model["inject"] = other["inject"] = "hang"
        self.gpio["inject"] = "drive 0 0"
        self.assertEqual(lit(), [False, False])
        Lines(self, "gpio", [0]).set(1)
        time.sleep(0.01)
        self.assertEqual(lit(), [False, True])
        self.assertEqual(self.read(al, 0), 0)
        self.assertSilent(aw)
