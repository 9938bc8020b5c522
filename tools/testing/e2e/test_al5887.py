# SPDX-License-Identifier: GPL-2.0-only
"""What is particular to the AL5887Q and AL58818Q."""

import time
from pathlib import Path

import chips
import dts
import kernel
from board import CHECK_S, EMULATOR, RECOVERY_S, SETTLE_S, BoardTest, on_chips
from test_descriptions import DescriptionTest
from test_i2c import i2c_tool

EDGE_FALLING, LEVEL_LOW = 2, 8
FAULT_LINE = "ledarray,fault-line = <&gpio 2>;"
STUCK = "the interrupt line is stuck, so polling"


def interrupt(kind=LEVEL_LOW):
    return f"interrupt-parent = <&gpio>; interrupts = <2 {kind}>;"


class Wire(BoardTest):
    """Costs in SCL periods, on a board whose interrupt spares it the health check."""

    chip = chips.Al5887I2c()

    def boot_lit(self, leds, name):
        self.boot(leds, interrupt(), FAULT_LINE)
        self.light(name, 100)

    def test_colour_and_brightness(self):
        self.boot_lit(dts.rgb(12), "rgb5")
        with self.wire() as colour:
            self.light("rgb5", color=(1, 2, 3))
        self.assertEqual(self.bus.rows("log")[0][1:], "30 w 23 01 02 03".split())
        with self.wire() as brightness:
            self.light("rgb5", 9)
        self.assertEqual(self.bus.rows("log")[0][1:], "30 w 0d 09".split())
        with self.wire() as idle:
            time.sleep(60)
        self.assertEqual((colour["clocks"], brightness["clocks"], idle["clocks"]), (47, 29, 0))

    def test_frames_of_a_stream(self):
        self.boot_lit(dts.rgb(12), "rgb0")
        with self.wire() as first:
            self.write_frame(self.ramp())
        self.assertLessEqual(first["clocks"], 344 + 128)
        for shift in range(1, 5):
            with self.wire() as cost:
                self.write_frame(self.ramp(shift))
            self.assertEqual(cost["clocks"], 344)

    def test_twelve_leds_blinking(self):
        self.boot(dts.rgb(12, 'linux,default-trigger = "timer";'), interrupt(), FAULT_LINE)
        time.sleep(1)
        with self.wire() as cost:
            time.sleep(10)
        edges = len(self.history(0))
        self.assertGreaterEqual(edges, 19)
        self.assertEqual(cost["clocks"], 128 * edges)

    def test_bank(self):
        self.boot_lit(dts.strip("ring", range(11)) + dts.multi("last", (33, 34, 35)), "ring")
        self.assertEqual(self.state("bank_modules"), 11)
        with self.wire() as colour:
            self.light("ring", color=(255, 51, 0))
        with self.wire() as brightness:
            self.light("ring", 50)
        self.assertEqual((colour["clocks"], brightness["clocks"]), (38, 29))
        self.assertShows([50, 10, 0] * 11)

    def test_the_health_check_without_an_interrupt(self):
        self.boot(dts.rgb(1, 'default-state = "on";'))
        with self.wire() as cost:
            time.sleep(20)
        self.assertIn(cost["transfers"], (19, 20))
        self.assertEqual(cost["clocks"], 39 * cost["transfers"])


@on_chips([chips.Al5887I2c, chips.Al58818I2c])
class Registers(BoardTest):
    def test_i2c_tools_read_what_the_data_sheet_says(self):
        self.boot(dts.rgb(4, "led-max-microamp = <10000>;"))
        self.light("rgb3", 0x42, (0x11, 0x22, 0x33))
        brightness, color = {36: (0x0b, 0x1d), 18: (0x0f, 0x29)}[self.chip.channels]
        self.assertEqual(i2c_tool("i2ctransfer", "w1@0x30", hex(color), "r3").split(),
                         ["0x11", "0x22", "0x33"])
        self.assertEqual(EMULATOR["violations"], "")

        dump = [int(value, 16) for line in i2c_tool("i2cdump", "0x30", "b").splitlines()[1:9]
                for value in line.split()[1:17]]
        EMULATOR["violations"] = "i2cdump reads reserved addresses too"
        self.assertEqual((dump[0x00], dump[0x01], dump[brightness], dump[0x65], dump[0x66]),
                         (0x40, 0x8e, 0x42, 0x00, 0x23))
        # Channels from 12 up are not wired, and the AL58818Q wants reserved bits set.
        self.assertEqual(bytes(dump[0x6a:0x6f]).hex(),
                         {36: "00f0ffff0f", 18: "3f801fffff"}[self.chip.channels])


