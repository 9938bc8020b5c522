# SPDX-License-Identifier: GPL-2.0-only
"""The ASL5xxx's MTP memory."""

import errno
import os
import struct
import subprocess
import time

from board import CHECK_S, RECOVERY_S, SETTLE_S, words
from test_asl5xxx import LampTest

KEY = 0xa7


class MtpTest(LampTest):
    def boot_mtp(self, part="asl5115s", key=hex(KEY)):
        self.lamp({0: part, 1: part}, props="nxp,limp-home-timeout-us = <36000>;",
                  model=f"ledarray,mtp-key = <{KEY}>;")
        self.nvmem = next(self.child(1).path.glob("*/nvmem"))
        if key:
            self.child(1)["mtp_key"] = key

    def held(self, address=1):
        return {int(word, 16): int(value, 16) for chip, word, value in self.model.rows("mtp")
                if int(chip) == address}


class Mtp(MtpTest):
    def read(self, word, count=1):
        with open(self.nvmem, "rb", buffering=0) as file:
            return list(struct.unpack(f"<{count}H", os.pread(file.fileno(), 2 * count, 2 * word)))

    def write(self, word, *values):
        with open(self.nvmem, "r+b", buffering=0) as file:
            os.pwrite(file.fileno(), words(values), 2 * word)

    def test_not_while_the_lamp_is_left_to_limp_home(self):
        self.boot_mtp()
        self.dev["limp_home_after_ms"] = 100
        time.sleep(RECOVERY_S)
        with self.assertErrno("EBUSY"):
            self.read(0)

    def test_nothing_is_touched_without_a_key(self):
        self.boot_mtp(key=None)
        self.assertEqual(self.nvmem.stat().st_mode & 0o777, 0o600)
        self.assertEqual((self.child(1).path / "mtp_key").stat().st_mode & 0o777, 0o200)
        for text in "256", "-1", "a7", "0x", "1 2":
            with self.subTest(text), self.assertErrno("EINVAL"):
                self.child(1)["mtp_key"] = text
        self.child(1)["mtp_key"] = KEY
        self.child(1)["mtp_key"] = "\n"
        for access in lambda: self.read(0x62), lambda: self.write(0x62, 1):
            with self.assertErrno("ENOKEY"):
                access()
        self.assertEqual(self.state("mtp_accesses_1"), 0)

    def test_read_and_write_while_the_lamp_stays_lit(self):
        for part in "asl5115s", "asl5015f":
            self.boot_mtp(part)
            self.write_frame([2000] * 24)
            self.model["history"] = 0
            held = self.held()
            self.assertEqual(self.read(0, 128), [held[word] if word == 7 or word >= 0x38 else 0
                                                 for word in range(128)])
            self.write(0x62, *range(1, 31))
            self.write(0x62, *range(1, 30), 99)
            self.assertEqual([self.held()[word] for word in (0x62, 0x7e, 0x7f)], [1, 29, 99])
            self.assertEqual((self.state("mtp_writes_1"), self.read(7)[0] >> 8), (31, 31))
            time.sleep(CHECK_S)
            self.assertEqual((self.history(), self.limp_entries(), self.faults(),
                              self.state("mode_1"), self.state("mtp_writes_0")),
                             ([], 0, set(), "normal", 0))

    def test_bad_writes_change_nothing(self):
        self.boot_mtp()
        for error, word, values in (("EROFS", 0, [0]), ("EROFS", 7, [0]), ("EROFS", 0x37, [0, 1]),
                                    ("EROFS", 0x5f, [1, KEY << 8, 0]),
                                    ("EINVAL", 0x38, [1, 0x2000]),
                                    ("EINVAL", 0x60, [KEY << 8 | 0xc0])):
            with self.subTest(word=word), self.assertErrno(error):
                self.write(word, *values)
        with open(self.nvmem, "r+b", buffering=0) as file:
            for data, offset in (b"\1", 0xc4), (b"\1\1", 0xc5), (b"\1\1\1", 0xc4):
                with self.assertErrno("EINVAL"):
                    os.pwrite(file.fileno(), data, offset)
        self.assertEqual(self.state("mtp_accesses_1"), 0)

    def test_wrong_keys_never_lock_it(self):
        self.boot_mtp(key=None)
        for _ in range(2):
            self.child(1)["mtp_key"] = 1
            with self.assertErrno("EKEYREJECTED"):
                self.read(0, 128)
            with self.assertErrno("ENOKEY"):
                self.read(0x62)
        with self.assertErrno("EPERM"):
            self.child(1)["mtp_key"] = 2
        time.sleep(RECOVERY_S)
        self.assertEqual((self.state("mtp_accesses_1"), self.faults()), (2, set()))

    def test_a_good_key_clears_the_count(self):
        self.boot_mtp(key=None)
        for _ in range(4):
            self.child(1)["mtp_key"] = 1
            with self.assertErrno("EKEYREJECTED"):
                self.read(0x62)
            self.child(1)["mtp_key"] = KEY
            self.read(0x62)
        self.assertEqual(self.state("mtp_failures_1"), 0)

    def test_an_attempt_with_no_answer_counts_as_refused(self):
        self.boot_mtp(key=None)
        for _ in range(2):
            self.child(1)["mtp_key"] = 1
            # The key's frame is the sixth.
            self.bus["inject"] = "after 6 chip mute 1 1"
            with self.assertErrno("ETIMEDOUT"):
                self.read(0x62)
            self.inject("mute 0 1")
            time.sleep(RECOVERY_S)
        with self.assertErrno("EPERM"):
            self.child(1)["mtp_key"] = 1
        self.assertEqual(self.state("mtp_failures_1"), 2)

    def test_the_mode_is_proven_before_the_key_is_sent(self):
        self.boot_mtp()
        with self.wire():
            self.read(0x62)
        frames = [frame.lower() for _, frame in self.bus.rows("log")]
        key = frames.index(f"155403c1#62{KEY:x}")
        self.assertIn("15540021#3c7f", frames[:key])
        self.assertEqual([frame for frame in frames[:key] if frame[:3] == "7e1"][-1][-2:], "7f")

    def test_the_right_key_is_never_called_wrong(self):
        """And the model reports any key that is sent to a chip outside MTP mode."""
        self.boot_mtp()
        self.write_frame([77] * 24)
        for trouble in "lose {}", "lose-reply {}", "after {} chip brownout 1":
            for count in range(1, 5 if "reply" in trouble else 13):
                with self.subTest(trouble.format(count)):
                    self.child(1)["mtp_key"] = KEY
                    self.bus["inject"] = trouble.format(count)
                    try:
                        self.read(0x62)
                    except OSError as error:
                        self.assertIn(error.errno, (errno.EBUSY, errno.ECOMM))
                        self.assertNotIn("reply", trouble)
                    time.sleep(RECOVERY_S)
                    self.assertShows([77] * 24)
                    self.assertEqual((self.faults(), self.state("mode_1")),
                                     ({"reset"} if "brownout" in trouble else set(), "normal"))
                    self.dev["diagnose"] = 1
                    self.child(1)["mtp_key"] = KEY
                    self.read(0x62)
        self.assertEqual((self.state("mtp_failures_1"), self.limp_entries()), (0, 0))

    def test_a_reset_just_before_an_access(self):
        self.boot_mtp()
        self.write_frame([77] * 24)
        self.inject("brownout 1")
        time.sleep(0.05)
        with self.assertErrno("ECOMM"):
            self.read(0x62)
        time.sleep(SETTLE_S)
        self.assertShows([77] * 24)
        self.assertEqual((self.faults(), self.state("mtp_accesses_1")), ({"reset"}, 0))

    def test_a_busy_chip_and_a_worn_word(self):
        self.boot_mtp()
        self.inject("mtp-busy 1 1")
        for error in "EBUSY", "ENOKEY":
            with self.assertErrno(error):
                self.read(0x62)
        self.assertEqual(self.state("mtp_accesses_1"), 1)

        self.child(1)["mtp_key"] = KEY
        self.read(0x62)
        self.inject("mtp-busy 2 1", "mtp-stuck 1 63")
        self.write(0x62, 5)
        with self.assertErrno("EIO"):
            self.write(0x63, 5)
        self.inject("mtp-busy 9 1")
        with self.assertErrno("EBUSY"):
            self.read(0x62)
        self.assertEqual(self.state("mtp_writes_1"), 2)

    def test_a_reset_makes_the_key_unproven(self):
        self.boot_mtp()
        self.read(0x62)
        self.inject("brownout 1", "mtp-busy 9 1")
        time.sleep(RECOVERY_S)
        with self.assertErrno("EBUSY"):
            self.read(0x62)
        self.assertEqual(self.state("mtp_accesses_1"), 2)

    def test_a_new_key_is_not_tried_and_no_key_is_logged(self):
        self.boot_mtp()
        self.write(0x60, self.read(0x60)[0] & 0xff | 0xb9 << 8)
        with self.assertErrno("ENOKEY"):
            self.read(0x62)
        self.inject("brownout 1")
        time.sleep(RECOVERY_S)
        self.child(1)["mtp_key"] = "0xb9"
        self.assertEqual((self.read(0x60)[0] >> 8, self.state("mtp_failures_1")), (0xb9, 0))
        self.assertNotRegex(subprocess.check_output(["dmesg", "-t"], text=True).lower(),
                            r"asl5xxx.*\b(0x)?(a7|b9|167|185)\b")
