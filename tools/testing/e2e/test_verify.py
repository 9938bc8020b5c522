# SPDX-License-Identifier: GPL-2.0-only
"""ledarray verify, on chips that follow the drivers' assumptions and on chips that do not."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import chips
import dts
import kernel
from board import EMULATOR, SETTLE_S, BoardTest, not_on, on_chips
from person import Person
from test_power_shared import Member
from test_tool import TOOL

MANUAL = Path(__file__).parents[3] / "Documentation"

# An AL58263 in transfer mode 1
MODE_1 = {"props": "clocks = <&gck>; led-max-microamp = <10000>;",
          "model": "ledarray,gck = <&gck>;",
          "nodes": """gck: gck { compatible = "ledarray,emu-clock"; #clock-cells = <0>;
                      clock-frequency = <8000000>; };"""}

# Each board: its page, its chip, how it differs from the plainest, and for each of its
# assumptions the model's switch for the other reading.
BOARDS = {
    "al5887_spi": ("al5887", chips.Al5887Spi(), {}, {
        "spi-frame": "spi-write-bit-7", "color-order": "colors-in-blocks",
        "current-steps": "dimming-plain", "dim-detection": "detect-needs-duty"}),
    "al58818_i2c": ("al5887", chips.Al58818I2c(), {}, {
        "module-map": "first-six-modules", "current-steps": "dimming-plain",
        "dim-detection": "detect-needs-duty"}),
    "aw21036": ("aw21036", chips.Aw21036(), {
        "props": "awinic,pwm-frequency-hz = <4000>;",
        "model": "ledarray,enable-line = <&gpio 0>;"}, {
        "engine-times": "times-follow-pwm", "pattern-end": "pattern-ends-low",
        "enable-stops-engine": "engine-ignores-enable"}),
    "al58263": ("al58263", chips.Al58263Gpio(), {"leds": ""}, {
        "latches": "latch-one-longer", "read-back": "readback-command-last",
        "sleep": "sleep-ignored", "detection": "detect-late",
        "detection-latch": "detect-stores-data"}),
    "al58263_mode_1": ("al58263", chips.Al58263Spi(), MODE_1, {
        "latches": "command-resets-count", "read-back": None, "sleep": None, "detection": None,
        "detection-latch": None}),
    "al58263_blind": ("al58263", chips.Al58263Gpio(readable=False), {}, {
        "latches": "latch-one-longer", "sleep": None}),
    "asl5115f": ("asl5xxx", chips.Asl5xxx({0: "asl5115f", 1: "asl5108f"}), {"leds": ""}, {
        "fd-count": "fd-no-count", "fd-classic": "fd-only", "mode-register": "mode-unreadable",
        "thermistor-scale": "ntc-low-current", "id-codes": "id-codes-falling",
        "fd-broadcast": "broadcast-packed", "immediate-off": "off-clears-duties"}),
    "asl5015s": ("asl5xxx", chips.Asl5015s(), {}, {
        "mode-register": None, "thermistor-scale": None, "id-codes": None,
        "smart-start": "start-needs-command", "smart-hold": "hold-is-dark",
        "smart-shift": "shift-reversed"}),
}
# What only a person can confirm, on those boards
NEEDS_A_PERSON = {
    "color-order", "module-map", "current-steps", "dim-detection", "pattern-end",
    "enable-stops-engine", "sleep", "detection", "detection-latch", "thermistor-scale",
    "id-codes", "immediate-off"}
# Readings under which the drivers work as they are
HARMLESS = {
    "al5887_spi": ["slow-reset", "spi-read-late", "self-clearing", "thermal-keeps-enable"],
    "al58818_i2c": ["slow-reset", "mask-hides-flag"],
    "aw21036": ["fade-needs-update", "uvcr-table", "short-from-vdd", "standby-is-blind"],
    "al58263": ["readback-out15-first", "detect-keeps-pointer"],
    "asl5115f": ["duty-at-once", "trimmed-at-once"],
}
LEDS = dts.rgb(2) + dts.led("single", 6) + dts.led("other", 9)

# As sudo in a pipeline: start a command in the background, and give it the terminal if it stops.
AS_SUDO = [sys.executable, "-c", """
import fcntl, os, signal, sys, termios
os.setsid()
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
pid = os.fork()
if not pid:
    os.setpgid(0, 0)
    os.execv(sys.argv[1], sys.argv[1:])