@on_chips(chips.AL5887_FAMILY)
class Features(DescriptionTest):
    def options(self):
        return [self.state(key) for key in ("log_scale", "dither", "phase_shift", "fault_wait")]

    def test_options(self):
        self.boot()
        self.assertEqual(self.options(), [0, 1, 1, 8])
        self.boot(props="diodes,logarithmic-scale; diodes,no-dithering; diodes,no-phase-shift;"
                  "diodes,fault-wait-cycles = <32>;")
        self.assertEqual(self.options(), [1, 0, 0, 32])
        self.inject("open 0 1")
        self.dev["diagnose"] = 1
        self.assertEqual(self.dev["open_channels"], "0")
        self.assertRefused("fault-wait-cycles is 9, but must be one of 8 16 24 32",
                           props="diodes,fault-wait-cycles = <9>;")

    def test_a_whole_module_keeps_twelve_bits(self):
        self.boot(dts.rgb(1))
        self.light("rgb0", 1, (100, 0, 0))
        time.sleep(5)
        self.assertAlmostEqual(self.levels()[0], 100 / 255, delta=0.07)

    def test_the_bank_goes_to_the_largest_led_and_yields_to_frames(self):
        self.boot(dts.strip("small", (0, 5)) + dts.led("large", range(3, 15)))
        self.light("small", 10)
        self.light("large", 20)
        self.assertEqual(self.state("bank_modules"), 4)
        self.assertShows([10] * 3 + [20] * 12 + [10] * 3)
        self.write_frame(self.ramp())
        self.assertEqual(self.state("bank_modules"), 0)
        self.assertShows(self.ramp()[:18])

    def test_keep_reads_the_bank(self):
        self.boot(dts.strip("ring", (0, 1), 'default-state = "keep";'))
        self.unbind()
        self.chip.light_as_boot_loader(self.model, {})
        members = sum(1 << module for module in self.chip.modules[:2])
        self.inject("poke 04 80", "poke 05 ff", "poke 06 33", "poke 07 00", f"poke 02 {members:x}")
        self.model["history"] = 0
        self.bind()
        self.assertEqual(self.history(), [])
        self.assertEqual((self.led("ring")["brightness"], self.led("ring")["multi_intensity"]),
                         ("128", "255 51 0"))

    def test_keep_does_not_light_what_global_off_hid(self):
        self.boot(dts.led("a", 0, 'default-state = "keep";'))
        self.unbind()
        self.chip.light_as_boot_loader(self.model, {0: 200})
        self.inject("poke 01 8f")
        self.model["history"] = 0
        self.bind()
        self.assertEqual((self.history(), self.led("a")["brightness"]), ([], "0"))

    def test_diagnose_uses_the_lowest_current(self):
        self.boot(dts.rgb(2))
        self.light("rgb0", 1)
        self.model["history"] = 0
        self.dev["diagnose"] = 1
        self.assertEqual({ua for _, _, level, ua in self.history() if level > 1.5}, {5250})

    def test_the_reset_pin_frees_a_hung_interface(self):
        self.boot(dts.rgb(1), "reset-gpios = <&gpio 1 1>;", "ledarray,reset-line = <&gpio 1>;")
        self.light("rgb0", 10)
        self.inject("hang")
        self.light("rgb0", 20)
        time.sleep(RECOVERY_S)
        self.assertShows([20] * 3)
        self.assertEqual(self.faults(), set())
        self.excuse_offline()
        kernel.suspend()
        self.assertShows([20] * 3)

    def test_thermal_shutdown_under_every_reading_of_the_sheet(self):
        for option in "thermal-keeps-enable", "self-clearing":
            with self.subTest(option):
                self.boot(dts.rgb(1, 'default-state = "on";'))
                self.inject(f"option {option} 1", "temperature 170")
                time.sleep(5)
                self.assertShows({})
                # Cool enough to run, though the warning still stands
                self.inject("temperature 135")
                time.sleep(RECOVERY_S)
                self.assertShows([255] * 3)


