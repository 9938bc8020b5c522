# SPDX-License-Identifier: GPL-2.0-only
"""The ledarray tool, judged by what the emulated LEDs show."""

import contextlib
import json
import os
import pty
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import chips
import dts
import kernel
from board import CHECK_S, SETTLE_S, BoardTest, on_chips, words

TOOL = kernel.MODULES.parent / "tool/ledarray"
SOURCES = Path(__file__).resolve().parents[2] / "ledarray"
FAMILIES = [chips.Al5887I2c, chips.Aw21036, chips.Al58263Gpio, chips.Asl5115s]


class ToolTest(BoardTest):
    chip = chips.Al5887I2c()

    def tool(self, command, status=0, stdin=b"", **options):
        """Run it, and return all that it printed."""
        done = subprocess.run([TOOL, *command.split()], input=stdin, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, timeout=60, **options)
        output = done.stdout.decode()
        self.assertEqual(done.returncode, status, output)
        time.sleep(SETTLE_S)
        return output

    @contextlib.contextmanager
    def running(self, command, **options):
        with subprocess.Popen([TOOL, *command.split()], bufsize=0, **options) as process:
            try:
                time.sleep(0.3)
                yield process
            finally:
                process.kill()

    def file(self, content):
        file = tempfile.NamedTemporaryFile(buffering=0)
        self.addCleanup(file.close)
        file.write(content)
        return file.name

    def assertApart(self, times, expected, slack=0.02):
        self.assertEqual(len(times), len(expected), times)
        for when, wanted in zip(times, expected):
            self.assertAlmostEqual(when - times[0], wanted, delta=slack, msg=times)


@on_chips(FAMILIES)
class Families(ToolTest):
    def test_set_play_and_diagnose(self):
        top = self.chip.max_level
        self.boot(dts.multi("status", (4, 5, 3), colors=(dts.BLUE, dts.RED, dts.GREEN))
                  + dts.led("power", 9))
        self.tool("set status #ff3300")
        self.tool("set power 20%")
        shown = {5: top, 3: top / 5, 9: top / 5}
        self.assertShows(shown)
        self.assertIn("passed", self.tool("diagnose"))

        self.inject("open 3 1")
        self.assertIn("\n  open: status, green, channel 3\n", self.tool("diagnose", 1))
        self.inject("open 3 0")
        self.tool(f"diagnose {self.dev.path.name}")
        self.assertShows(shown)

        self.tool("play /dev/ledarray0", stdin=bytes([51] * self.chip.channels))
        self.assertShows(dict.fromkeys((3, 4, 5, 9), top / 5))


class Set(ToolTest):
    def test_colours_levels_and_targets(self):
        self.boot(dts.multi("w", (0, 1, 2, 3)) + dts.led("a1", 4) + dts.led("a2", 5)
                  + dts.multi("dim", (6, 7), "max-brightness = <100>;", (dts.AMBER, dts.RED)))
        self.led("a1")["trigger"] = "timer"
        for command, shown in (("a1 7", {4: 7}), ("a? 0.1%", {4: 1, 5: 1}), ("ledarray0 OFF", {}),
                               ("w #ff6633", {0: 204, 1: 51, 3: 51}), ("w black", {}),
                               ("w 85", {0: 68, 1: 17, 3: 17}), ("w White 20%", {3: 51}),
                               ("dim amber", {3: 51, 6: 100})):
            with self.subTest(command):
                self.tool(f"set {command}")
                self.assertShows(shown)
        self.assertIn("[none]", self.led("a1")["trigger"])

    def test_bad_input_changes_nothing(self):
        self.boot(dts.rgb(2) + dts.led("mono", 6, "max-brightness = <100>;")
                  + dts.multi("two", (7, 8)))
        self.tool("pattern rgb0 blink --period 100s")
        self.model["history"] = 0
        for command, message in (
                ("", "usage:"), ("frob", "unknown command"), ("set rgb1", "too few"),
                ("set nosuch on", "no LED or controller"), ("set rgb1 #12345", "not a colour"),
                ("set * red", "mono has only one colour"), ("set * 101", "0 to 100 as a level"),
                ("set rgb1 red 101%", "not '101%'"), ("set two blue", "cannot make blue"),
                ("pattern rgb1 twirl", "the patterns are"), ("pattern * spin --per 1s", "unknown"),
                ("pattern * spin --count 0", "--count"), ("pattern * wipe --period 9", "at least"),
                ("pattern * spin --period", "needs a value"),
                ("pattern * spin --channels 36", "up to 35"),
                ("pattern * spin --channels 20", "none of those"),
                ("pattern * spin --color red", "mono has only"),
                ("play ledarray0 --depth 12", "8 or 16"), ("play ledarray0", "no frames"),
                (f"play ledarray0 {self.file(bytes(37))}", "37 bytes, but a frame is 36"),
                ("play ledarray0 --loop", "regular file"), ("diagnose ledarray7", "no controller"),
                ("mtp dump ledarray0 0", "no ASL5xxx")):
            with self.subTest(command):
                self.assertIn(message, self.tool(command, 2))
        self.assertEqual((self.history(), self.dev["pattern_state"]), ([], "driver"))


