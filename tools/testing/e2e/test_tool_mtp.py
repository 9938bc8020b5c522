# SPDX-License-Identifier: GPL-2.0-only
"""ledarray mtp, judged by what the emulated chip's memory holds."""

import fcntl
import json
import os
import signal
import subprocess
import termios
import time

from board import RECOVERY_S
from test_mtp import KEY, MtpTest
from test_tool import SOURCES, ToolTest, open_terminal

FIXTURE = SOURCES / "fixtures/format-1.mtp"
# The fixture, by tables 35 to 46 of the data sheet
FIXTURE_WORDS = (
    dict(enumerate([0x1000, 0x0fff, 0x1fff, 0], 0x38))
    | {0x38 + n: 100 * n * (-1) ** n & 0x1fff for n in range(4, 32)}
    | dict(enumerate([0b101_010_11_001_1_0000, 0b10_010_0_0011, 0b00_100_1_1001, 0b01_011_0_1111,
                      0b1_00011_00010_00001, 0b0_10000_01000_00100, 0b1_11110_00000_11111,
                      0b0_01100_10100_01010, KEY << 8 | 0b00_1_1_10_0_1], 0x58))
    | {0x62 + n: 0xff00 + n for n in range(30)})


class Mtp(MtpTest, ToolTest):
    def setUp(self):
        super().setUp()
        self.boot_mtp(key=None)

    def mtp(self, action, more="", status=0, key=KEY):
        output = self.tool(f"mtp {action} ledarray0 1 {more} --key-file -", status,
                           stdin=f"{key:#x}\r\n".encode())
        self.assertForgotten()
        return output

    def settings(self, *lines):
        return self.file("\n".join(("format = 1",) + lines).encode())

    def assertForgotten(self):
        with self.assertErrno("ENOKEY"):
            self.nvmem.read_bytes()

    def test_format_1_still_means_the_same(self):
        before, other = self.held(), self.held(0)
        changes = sum(before[word] != value for word, value in FIXTURE_WORDS.items())
        self.assertIn("block0.slew-rate: 1.7 V/us -> 0.2 V/us\n", self.mtp("diff", FIXTURE, 1))
        self.assertIn(f"{changes} words to write; 200 of 200 writes left",
                      self.mtp("apply", f"{FIXTURE} --single-chip", 1))
        self.assertEqual(self.held(), before)

        self.assertIn("multiple-chips = no on a bus of several chips needs --single-chip",
                      self.mtp("apply", f"{FIXTURE} --yes", 2))
        self.assertEqual(self.held(), before)

        self.mtp("apply", f"{FIXTURE} --yes --single-chip")
        held = self.held()
        self.assertEqual({word: held[word] for word in FIXTURE_WORDS}, FIXTURE_WORDS)

        dump = self.mtp("dump")
        self.assertEqual(*([line for line in text.splitlines() if line[:1].isalpha()]
                           for text in (dump, FIXTURE.read_text())))
        self.assertNotRegex(dump, f"(?i)key|{KEY:x}|{KEY}")
        self.mtp("apply", f"{self.file(dump.encode('utf-16'))} --yes")
        self.assertEqual((self.state("mtp_writes_1"), self.held(0)), (changes, other))

        dump = json.loads(self.mtp("dump", "--json"))
        self.assertEqual([dump["writes_left"]] + [dump["fields"][name] for name in (
            "channel0.dimming", "curve0.a", "block0.top")], [200 - changes, 0.78, -4096, True])

    def test_a_partial_file_changes_only_its_fields(self):
        before = self.held()
        path = self.settings("channel4.limp-home = off", "user0 = 0")
        self.assertEqual(json.loads(self.mtp("diff", f"{path} --json", 1))["changes"],
                         [{"name": "channel4.limp-home", "from": True, "to": False}])
        self.mtp("apply", f"{path} --yes")
        self.assertEqual((self.held()[0x59], self.state("mtp_writes_1")), (before[0x59] ^ 0x40, 1))

    def test_refusals_write_nothing(self):
        good = self.settings("user0 = 1", "user1 = 2")
        self.assertIn(":3: user1 takes",
                      self.mtp("apply", self.settings("user0 = 1", "user1 = x") + " --yes", 2))
        self.mtp("apply", f"{good} --yes", 2, key=256)
        for option in f"--key {KEY}", f"--key={KEY}", f"--kye={KEY}", f"--key-file {KEY}", "--y":
            self.assertNotIn(str(KEY), self.tool(f"mtp dump ledarray0 1 {option}", 2))
        self.assertIn("no key", self.tool("mtp dump ledarray0 1", 4))
        self.assertEqual(self.state("mtp_accesses_1"), 0)

        self.assertIn(":3: a new bit rate needs --change-bit-rate",
                      self.mtp("apply", self.settings("user0 = 1", "bit-rate = 250") + " --yes", 2))
        self.inject(f"mtp-poke 1 7 {199 << 8:x}")
        self.assertIn("too few writes left", self.mtp("apply", f"{good} --yes", 3))
        self.assertEqual(self.state("mtp_writes_1"), 0)

        self.mtp("apply", self.settings("bit-rate = 250") + " --yes --change-bit-rate")
        self.assertEqual(self.held()[0x60] & 0xff0c, KEY << 8 | 0x04)

    def test_a_wrong_key_is_tried_once(self):
        for accesses, message in (1, "refused the key"), (2, "refused the key"), (2, "could lock"):
            self.assertIn(message, self.mtp("apply", f"{FIXTURE} --yes", 4, key=1))
            self.assertEqual(self.state("mtp_accesses_1"), accesses)

    def test_the_drivers_own_key_stays(self):
        self.child(1)["mtp_key"] = KEY
        for _ in range(2):
            self.assertIn("bit-rate = 500 kbit/s", self.tool("mtp dump ledarray0 chip1"))

    def test_a_new_key_is_written_last_and_never_shown(self):
        path = self.settings("user29 = 7", "short-blanking = 32")
        output = self.mtp("apply", f"{path} --yes --new-key-file {self.file(b'185')}")
        self.assertRegex(output, "(?s)key: changes.*Power-cycle")
        self.assertNotRegex(output, "(?i)a7|b9|167|185")
        self.assertEqual((self.held()[0x7f], self.held()[0x60] & 0xffd0), (7, 0xb910))
        self.inject("brownout 1")
        time.sleep(RECOVERY_S)
        self.mtp("diff", path, key=185)

    def test_a_worn_word_or_a_signal_stops_it_before_the_key(self):
        system, options = self.held()[0x60], f"{FIXTURE} --yes --single-chip"
        with self.running(f"mtp apply ledarray0 1 {options} --key-file {self.file(b'167')}",
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as writer:
            writer.stdout.read(1)
            time.sleep(0.1)
            writer.send_signal(signal.SIGINT)
            self.assertEqual(writer.wait(), -signal.SIGINT)
            self.assertIn(f"with {self.state('mtp_writes_1')} of".encode(), writer.stderr.read())
        self.assertForgotten()

        self.inject("mtp-stuck 1 63")
        self.assertIn("stopped at word 63h", self.mtp("apply", options, 3))
        self.assertEqual((self.held()[0x60], self.held()[0x64]), (system, 0))

    def test_the_prompt_does_not_echo(self):
        master, terminal = open_terminal(self)
        with self.running("mtp dump ledarray0 1 --ask-key", stdout=subprocess.PIPE,
                          start_new_session=True,
                          preexec_fn=lambda: fcntl.ioctl(terminal, termios.TIOCSCTTY, 0)) as asker:
            self.assertIn(b"MTP key", os.read(master, 100))
            os.write(master, b"167\n")
            self.assertIn(b"format = 1", asker.communicate()[0])
        self.assertEqual(os.read(master, 100), b"\r\n")
        self.assertTrue(termios.tcgetattr(terminal)[3] & termios.ECHO)
        self.assertForgotten()