@on_chips([chips.Al5887I2c, chips.Al58818Spi])
class Interrupt(BoardTest):
    def boot_lit(self, kind=LEVEL_LOW):
        self.boot(dts.rgb(4, 'default-state = "on";'), interrupt(kind), FAULT_LINE)
        time.sleep(CHECK_S)

    def interrupts_in(self, seconds):
        self.gpio["stats"] = 0
        time.sleep(seconds)
        return self.gpio.table("stats")["interrupts"]

    def test_a_standing_open_is_silent_and_hides_nothing(self):
        for kind in LEVEL_LOW, EDGE_FALLING:
            for hides in 0, 1:
                with self.subTest(kind=kind, hides=hides):
                    self.boot_lit(kind)
                    self.inject(f"option mask-hides-flag {hides}", "open 1 1")
                    time.sleep(0.01)
                    self.assertEqual(self.dev["open_channels"], "1")
                    time.sleep(CHECK_S)
                    with self.wire() as cost:
                        self.assertEqual(self.interrupts_in(30), 0)
                    self.assertEqual(cost["transfers"], 0)
                    self.inject("short 9 1")
                    time.sleep(0.01)
                    self.assertEqual(self.dev["short_channels"], "9")
                    self.inject("open 10 1")
                    time.sleep(CHECK_S)
                    self.assertEqual(self.dev["open_channels"], "1,10")

    def test_standing_heat_is_no_storm_and_hides_nothing(self):
        for kind in LEVEL_LOW, EDGE_FALLING:
            with self.subTest(kind=kind):
                self.boot_lit(kind)
                self.inject("temperature 150")
                self.assertLessEqual(self.interrupts_in(20), 2)
                self.assertEqual(self.faults(), {"over-temperature-warning"})
                self.assertShows([255] * 12)
                self.inject("open 2 1", "vin 2450")
                time.sleep(CHECK_S)
                self.assertEqual(self.dev["faults"], "open over-temperature-warning under-voltage")
                self.inject("temperature 170", "vin 3300", "open 2 0")
                time.sleep(CHECK_S)
                self.assertIn("over-temperature", self.faults())
                self.inject("temperature 25")
                time.sleep(RECOVERY_S)
                self.assertShows([255] * 12)
                time.sleep(3)
                self.assertEqual(self.interrupts_in(10), 0)

    def assertMended(self, seconds):
        self.inject("brownout")
        time.sleep(seconds)
        self.assertShows([255] * 12)
        self.assertEqual(self.faults(), {"reset"})

    def test_brown_out_is_mended_at_once(self):
        self.boot_lit()
        self.assertMended(0.02)

    def test_a_pull_down_is_named_once_and_polled(self):
        for kind in LEVEL_LOW, EDGE_FALLING:
            with self.subTest(kind=kind):
                self.boot(dts.rgb(4, 'default-state = "on";'), interrupt(kind), FAULT_LINE,
                          gpio="ledarray,pull-down = <2>;")
                time.sleep(3)
                self.assertEqual(len(kernel.log.claim(STUCK)), 1)
                with self.wire() as cost:
                    time.sleep(10)
                self.assertLessEqual(cost["transfers"], 10 * (1 + (self.chip.bus == "spi")))
                self.assertMended(RECOVERY_S)

                # With its pull-up, the line is relied on again.
                self.gpio["inject"] = "pull 2 up"
                time.sleep(RECOVERY_S)
                self.assertMended(0.02)
                time.sleep(CHECK_S)
                with self.wire() as cost:
                    time.sleep(5)
                self.assertEqual(cost["transfers"], 0)

    def test_an_edge_line_that_sticks_later(self):
        self.boot_lit(EDGE_FALLING)
        time.sleep(3)
        self.gpio["inject"] = "hold-low 2 1"
        time.sleep(3)
        self.assertMended(RECOVERY_S)
        self.assertEqual(len(kernel.log.claim(STUCK)), 1)

    def test_a_stuck_line_with_a_dead_bus(self):
        self.boot_lit()
        self.gpio["inject"] = "hold-low 2 1"
        time.sleep(3)
        self.assertEqual(len(kernel.log.claim(STUCK)), 1)
        for dead in 0, 1:
            self.bus["inject"] = f"dead {dead}"
            with self.wire() as cost:
                self.assertLessEqual(self.interrupts_in(10), 10 * 66)
            # A check is two transfers on SPI, and a dead bus is first retried faster.
            self.assertLessEqual(cost["transfers"], 10 * 2 + dead * 5)
        self.bus["inject"] = "dead 0"
        kernel.suspend()
        self.unbind()
        self.assertResting()
        self.excuse_offline()


