# SPDX-License-Identifier: GPL-2.0-only
"""Nonsense from user space, the device tree and the bus; and users without rights."""

import contextlib
import errno
import os
import re
import time

import chips
import dts
import kernel
import seeds
from board import CHECK_S, RECOVERY_S, BoardTest, on_chips

NOBODY = 65534
WORDS = ("0", "1", "-1", "2", "255", "256", "65535", "4294967295", "4294967296", "-2147483648",
         "99999999999999999999", "0x10", "1-3", "0-", "all", "N", "1:2/3", "0-31:0/0", ",", "",
         "\n", "\t", "\0", "%s%n", "\xff")
# The driver core's own files, and the triggers', which belong to the kernel
NOT_OURS = ("uevent", "driver_override", "trigger")


def nonsense(rng):
    if rng.random() < 0.1:
        return rng.randbytes(rng.choice((1, 7, 4095, 4096, 9000)))
    count = rng.choice((1, 1, 1, 2, 3, 4, 8, 3000))
    return rng.choice(" ,").join(rng.choices(WORDS, k=count)).encode() or b"\n"


class Files(BoardTest):
    def files(self):
        """Every file of the controller, its LEDs and its chips."""
        return [os.path.join(top, name) for top, _, names in os.walk(self.dev.path)
                for name in names if name not in NOT_OURS and "/power" not in top]


@on_chips()
class Hostile(Files):
    def assertStillWorks(self):
        self.dev["pattern"] = "\n"
        for name, value in (("white_balance", "255 255 255"), ("limp_home_after_ms", 0),
                            ("current_microamp", getattr(self, "full_ua", 0))):
            if name in self.dev:
                self.dev[name] = value
        self.write_frame([50] * 12)
        time.sleep(RECOVERY_S)
        self.assertShows({0: 50, 1: 50, 2: 50, 4: 50})

    def refusals(self, path):
        errors = [errno.EINVAL, errno.ERANGE]
        if path.endswith("/diagnose") and "diagnose" not in self.chip.features:
            errors.append(errno.EOPNOTSUPP)
        # A lamp that has been left to limp home takes no diagnosis.
        if path.endswith("/diagnose") and "limp_home_after_ms" in self.dev \
                and self.dev["limp_home_after_ms"] != "0":
            errors.append(errno.EBUSY)
        return errors

    def test_random_text_to_every_attribute(self):
        for rng in seeds.rounds(self, 1, 20):
            self.boot(dts.rgb(1) + dts.led("a", 4))
            files = [path for path in self.files() if os.stat(path).st_mode & 0o200]
            self.assertGreaterEqual(len(files), 8)
            for _ in range(400):
                path, text = rng.choice(files), nonsense(rng)
                readable = os.stat(path).st_mode & 0o400 and "nvmem" not in path
                ours = readable and "/leds/" not in path
                before = kernel.Files("/")[path] if ours else None
                try:
                    kernel.Files("/")[path] = text
                except OSError as error:
                    if "/asl5xxx." not in path:
                        self.assertIn(error.errno, self.refusals(path))
                    if ours:
                        self.assertEqual(kernel.Files("/")[path], before, (self.seed, path, text))
                time.sleep(rng.choice((0, 0, 0.02)))
            self.assertStillWorks()

    def test_random_lengths_and_offsets_to_the_frame_device(self):
        self.boot(dts.rgb(1) + dts.led("a", 4))
        fd, size = self.open_frame(), 2 * self.chip.channels
        for rng in seeds.rounds(self, 1, 20):
            for _ in range(200):
                length, offset = (rng.choice((rng.randrange(size + 3), rng.randrange(9), 1 << bits))
                                  for bits in (rng.randrange(18), rng.randrange(62)))
                self.assertEqual(len(os.pread(fd, length, offset)),
                                 max(0, min(length, size - offset)))
                if length % 2 or offset % 2 or offset * (offset != size) + length > size:
                    with self.assertErrno("EINVAL"):
                        os.pwrite(fd, rng.randbytes(length), offset)
                else:
                    self.assertEqual(os.pwrite(fd, rng.randbytes(length), offset), length)
        self.assertStillWorks()

    def test_random_device_trees(self):
        def value(rng):
            return rng.choice(["", '= "keep"', '= "on"', "= [01]", "= <1 2>", "= <0xffffffff>",
                               "= <20000>"] + [f"= <{rng.randrange(14)}>"] * 6)

        def node(rng, number, depth):
            names = rng.sample(("led-sources", "color", "max-brightness", "default-state", "label",
                                "led-max-microamp", "function", "function-enumerator", "nxp,curve",
                                "retain-state-suspended", "brightness-scale"),
                               rng.choice((0, 0, 1, 2)))
            props = {"reg": f"= <{rng.randrange(13)}>", "color": "= <1>"} \
                | {name: value(rng) for name in names}
            parts = [node(rng, n, depth + 1) for n in range(rng.choice((0, 0, 3 - depth)))]
            return f"""{rng.choice(["led"] * 9 + ["multi-led"])}@{number} {{
                {"".join(f"{name} {text};" for name, text in props.items())} {"".join(parts)} }};"""

        outcomes = set()
        for rng in seeds.rounds(self, 12, 300):
            self.boot("".join(node(rng, n, 0) for n in range(rng.randint(1, 3))), bound=None)
            self.chip.start()
            time.sleep(CHECK_S)
            self.dev = kernel.Files(self.chip.device())
            outcomes.add("driver" in self.dev)
            if "driver" in self.dev:
                self.write_frame([1] * self.chip.channels)
                self.assertTrue(0 < sum(map(bool, self.levels())) <= 14, self.seed)
            else:
                self.assertEqual(len(kernel.log.claim("error -(22|EINVAL): /")), 1, self.seed)
            # The LED and OF cores' own remarks
            kernel.log.claim("failed with error -22|Error parsing|renamed to|identifier out of"
                             "|OF: size of .* is not a multiple of 4")
            # Warnings about a tree that binds
            kernel.log.claim(r"led@\w+( and \d+ more)?: ")
        self.assertEqual(outcomes, {False, True})

    def test_an_unprivileged_user_can_only_look(self):
        self.boot(dts.rgb(1))
        secret = [self.frame_path()] + [path for path in self.files() if path.endswith("nvmem")]
        attempts = [(path, os.O_WRONLY) for path in self.files() + secret] \
            + [(path, os.O_RDONLY) for path in secret]
        os.seteuid(NOBODY)
        try:
            for path, mode in attempts:
                with self.subTest(path), self.assertErrno("EACCES"):
                    os.open(path, mode)
            self.assertEqual(self.dev["faults"], "none")
        finally:
            os.seteuid(0)