class List(ToolTest):
    def test_text_and_json_without_root(self):
        self.boot(dts.strip("bar", (1, 2)) + dts.led(r"q\"\\\t\xff\xc3\xa9", 0))
        self.light("bar", 200, (1, 2, 3))
        self.inject("open 7 1")
        time.sleep(CHECK_S)
        # By descriptor, since the directories on the way may be closed to that user.
        with open(TOOL) as program:
            nobody = {"user": 65534, "executable": f"/proc/self/fd/{program.fileno()}",
                      "pass_fds": [program.fileno()]}
            listed, = json.loads(self.tool("list --json", **nobody))
            self.assertIn("needs root", self.tool("set bar off", 3, **nobody))

        odd, bar = listed.pop("leds")
        self.assertEqual(listed, {
            "name": "ledarray0", "device": self.dev.path.name, "driver": "al5887",
            "channel_count": 36, "current_microamp": 39000, "max_current_microamp": 39000,
            "pattern_state": "stopped", "faults": ["open"], "chips": []})
        self.assertEqual((odd["name"], odd["channels"], odd["faults"]),
                         ('q"\\\t\ufffd\xe9', [0], []))
        self.assertEqual((bar["brightness"], bar["faults"], bar["colors"][1]),
                         (200, ["open"], {"color": "green", "intensity": 2, "channels": [4, 7]}))
        text = subprocess.check_output([TOOL, "list"], errors="replace")
        self.assertRegex(text, r"36 channels, 39 mA of 39 mA, faults: open\n.*\n"
                               r"  bar +200/255 +red 3,6, green 4,7, blue 5,8  FAULT: open\n")

    def test_no_controller_is_no_pass(self):
        self.assertEqual(json.loads(self.tool("list --json")), [])
        self.assertIn("no controller", self.tool("diagnose", 3))

    def test_completion(self):
        self.boot(dts.led("red:disk", 0) + dts.led("red:power", 1))
        for line, expected in (("pa", "pattern"), ("set red:", "disk power"),
                               ("set x bl", "black blue"), ("play --fps 5 l", "ledarray0"),
                               ("pattern x spin --r", "--reverse"),
                               ("pattern x s", "spin stop"), ("mtp d", "diff dump"),
                               ("play --size 4x3 l", "ledarray0"), ("watch --flip x", "x xy"),
                               ("watch --color-order gr", "grb grbw"),
                               ("play x --s", "--serpentine --size")):
            words = subprocess.check_output(
                ["bash", "-c", '. "$0"; COMP_LINE=$1 COMP_POINT=${#1}; _ledarray; '
                 'echo "${COMPREPLY[*]}"', SOURCES / "ledarray.bash", f"ledarray {line}"],
                env={"PATH": f"{TOOL.parent}:/usr/bin:/bin"}, text=True)
            self.assertEqual(sorted(words.split()), expected.split())