while os.WIFSTOPPED(status := os.waitpid(pid, os.WUNTRACED)[1]):
    os.tcsetpgrp(0, pid)
    os.kill(pid, signal.SIGCONT)
sys.exit(os.waitstatus_to_exitcode(status))
"""]


class VerifyTest(BoardTest):
    def boot_with(self, switches, leds=LEDS, **board):
        """The chip has these readings from before its driver binds."""
        self.boot(leds, bound=None, **board)
        self.dev = kernel.Files(self.chip.device())
        self.unbind()
        self.inject(*(f"option {switch} 1" for switch in switches), "brownout")
        if "enable-line" in board.get("model", ""):
            self.gpio["inject"] = "drive 0 1"
        time.sleep(0.003)
        self.bind()
        self.chip.start()
        time.sleep(1.5)
        self.person = Person(self, lifts=[1])

    def verify(self, *args):
        """With a person. Returns the first controller's report."""
        status, output = self.person.run([TOOL, "verify", "--json", *args])
        return self.parse(status, output)

    def verify_alone(self, *wrapper):
        done = subprocess.run([*wrapper, TOOL, "verify", "--json"], stdin=subprocess.DEVNULL,
                              text=True, capture_output=True, timeout=60)
        self.assertIn("LEDs will light", done.stderr)
        return self.parse(done.returncode, done.stdout)

    def parse(self, status, output):
        report, = json.loads(output)
        self.details = {entry["name"]: entry["detail"] for entry in report["assumptions"]}
        self.results = {entry["name"]: entry["result"] for entry in report["assumptions"]}
        self.assertEqual(status, int("refuted" in self.results.values()))
        for entry in report["assumptions"]:
            self.assertTrue(entry["detail"], entry)
            self.assertEqual(bool(entry["effect"] and entry["remedy"]),
                             entry["result"] == "refuted", entry)
        return report

    def having(self, result):
        return {name for name in self.results if self.results[name] == result}


class Readings(VerifyTest):
    def on(self, name, switches):
        _, self.chip, board, self.assumptions = BOARDS[name]
        self.boot_with(switches, **board)

    def all_hold(self, name, switches):
        self.on(name, switches)
        self.inject("clear-peak")
        report = self.verify()
        self.assertEqual(self.results, dict.fromkeys(self.assumptions, "confirmed"), report)
        self.assertShows({})
        self.assertEqual(self.faults(), set())
        if "max_current_microamp" in self.dev:
            self.assertLessEqual(self.state("peak_ua"), int(self.dev["max_current_microamp"]) + 1)
        if "mtp" in self.model:
            self.assertEqual(self.state("mtp_accesses_0"), 0)

    def alone(self, name):
        self.on(name, [])
        report = self.verify_alone()
        unseen = NEEDS_A_PERSON | ({"latches"} if "blind" in name else set())
        self.assertEqual(self.having("untested"), unseen & set(self.assumptions), report)
        self.assertEqual(self.having("confirmed"), set(self.assumptions) - unseen)

    def refutes(self, name, assumption, switch):
        self.on(name, [switch])
        report = self.verify()
        self.assertEqual(self.having("refuted"), {assumption}, report)
        report = self.verify_alone()
        self.assertLessEqual(self.having("refuted"), {assumption}, report)
        self.assertNotIn(assumption, self.having("confirmed"))

        # A driver that is wrong about its chip breaks the chip's rules, and complains.
        self.unbind()
        EMULATOR["violations"] = 0
        kernel.log.claim("write-only|offline|switched off|suppressed|measures? as|DO:|found")

    def test_the_manual_names_the_same_assumptions(self):
        """The other tests hold the tool to these boards' lists."""
        for page in {page for page, *_ in BOARDS.values()}:
            text = (MANUAL / f"{page}.rst").read_text().partition("\nAssumptions\n====")[2]
            switched = {assumption for its_page, _, _, switches in BOARDS.values()
                        for assumption in switches if its_page == page and switches[assumption]}
            self.assertEqual(set(re.findall(r"^``([a-z0-9-]+)``: ", text, re.M)), switched, page)