class Can(BoardTest):
    def test_random_frames_on_the_reply_ids(self):
        for part in "asl5115s", "asl5015f":
            self.chip = getattr(chips, {"s": "Asl5115s", "f": "Asl5015s"}[part[-1]])(
                {0: part, 1: part})
            for rng in seeds.rounds(self, 1, 20):
                self.boot()
                self.write_frame(self.ramp())
                for _ in range(1500):
                    fd = part[-1] == "f" and rng.random() < 0.3
                    data = rng.randbytes(rng.choice((0, 2, 3, 7, 7, 8, 8) + (12, 64) * fd))
                    with contextlib.suppress(OSError):
                        self.bus["inject"] = \
                            f"frame {0x7e0 + rng.choice((0, 1, 31)):X}#{'#1' * fd}{data.hex()}"
                    time.sleep(rng.random() / 300)
                time.sleep(RECOVERY_S)
                # A forged reply is believed, as it must be; a diagnosis puts that right.
                self.dev["diagnose"] = 1
                self.assertShows(self.ramp())
                self.assertEqual(self.faults(), set(), self.seed)
                self.excuse_offline()
                violations = kernel.Files(self.model.path.parent)
                self.assertEqual([line for line in violations["violations"].splitlines()
                                  if not re.search("reply", line)], [])
                violations["violations"] = "the real reply was still due after a forged one"