class SharedInterrupt(BoardTest):
    chip = chips.Al5887I2c()

    def setUp(self):
        super().setUp()
        on = 'default-state = "on";'
        self.apply(f"""
            bus: bus {{ compatible = "ledarray,emu-i2c"; {dts.CELLS} """ + "".join(f"""
                chip@3{n} {{ reg = <0x3{n}>; compatible = "diodes,al5887"; {interrupt()}
                    {dts.CELLS} {dts.led(f"led{n}", (0, 1), on)} }};""" for n in range(2))
                   + "};" + "".join(f"""
            {name} {{ compatible = "ledarray,emu-al5887"; ledarray,bus = <&bus>; {FAULT_LINE}
                ledarray,address = <0x3{n}>; ledarray,rset-ohms = <2100>; }};"""
                                    for n, name in enumerate(("chip", "second"))))
        self.second = kernel.Files(EMULATOR.path / "second")
        # Until its probe, each chip's power-on flag holds the line low.
        time.sleep(2 * CHECK_S)

    def unhandled(self):
        return kernel.Files(next(Path("/proc/irq").glob("*/*-0030")).parent).rows("spurious")[1][1]

    def test_one_chips_faults_do_not_delay_the_others(self):
        self.inject("temperature 150", "open 0 1")
        for channel, listed in (0, "0"), (1, "0-1"):
            time.sleep(0.1)
            self.second["inject"] = f"open {channel} 1"
            time.sleep(0.01)
            self.assertEqual(self.led("led1")["device/open_channels"], listed)

    def test_anothers_interrupt_is_not_claimed(self):
        before = self.unhandled()
        self.gpio["inject"] = "hold-low 2 1"
        time.sleep(0.005)
        self.gpio["inject"] = "hold-low 2 0"
        self.assertNotEqual(self.unhandled(), before)

    def test_a_busy_neighbour_loses_no_interrupt(self):
        """It interrupts 200 times a second, and at times has a queue to drain."""
        for count in range(400):
            self.gpio["stats"] = 0
            self.gpio["inject"] = "hold-low 2 1"
            time.sleep(0.0002 if count % 50 else 0.003)
            self.gpio["inject"] = "hold-low 2 0"
            self.assertGreater(self.gpio.table("stats")["interrupts"], 0, count)
            time.sleep(0.005)

    def test_a_stuck_line_hides_nothing_and_is_used_again(self):
        self.gpio["inject"] = "hold-low 2 1"
        time.sleep(1.5)
        self.inject("open 0 1")
        time.sleep(CHECK_S)
        self.assertEqual(self.led("led0")["device/open_channels"], "0")
        self.gpio["inject"] = "hold-low 2 0"
        time.sleep(2 * CHECK_S)
        self.assertEqual(len(kernel.log.claim(STUCK)), 2)
        self.inject("open 1 1")
        time.sleep(0.01)
        self.assertEqual(self.led("led0")["device/open_channels"], "0-1")

    def test_a_chip_in_thermal_shutdown_and_its_leaving(self):
        second = self.second
        self.inject("temperature 170")
        self.gpio["stats"] = 0
        time.sleep(3)
        second["inject"] = "open 0 1"
        time.sleep(CHECK_S)
        self.assertEqual(self.led("led1")["device/faults"], "open")
        self.assertLessEqual(self.gpio.table("stats")["interrupts"], 5 * 2 * 66)

        # The hot one leaves while it holds the line.
        self.driver()["unbind"] = (self.led("led0").path / "device").resolve().name
        self.inject("vin 0")
        self.inject("temperature 25")
        time.sleep(3)
        second["inject"] = "open 1 1"
        time.sleep(CHECK_S)
        self.assertEqual(self.led("led1")["device/open_channels"], "0-1")
        # The neighbour cannot know who holds the line, and may say so once.
        self.assertLessEqual(len(kernel.log.claim(f"-0031: {STUCK}")), 1)


