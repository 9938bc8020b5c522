# SPDX-License-Identifier: GPL-2.0-only
"""The frame device, on every chip."""

import ctypes
import fcntl
import os
import struct
import subprocess
import tempfile
import time

import chips
import dts
import seeds
from board import CHECK_S, RECOVERY_S, SETTLE_S, BoardTest, needs, on_chips, words

GET_FAULT_MAP = 0x4010be00
OPEN, SHORT, SHORT_TO_GROUND = range(3)


def fault_map(fd, kind, size):
    """The channels that have this kind of fault."""
    bitmap = ctypes.create_string_buffer(size)
    fcntl.ioctl(fd, GET_FAULT_MAP, struct.pack("IIQ", kind, size, ctypes.addressof(bitmap)))
    return [n for n in range(8 * size) if bitmap.raw[n // 8] >> n % 8 & 1]


@on_chips()
class Frames(BoardTest):
    def test_a_stream_of_frames(self):
        self.boot()
        self.assertEqual(os.listdir("/sys/class/leds"), [])
        fd = self.open_frame()
        for shift in range(3):
            self.assertEqual(os.write(fd, self.pack(self.ramp(shift))), 2 * self.chip.channels)
            self.assertShows(self.ramp(shift))
        self.outwait_confirmations()
        with self.wire() as cost:
            os.write(fd, self.pack(self.ramp(2)))
        self.assertEqual(cost["writes"], 0)

    def test_part_of_a_frame(self):
        self.boot()
        fd = self.open_frame()
        os.pwrite(fd, self.pack([10, 20]), 6)
        os.lseek(fd, -2, os.SEEK_END)
        os.write(fd, self.pack([30]))
        os.writev(fd, [self.pack([40])[:1], self.pack([40])[1:]])
        self.assertShows({3: 10, 4: 20, self.chip.channels - 1: 40})

    def test_read_gives_the_rounded_levels_then_ends(self):
        top = self.chip.max_level
        self.boot(dts.led("a", 0) + dts.led("b", 1))
        fd = self.open_frame()
        os.write(fd, words([0x8000, 0, 0xffff]))
        self.light("b", 77)
        self.assertEqual(os.read(fd, 1 << 16), self.pack(
            [round(0x8000 * top / 65535), 77] + [0] * (self.chip.channels - 2)))
        self.assertEqual(os.read(fd, 2), b"")

    def test_what_was_read_can_be_written_back(self):
        self.boot()
        self.write_frame(self.ramp())
        fd = self.open_frame()
        saved = os.read(fd, 1 << 16)
        self.write_frame(self.ramp(1))
        self.assertEqual(os.write(fd, saved), len(saved))
        self.assertShows(self.ramp())

    def test_append_mode_takes_any_pieces_and_shows_whole_frames(self):
        self.boot()
        first, second, third = (self.pack(self.ramp(shift)) for shift in range(3))
        fd = os.open(self.frame_path(), os.O_RDWR | os.O_APPEND)
        os.write(fd, first[:1])
        os.write(fd, first[1:-1])
        self.assertEqual(os.read(fd, 1 << 16), bytes(len(first)))
        self.assertEqual(self.history(), [])
        os.write(fd, first[-1:] + second[:3])
        self.assertShows(self.ramp(0))

        time.sleep(SETTLE_S)
        self.model["history"] = 0
        rest = second[3:] + third + self.pack([9, 8]) + b"\xff"
        self.assertEqual(os.write(fd, rest), len(rest))
        self.assertEqual([round(level) for _, _, level, _ in self.history(0)],
                         [self.ramp(1)[0], self.ramp(2)[0]])

        # A shell closes a copy of the descriptor after each command.
        os.close(os.dup(fd))
        self.assertShows(self.ramp(2))
        os.close(fd)
        self.assertShows([9, 8] + self.ramp(2)[2:])

    @needs("dead-bus")
    def test_a_stream_stays_in_step_through_a_bus_error(self):
        self.boot()
        with open(self.frame_path(), "ab", buffering=0) as stream:
            self.bus["inject"] = "dead 1"
            with self.assertRaises(OSError):
                stream.write(self.pack(self.ramp(0)) + self.pack(self.ramp(1))[:5])
            self.bus["inject"] = "dead 0"
            time.sleep(RECOVERY_S)
            stream.write(self.pack(self.ramp(1))[5:])
            self.assertShows(self.ramp(1))
        self.excuse_offline()

    def test_bad_writes_change_nothing(self):
        self.boot()
        fd = self.open_frame()
        size = 2 * self.chip.channels
        for length, offset in (1, 0), (3, 0), (size + 2, 0), (2, 1), (4, size - 2), (2, size + 2), \
                (2, 1 << 32), (1 << 22, 0):
            with self.subTest(length=length, offset=offset), self.assertErrno("EINVAL"):
                os.pwrite(fd, b"\xff" * length, offset)
        self.assertEqual(os.write(fd, b""), 0)
        self.assertEqual(self.history(), [])
        self.assertEqual(os.read(fd, size), bytes(size))

    def test_the_last_writer_wins(self):
        self.boot(dts.rgb(2))
        self.light("rgb0", 100)
        self.light("rgb1", 50)
        self.write_frame([7], 1)
        self.assertShows({0: 100, 1: 7, 2: 100, 3: 50, 4: 50, 5: 50})
        self.light("rgb0", 100)
        self.assertShows({0: 100, 1: 100, 2: 100, 3: 50, 4: 50, 5: 50})

    def test_a_frame_never_flashes_on_its_way_in_or_out(self):
        top = self.chip.max_level
        self.boot(dts.rgb(2) + dts.strip("strip", (2, 3)))
        for _ in range(2):
            for name in "rgb0", "rgb1", "strip":
                self.light(name, 20, (top, top, top))
            self.write_frame([30] * 12)
        self.assertLess(max(level for _, _, level, _ in self.history()), 30.6)

    def test_channels_that_no_node_names_stay_dark(self):
        self.boot(dts.led("a", 1) + dts.led("b", 2, 'status = "disabled";'))
        self.write_frame([200] * self.chip.channels)
        self.assertShows({1: 200})

    def test_disabling_every_node_wires_nothing(self):
        self.boot(dts.led("a", 1, 'status = "disabled";'))
        self.write_frame([200] * self.chip.channels)
        self.assertShows({})

    @needs("dead-bus")
    def test_a_bus_error_is_returned_and_the_frame_kept(self):
        self.boot()
        self.bus["inject"] = "dead 1"
        with self.assertRaises(OSError):
            self.write_frame(self.ramp())
        self.bus["inject"] = "dead 0"
        time.sleep(RECOVERY_S)
        self.assertShows(self.ramp())
        self.excuse_offline()

    def test_root_only_and_linked_to_its_controller(self):
        self.boot()
        self.assertEqual(self.frame_path().stat().st_mode & 0o777, 0o600)
        self.assertTrue(self.dev.path.samefile(f"/sys/class/misc/{self.frame_path().name}/device"))

    def test_an_open_file_outlives_the_controller(self):
        self.boot()
        fd, stream = self.open_frame(), os.open(self.frame_path(), os.O_WRONLY | os.O_APPEND)
        self.addCleanup(os.close, stream)
        os.write(stream, b"\1\1")
        self.unbind()
        self.bind()
        for use in (lambda: os.write(fd, b"\1\1"), lambda: os.read(fd, 2),
                    lambda: os.write(stream, b"\1"),
                    lambda: fault_map(fd, OPEN, 4096)):
            with self.assertErrno("ENODEV"):
                use()

    @needs("diagnose")
    def test_fault_maps(self):
        last, size = self.chip.channels - 1, (self.chip.channels + 7) // 8
        self.boot()
        fd = self.open_frame()
        self.inject("open 1 1", f"open {last} 1", "short 8 1")
        self.dev["diagnose"] = 1
        time.sleep(CHECK_S)
        self.assertEqual(fault_map(fd, OPEN, size), [1, last])
        self.assertEqual(fault_map(fd, SHORT, size + 9), [8])
        self.assertEqual(fault_map(fd, SHORT_TO_GROUND, size), [])
        for kind, length in (14, size), (OPEN, size - 1):
            with self.assertErrno("EINVAL"):
                fault_map(fd, kind, length)
        with self.assertErrno("ENOTTY"):
            fcntl.ioctl(fd, GET_FAULT_MAP + 1, bytes(16))
        with self.assertErrno("EFAULT"):
            fcntl.ioctl(fd, GET_FAULT_MAP, struct.pack("IIQ", OPEN, size, 8))


class PlainTools(BoardTest):
    """Each of these cuts a frame into writes in its own way."""

    def shell(self, command):
        subprocess.run(["bash", "-ec", command], check=True)

    def printf(self, path, device):
        with open(path, "rb") as file:
            escaped = "".join(f"\\{byte:03o}" for byte in file.read())
        self.shell(f"printf '{escaped}' >>{device}")

    def fwrite(self, path, device):
        libc = ctypes.CDLL(None)
        libc.fopen.restype = ctypes.c_void_p
        stream = ctypes.c_void_p(libc.fopen(os.fsencode(device), b"a"))
        with open(path, "rb") as file:
            data = file.read()
        self.assertEqual(libc.fwrite(data, 1, len(data), stream), len(data))
        self.assertEqual(libc.fclose(stream), 0)

    def test_bash_dd_cat_and_stdio(self):
        ways = {
            "bash": self.printf,
            "dd": lambda path, to: self.shell(
                f"dd if={path} of={to} oflag=append conv=notrunc status=none"),
            "cat": lambda path, to: self.shell(f"cat {path} >>{to}"),
            "busybox cat": lambda path, to: self.shell(f"busybox cat {path} >>{to}"),
            "stdio": self.fwrite,
        }
        for count in 1, 17, 144:
            self.chip = chips.Al58263Spi(count)
            self.boot()
            for seed, (name, send) in enumerate(ways.items()):
                # bash writes at each newline.
                frame = [0x0a0a] + seeds.noise(16 * count - 1, seed=seed)
                with self.subTest(name, chips=count), tempfile.NamedTemporaryFile() as file:
                    file.write(words(frame))
                    file.flush()
                    send(file.name, self.frame_path())
                    self.assertShows(frame)

    def test_bash_and_a_short_frame(self):
        self.chip = chips.Al5887I2c()
        self.boot()
        self.shell(rf"printf '\377\377\000\012\000\200' >>{self.frame_path()}")
        self.assertShows([255, 10, 128])