class Pattern(ToolTest):
    def test_spin_goes_round_evenly_and_ends_dark(self):
        self.boot(dts.rgb(4) + dts.led("other", 20))
        self.tool("set ledarray0 on")
        self.model["history"] = 0
        self.tool("pattern rgb* spin --period 0.8s --count 2 --color green --reverse")
        time.sleep(2.5)
        self.assertApart([when for channel in (10, 7, 4, 1) for when in self.lit_at(channel)[-2:]],
                         [0, 0.8, 0.2, 1, 0.4, 1.2, 0.6, 1.4], 0.03)
        self.assertShows({20: 255})

    def test_wipe_on_bare_channels_and_stop(self):
        self.boot()
        self.tool("set ledarray0 20%")
        self.tool("pattern ledarray0 wipe --period 16s --channels 2-3,6,8")
        time.sleep(1.4)
        self.tool("pattern ledarray0 stop")
        time.sleep(3)
        self.assertShows(dict.fromkeys(range(36), 51) | {2: 255, 3: 255, 6: 0, 8: 0})

    def test_chips_play_what_they_can(self):
        for self.chip, cases in (
                (chips.Aw21036(), (("breathe", 2160), ("breathe", 1300), ("breathe", 3000),
                                   ("blink", 1000), ("blink", 650))),
                (chips.Asl5015s(), (("breathe", 1400), ("spin", 1200)))):
            self.boot(dts.led("a", 0) + dts.led("b", 3))
            for shape, ms in cases:
                with self.subTest(chip=self.chip.driver, shape=shape, ms=ms):
                    self.tool("set ledarray0 off")
                    self.model["history"] = 0
                    self.assertIn("played by the chip", self.tool(
                        f"pattern ledarray0 {shape} --period {ms} --count 2"))
                    time.sleep(ms * 0.003)
                    self.assertApart(self.lit_at(3), [0, ms / 1000], ms * 0.00005)
                    self.assertGreater(max(level for _, _, level, _ in self.history(3)), 245)
                    self.assertShows({})
            self.remove_board()


class Play(ToolTest):
    def test_depth_and_gamma(self):
        self.chip = chips.Al58263Gpio()
        self.boot()
        samples = [0, 1, 255, 256, 65534, 65535] + [2500 * n + 7 for n in range(26)]
        for gamma in 1, 2.2, 0.45, 10:
            self.tool(f"play ledarray0 --depth 16 --gamma {gamma}", stdin=words(samples))
            self.assertShows([round(65535 * (sample / 65535) ** gamma) for sample in samples])

    def test_pace_never_drifts(self):
        self.boot()
        self.model["history"] = 0
        self.tool("play ledarray0 --fps 59.94 " + self.file(b"".join(
            bytes([1 + n] * 36) for n in range(120))))
        self.assertApart([when for when, *_ in self.history(0)][1:],
                         [n / 59.94 for n in range(119)], 0.004)

    def test_a_slow_bus_drops_frames_but_not_the_last(self):
        self.chip = SlowBus()
        self.boot()
        self.model["history"] = 0
        self.assertRegex(self.tool("play ledarray0 --fps 100", stdin=b"".join(
            bytes([1 + n] * 36) for n in range(100))), r"dropped \d\d of 100")
        self.assertAlmostEqual(self.history()[-1][0] - self.history()[0][0], 1, delta=0.15)
        self.assertShows([100] * 36)

    def test_a_pipe_that_dribbles_stalls_and_is_cut_short(self):
        self.boot()
        self.model["history"] = 0
        with self.running("play ledarray0 --fps 10", stdin=subprocess.PIPE,
                          stderr=subprocess.PIPE) as player:
            for part in [1] * 30, [1] * 6 + [2] * 5:
                player.stdin.write(bytes(part))
                time.sleep(1)
            _, errors = player.communicate(bytes([2] * 31 + [3] * 36 + [4] * 36 + [5] * 7))
        self.assertEqual((player.returncode, errors), (
            2, b"ledarray: standard input ended 7 bytes into frame 5, which needs 36\n"))
        self.assertApart([when for when, *_ in self.history(35)], [0, 1, 1.1, 1.2])
        self.assertShows([4] * 36)

    def test_loop_signal_and_unbind(self):
        self.boot()
        command = f"play ledarray0 --loop --clear --fps 20 {self.file(bytes([9] * 36 + [7] * 36))}"
        with self.running(command) as player:
            time.sleep(1)
            player.send_signal(signal.SIGINT)
            self.assertEqual(player.wait(), -signal.SIGINT)
        self.assertGreater(len(self.history(0)), 20)
        self.assertShows({})

        with self.running(command, stderr=subprocess.PIPE) as player:
            self.unbind()
            self.assertEqual(player.wait(), 3)
            self.assertIn(b"No such device", player.stderr.read())