def add(title, method, *args):
    setattr(Readings, f"test_{title}".replace("-", "_"), lambda self: method(self, *args))


for board_name, (_, _, _, board_switches) in BOARDS.items():
    add(f"{board_name}_as_assumed", Readings.all_hold, board_name, [])
    add(f"{board_name}_with_no_terminal", Readings.alone, board_name)
    if board_name in HARMLESS:
        add(f"{board_name}_under_harmless_readings", Readings.all_hold, board_name,
            HARMLESS[board_name])
    for assumed, other in board_switches.items():
        if other:
            add(f"{board_name}_refutes_{assumed}", Readings.refutes, board_name, assumed, other)


class EitherReading(VerifyTest):
    """What the checks above do not reach."""

    def test_an_aw21036_that_wants_update_in_group_mode_and_for_its_engine(self):
        self.chip = chips.Aw21036()
        self.boot_with(["fade-needs-update"], dts.strip("strip", range(4)))
        for brightness, color in (255, (255, 0, 0)), (90, (255, 0, 0)), (90, (0, 0, 255)):
            self.light("strip", brightness, color)
            self.assertShows([brightness * share / 255 for share in color] * 4)
            self.assertEqual(self.state("groups"), 4)

        self.led("strip")["trigger"] = "timer"
        for level in 200, 40, 120:
            self.light("strip", level)
            time.sleep(1.2)
            self.model["history"] = 0
            time.sleep(2.2)
            self.assertEqual(self.state("engine"), "running")
            self.assertEqual({round(shown) for _, _, shown, _ in self.history(2)}, {0, level})

    def test_an_al5887_that_answers_in_the_next_spi_frame_is_still_read(self):
        self.chip = chips.Al5887Spi()
        self.boot_with(["spi-read-late"])
        self.inject("open 6 1")
        self.dev["diagnose"] = 1
        self.assertEqual(self.dev["open_channels"], "6")

    def test_an_al5887_that_is_slow_to_start_is_waited_for_at_resume(self):
        for self.chip in chips.Al5887I2c(), chips.Al5887Spi():
            self.boot_with_pins(LEDS)
            self.inject("option slow-reset 1")
            self.light("single", 77)
            kernel.suspend()
            time.sleep(SETTLE_S)
            self.assertShows({6: 77})
            self.assertEqual(self.faults(), set())
            self.remove_board()