@on_chips([chips.Al5887Spi, chips.Al58818Spi])
class Spi(BoardTest):
    def test_a_frame_is_one_message_at_4_mhz(self):
        self.boot(dts.rgb(self.chip.channels // 3))
        for shift in range(3):
            with self.wire() as cost:
                self.write_frame(self.ramp(shift))
            self.assertEqual((cost["transfers"], cost["max_hz"]), (1, 4000000))
        self.assertEqual(cost["clocks"], 16 * self.chip.channels)

    def test_frame_format(self):
        self.boot(dts.rgb(1))
        with self.wire():
            self.light("rgb0", 0x5a)
        self.assertEqual(self.bus.rows("log")[0][2:],
                         [{36: "115a", 18: "155a"}[self.chip.channels]])

    def test_a_controller_with_short_messages(self):
        self.boot(bus="ledarray,max-message-size = <7>;")
        self.write_frame(self.ramp())
        self.assertShows(self.ramp())

    def test_controllers_with_a_message_loop_of_their_own(self):
        for quirk in "cs-timing-in-clocks", "no-delays", "ignores-cs-change":
            with self.subTest(quirk):
                self.boot(bus=f"ledarray,{quirk};")
                for shift in range(2):
                    with self.wire() as cost:
                        self.write_frame(self.ramp(shift))
                self.assertShows(self.ramp(1))
                self.assertEqual(cost["clocks"], 16 * self.chip.channels)
                self.inject("open 4 1")
                self.dev["diagnose"] = 1
                self.assertEqual(self.dev["open_channels"], "4")

    def test_a_half_duplex_controller_can_read(self):
        for quirk in "", "ledarray,ignores-cs-change;":
            with self.subTest(quirk):
                self.boot(bus="ledarray,half-duplex;" + quirk)
                self.write_frame(self.ramp())
                self.assertShows(self.ramp())
                self.inject("open 4 1")
                self.dev["diagnose"] = 1
                self.assertEqual(self.dev["open_channels"], "4")

    def test_a_tree_that_says_there_is_no_miso(self):
        self.boot(dts.rgb(1), "spi-rx-bus-width = <0>;", "ledarray,no-miso;")
        self.assertEqual(len(kernel.log.claim("running write-only")), 1)
        self.light("rgb0", 100)
        self.assertShows([100] * 3)

    def test_lost_writes_are_noticed(self):
        self.boot(dts.rgb(1))
        self.bus["inject"] = "mute 1"
        self.light("rgb0", 100)
        time.sleep(CHECK_S)
        self.assertEqual(self.faults(), {"offline"})
        self.bus["inject"] = "mute 0"
        time.sleep(RECOVERY_S)
        self.assertShows([100] * 3)
        self.excuse_offline()

    def test_write_only(self):
        self.boot(dts.rgb(1, "led-max-microamp = <10000>;"), model="ledarray,no-miso;")
        self.assertEqual(len(kernel.log.claim("running write-only")), 1)
        self.light("rgb0", 100)
        self.model["history"] = 0
        time.sleep(5)
        self.assertEqual(self.history(), [])
        with self.assertErrno("ENOTSUP", "EOPNOTSUPP"):
            self.dev["diagnose"] = 1

        for trouble in ["brownout"], ["temperature 170", "temperature 25"]:
            self.inject(*trouble)
            time.sleep(RECOVERY_S)
            self.assertShows([100] * 3)

        self.light("rgb0", 0)
        time.sleep(5)
        self.inject("brownout")
        self.light("rgb0", 50)
        time.sleep(SETTLE_S)
        self.assertShows([50] * 3)
        self.assertEqual((self.state("peak_ua"), self.faults()), (10000, set()))