class SlowBus(chips.Al5887I2c):
    def board(self, *parts):
        return super().board(*parts).replace("<400000>", "<10000>")


class Diagnose(ToolTest):
    def test_json_and_boards_that_cannot_be_tested(self):
        self.chip = chips.Al58263Gpio()
        self.boot()
        self.inject("open 3 1", "open 20 1", "short 9 1", "temperature 160 1")
        report, = json.loads(self.tool("diagnose --json", 1))
        self.assertEqual((report["result"], {found["fault"]: found["channels"]
                                             for found in report["findings"]}),
                         ("failed", {"open": [3, 20], "short": [9],
                                     "over-temperature-warning": list(range(16, 32))}))

        self.chip = chips.Al58263Gpio(readable=False)
        self.boot()
        self.assertIn("untested: this board cannot read the chip", self.tool("diagnose", 3))


class Watch(ToolTest):
    def test_changes_faults_and_a_closed_pipe(self):
        self.boot(dts.rgb(1) + dts.led("green:power", 5))
        with self.running("watch", stdout=subprocess.PIPE) as watcher:
            self.light("green:power", 51)
            self.inject("open 5 1")
            time.sleep(2 * CHECK_S)
            lines = watcher.stdout.read(4096).decode().splitlines()
            self.assertEqual([line.split(maxsplit=2)[2] for line in lines], [
                "no faults", "levels 000000 000000", "levels 000000 003300",
                "open: green:power, channel 5"])
            watcher.stdout.close()
            self.light("rgb0", 1)
            self.assertEqual(watcher.wait(5), -signal.SIGPIPE)

        faults, levels = map(json.loads, self.tool("watch --json --time 1s").splitlines())
        self.assertEqual((faults["findings"][0]["led"], levels["levels"][:6]),
                         ("green:power", [257, 257, 257, 0, 0, 51 * 257]))

    def test_a_terminal_gets_cells_and_its_cursor_back(self):
        self.boot(dts.rgb(1))
        self.light("rgb0", 255, (255, 64, 0))
        master, terminal = open_terminal(self)
        with self.running("watch", stdout=terminal, env={"TERM": "xterm"}) as watcher:
            watcher.terminate()
            self.assertEqual(watcher.wait(), -signal.SIGTERM)
        screen = os.read(master, 4096)
        self.assertIn(b"\033[48;2;255;128;0m  ", screen)
        self.assertTrue(screen.endswith(b"\033[?25h"), screen)


def open_terminal(test):
    if not os.path.ismount("/dev/pts"):
        os.makedirs("/dev/pts", exist_ok=True)
        subprocess.run(["mount", "-t", "devpts", "devpts", "/dev/pts"], check=True)
    ends = pty.openpty()
    for fd in ends:
        test.addCleanup(os.close, fd)
    return ends