class RoughBoards(VerifyTest):
    """Boards and answers that must not lead to a wrong verdict."""

    def test_the_default_pwm_frequency_tells_nothing_of_the_others(self):
        self.chip = chips.Aw21036()
        self.boot_with(["times-follow-pwm"])
        self.verify_alone()
        self.assertEqual(self.results["engine-times"], "untested")
        self.assertIn("awinic,pwm-frequency-hz", self.details["engine-times"])

    def test_a_diagnosis_that_always_fails_tells_nothing_of_en(self):
        """The engine is too slow for a diagnosis, and the check that would say so cannot run."""
        self.chip = chips.Aw21036()
        self.boot_with(["times-follow-pwm", "engine-ignores-enable"], **BOARDS["aw21036"][2])
        node = Path("/dev/i2c-" + self.dev.path.name.split("-")[0])
        self.addCleanup(node.rename(node.with_suffix(".away")).rename, node)
        self.person.instead[r"Does channel (\d+).* fade in"] = lambda *_: None
        self.verify()
        self.assertEqual(set(self.results.values()), {"untested"})
        self.assertIn("modprobe i2c-dev", self.details["engine-times"])
        EMULATOR["violations"] = 0

    def test_light_that_a_boot_loader_left_does_not_confirm_the_spi_frame(self):
        self.chip = chips.Al5887Spi()
        self.boot_with(["spi-write-bit-7"])
        self.chip.light_as_boot_loader(self.model, {0: 50})
        self.verify()
        self.assertEqual(self.having("refuted"), {"spi-frame"})
        self.assertIn("lit: [0]", self.details["spi-frame"])
        self.unbind()
        EMULATOR["violations"] = 0
        kernel.log.claim("write-only")

    def test_an_spi_chip_with_no_miso_is_confirmed_by_eye(self):
        self.chip = chips.Al5887Spi()
        self.boot_with([], props="spi-rx-bus-width = <0>;")
        self.verify()
        self.assertEqual(self.having("confirmed"), {"spi-frame", "color-order", "current-steps"})
        self.assertEqual(self.having("untested"), {"dim-detection"})
        kernel.log.claim("write-only")

    def test_a_whole_rgb_led_may_be_disconnected(self):
        for self.chip, name in ((chips.Al5887I2c(), "dim-detection"),
                                (chips.Al58263Gpio(), "detection")):
            self.boot_with([])
            self.person.lifts = [3, 4, 5]
            self.verify()
            self.assertEqual(self.results[name], "confirmed", self.details)
            self.remove_board()

    def test_an_led_that_is_known_to_be_open_serves_no_check(self):
        self.chip = chips.Al5887I2c()
        self.boot_with([])
        self.inject("open 0 1", "open 1 1")
        self.dev["diagnose"] = 1
        self.person.lifts = [6]
        self.verify()
        self.assertEqual(set(self.results.values()), {"confirmed"}, self.details)
        self.assertIn("channel 2 ", self.details["color-order"])
        self.assertIn("channel 2 ", self.details["current-steps"])

    def test_a_channel_that_is_switched_off_spoils_no_read_back(self):
        self.chip = chips.Al58263Gpio()
        self.boot_with([], "")
        self.inject("short 3 1")
        self.dev["diagnose"] = 1
        self.assertEqual(self.dev["short_channels"], "3")
        self.verify_alone()
        self.assertEqual(self.having("confirmed"), {"latches", "read-back"}, self.details)

    @not_on("6.1")
    def test_an_led_that_a_group_keeps_lit_refutes_nothing(self):
        self.chip = chips.Al5887I2c()
        self.boot(dts.parts(255) + dts.led("single", 6), root=dts.GROUP)
        self.light("group", 100, (255, 0, 0))
        self.person = Person(self, lifts=[6])
        self.verify()
        self.assertEqual(self.having("refuted"), set(), self.details)
        self.assertIn("keeps channel 0 lit", self.details["color-order"])
        self.assertShows({0: 100})

    def test_a_meter_that_reads_nothing_does_not_confirm_sleep(self):
        self.chip = chips.Al58263Gpio(readable=False)
        self.boot_with(["sleep-ignored"])
        self.person.instead = dict.fromkeys(("mA flow into VDD of", "mA flow into VDD now"),
                                            lambda _: "0")
        self.verify()
        self.assertEqual(self.results["sleep"], "untested")

    def test_diagnoses_that_fail_do_not_confirm_that_they_are_invisible(self):
        self.chip = chips.Al58263Gpio()
        self.boot_with([], "")
        self.person.instead = {"could you disconnect": lambda _: self.inject("cut 1"),
                               "Are the LEDs steady": lambda _: True}
        self.verify()
        self.assertEqual(self.results["detection-latch"], "untested")
        self.excuse_offline()

    def test_no_health_check_comes_between_the_tools_requests(self):
        self.chip = chips.Asl5015s()
        self.boot_with([], dts.led("single", 0))
        self.bus["log"] = 0
        self.verify_alone()
        # Command 17: the tool asks for four registers, and a health check for seven.
        reads = [frame.partition("#")[2] for _, frame in self.bus.rows("log")
                 if frame.startswith("15540220#")]
        feedback = [place for place, data in enumerate(reads) if data == "42434243"]
        self.assertGreater(len(feedback), 24)
        self.assertEqual({len(data) for data in reads[feedback[0]:feedback[-1]]}, {8})

    def test_a_resistor_fitted_for_the_question_and_an_answer_in_kilohms(self):
        def fit(_, chip):
            self.inject("ntc 220")
            return "500"

        self.chip = chips.Asl5015s()
        self.boot_with([])
        self.person.instead = {r"ohms are on the NTC pin of chip (\d+)": fit,
                               r"ohms are on the ID pin of chip (\d+)": lambda *_: "14.3"}
        self.verify()
        self.assertEqual((self.results["thermistor-scale"], self.results["id-codes"]),
                         ("confirmed", "untested"), self.details)

    def test_curves_of_every_shape(self):
        self.chip = chips.Asl5015s()
        for curve in 2, 6, 7:
            self.boot_with([], dts.led("single", 0, f"nxp,curve = <{curve}>;"))
            self.verify_alone()
            self.assertLessEqual({"smart-start", "smart-hold", "smart-shift"},
                                 self.having("confirmed"), self.details)

    def test_a_duty_that_never_changes_confirms_nothing(self):
        self.chip = chips.Asl5015s()
        self.boot_with([])
        # Curve 0 gets C = 0 and D = 4095.
        self.inject("mtp-poke 0 3a 0", "mtp-poke 0 3b fff", "brownout")
        time.sleep(2)
        self.verify_alone()
        self.assertLessEqual({"smart-start", "smart-hold", "smart-shift"}, self.having("untested"),
                             self.details)

    def test_with_no_can_socket_the_report_says_so(self):
        self.chip = BOARDS["asl5115f"][1]
        self.boot_with([], "")
        report = self.verify_alone("unshare", "--net")
        self.assertEqual(set(self.results.values()), {"untested"})
        for name in "fd-count", "fd-classic", "mode-register", "fd-broadcast":
            self.assertIn("can-raw", self.details[name])
        self.assertEqual(report["parts"],
                         "led-controller@0=nxp,asl5115f led-controller@1=nxp,asl5108f")

    def test_a_reset_that_no_check_has_found_yet_refutes_nothing(self):
        self.chip = BOARDS["asl5115f"][1]
        self.boot_with([], "")
        self.dev["check_interval_ms"] = 0
        self.inject("brownout")
        self.verify_alone()
        self.assertEqual(self.having("refuted"), set(), self.details)
        self.assertRegex(self.details["fd-count"], "34h is [89A-F]")

    def test_a_chain_of_another_length(self):
        self.chip = chips.Al58263Gpio(chips=2, fitted=3)
        self.boot()
        report = self.verify_alone()
        self.assertEqual((set(self.results.values()), report["chain_length"]), ({"untested"}, "3"))
        kernel.log.claim("found 3 chips|suppressed")

    def assertNamesItsController(self, chip, bus):
        self.chip = chip
        self.boot_with_pins(LEDS)
        report = self.verify_alone()
        self.assertEqual((report["bus"], report["bus_controller"]), (bus, "ledarray-emulator"))

    def test_the_spi_controller_is_named(self):
        self.assertNamesItsController(chips.Al5887Spi(), "spi")

    # There, the chain in an overlay has no supplier link that names its GPIO controller.
    @not_on("6.1")
    def test_the_gpio_controller_is_named(self):
        self.assertNamesItsController(chips.Al58263Gpio(), "gpio")


@on_chips([chips.Al5887I2c, chips.Aw21036, chips.Al58263Gpio, chips.Asl5115s, chips.Asl5015s])
class AsFound(VerifyTest):
    def boot_busy(self):
        """A colour, a frame, a blink, and a pattern that one LED has been taken out of."""
        leds = dts.rgb(2) + "".join(dts.led(name, 6 + n) for n, name in
                                    enumerate(("blink", "pulse", "left", "dark")))
        self.boot_with([], leds, props="brightness-scale = <255>;",
                       model="ledarray,enable-line = <&gpio 0>;" * (self.chip.driver == "aw21036"))
        self.dev["check_interval_ms"] = 700
        self.dev["offload"] = 0
        self.dev["pattern_channels"] = "7-8"
        self.dev["pattern"] = "10 300 90 300"
        self.light("left", 33)
        self.light("rgb0", 200, (10, 128, 0))
        self.write_frame([self.chip.max_level // 5, 0, self.chip.max_level // 3], 3)
        self.light("blink", 100)
        self.led("blink")["trigger"] = "timer"
        self.led("blink")["delay_on"] = 20
        self.led("blink")["delay_off"] = 430
        if "current_microamp" in self.dev:
            self.dev["current_microamp"] = 9000
        if "limp_home_after_ms" in self.dev:
            self.dev["limp_home_after_ms"] = 600000
        return self.snapshot()

    def snapshot(self):
        """Every file that can be written; the steady outputs; the range of those that move."""
        time.sleep(0.5)
        files = {}
        for path in [*self.dev.path.iterdir(), *self.dev.path.glob("leds/*/*")]:
            moves = path.name == "brightness" and path.parent.name in ("blink", "pulse")
            if path.is_file() and path.stat().st_mode & 0o600 == 0o600 and not moves:
                files[f"{path.parent.name}/{path.name}"] = path.read_text()
        self.model["history"] = 0
        time.sleep(1.4)
        outputs = self.model.rows("outputs")
        for channel in 6, 7:
            levels = [level * 50 / self.chip.max_level for _, _, level, _ in self.history(channel)]
            self.assertGreater(len(levels), 4, "it should move")
            outputs[channel] = round(min(levels)), round(max(levels))
        return files, outputs

    def test_after_a_whole_run(self):
        before = self.boot_busy()
        report = self.verify()
        self.assertEqual(self.having("refuted"), set(), report)
        self.assertGreater(len(self.having("confirmed")), 1, report)
        self.assertEqual(self.snapshot(), before)

    def test_after_a_signal_or_a_hangup(self):
        before = self.boot_busy()
        for number in signal.SIGINT, signal.SIGHUP:
            status, output = self.person.run([TOOL, "verify"], "skip]",
                                             lambda process, _: process.send_signal(number))
            self.assertEqual((status, output), (-number, ""))
            self.assertEqual(self.snapshot(), before)


class Reports(VerifyTest):
    chip = chips.Al5887I2c()

    def test_the_facts_of_the_board(self):
        self.boot_with([])
        self.inject("open 6 1")
        self.dev["diagnose"] = 1
        report = self.verify(self.dev.path.name)
        version = re.search(r"PACKAGE_VERSION=(.*)",
                            (MANUAL.parent / "tools/packaging/dkms.conf").read_text())[1]
        wanted = {"name": self.frame_path().name, "device": self.dev.path.name, "bus": "i2c",
                  "driver": "al5887", "driver_version": version, "compatible": "diodes,al5887",
                  "kernel": f"{os.uname().release} {os.uname().machine}", "faults": ["open"],
                  "bus_controller": "ledarray-emulator"}
        self.assertEqual({key: report[key] for key in wanted}, wanted)

    def test_as_text(self):
        self.boot_with(["dimming-plain"])
        status, output = self.person.run([TOOL, "verify"])
        self.assertEqual(status, 1)
        self.assertTrue(self.person.said.startswith("ledarray: LEDs will light"), self.person.said)
        self.assertRegex(output, r"current-steps: refuted\n"
                                 r" +expected 19\.58 mA, .* 39000; .* 3\.51\n"
                                 r" +The current is not .*\n +Meanwhile: ")
        self.assertIn(os.uname().release, output)

    def test_caps_hold(self):
        self.boot_with([], dts.rgb(2, "max-brightness = <40>;"))
        self.model["history"] = 0
        self.verify()
        self.assertEqual(self.having("untested") | self.having("refuted"), set())
        self.assertAlmostEqual(max(level for _, _, level, _ in self.history()), 40, delta=0.5)

    def test_nonsense_is_asked_again_and_the_end_of_input_skips_the_rest(self):
        self.boot_with([])
        answers = iter([b"maybe\n", b"\n", b"12 apples\n", b"\4"])
        status, output = self.person.run([TOOL, "verify", "--json"], "skip]",
                                         lambda _, terminal: os.write(terminal, next(answers)))
        self.parse(status, output)
        self.assertEqual((set(self.results.values()), list(answers)), ({"untested"}, []))

    def test_what_is_typed_ahead_answers_no_later_question(self):
        self.boot_with(["colors-in-blocks"])
        self.person.instead["to begin"] = lambda _: "\ny"
        self.verify()
        self.assertEqual(self.having("refuted"), {"color-order"})
        self.assertTrue(self.person.questions[1].startswith(f"{self.dev.path.name}: "))

    def test_under_sudo_in_a_pipeline(self):
        self.boot_with([])
        self.parse(*self.person.run([*AS_SUDO, TOOL, "verify", "--json"]))
        self.assertEqual(set(self.results.values()), {"confirmed"})

    def test_a_user_who_may_only_write_frames_changes_nothing(self):
        self.boot_with([])
        self.light("single", 9)
        self.frame_path().chmod(0o666)
        with self.wire(), open(TOOL, "rb") as tool:
            done = subprocess.run([f"/proc/self/fd/{tool.fileno()}", "verify"], user=65534,
                                  pass_fds=[tool.fileno()], stdin=subprocess.DEVNULL,
                                  capture_output=True, text=True)
        self.assertEqual((done.returncode, self.history()), (3, []))
        self.assertRegex(done.stderr, r"\A.*needs root\n\Z")

    def test_a_controller_that_is_bound_in_its_place_is_left_alone(self):
        def rebind(*_):
            self.unbind()
            self.bind()
            self.light("other", 20)

        self.boot_with([])
        self.light("single", 9)
        self.person.instead[r"Is channel (\d+).* lit, and no other"] = rebind
        self.assertEqual(self.person.run([TOOL, "verify"]), (3, ""))
        time.sleep(SETTLE_S)
        self.assertShows({9: 20})

    def test_several_controllers(self):
        members = [Member(0, chips.Al5887I2c()), Member(1, chips.Al5887I2c())]
        self.apply("".join(member.nodes for member in members))
        devices = [(self.led(member.name).path / "device").resolve().name for member in members]
        for chosen in devices[1:], devices:
            for member in members:
                member.model["history"] = 0
            done = subprocess.run([TOOL, "verify", "--json", *chosen], stdin=subprocess.DEVNULL,
                                  capture_output=True, check=True)
            time.sleep(SETTLE_S)
            self.assertCountEqual([entry["device"] for entry in json.loads(done.stdout)], chosen)
            self.assertEqual([bool(member.model["history"]) for member in members],
                             [device in chosen for device in devices])
            self.assertTrue(all(member.lit() for member in members))

    def test_a_chip_that_is_offline_confirms_and_refutes_nothing(self):
        self.boot_with([])
        self.light("single", 9)
        self.bus["inject"] = "dead 1"
        time.sleep(1.5)
        self.verify()
        self.assertEqual(set(self.results.values()), {"untested"})
        self.bus["inject"] = "dead 0"
        time.sleep(2)
        self.assertShows({6: 9})
        self.excuse_offline()
        self.assertEqual(len(self.person.questions), 1)

    def test_an_unknown_controller_lights_nothing(self):
        self.boot_with([])
        with self.wire() as stats:
            done = subprocess.run([TOOL, "verify", "nonesuch"], capture_output=True)
            time.sleep(SETTLE_S)
        self.assertEqual((done.returncode, stats["writes"], self.history()), (2, 0, []))
