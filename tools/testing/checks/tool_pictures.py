# SPDX-License-Identifier: GPL-2.0-only
"""Pictures, wirings and maps, on a controller made of ordinary files. See tool-pictures.sh."""

import fcntl
import os
import pty
import shutil
import struct
import subprocess
import tempfile
import termios
import time
import unittest
from pathlib import Path
from typing import Iterable, Optional

TOOL = os.environ["LEDARRAY"]
FRAME, SYSFS = Path("dev/ledarray0"), Path("sys/class/misc/ledarray0/device")
# What every channel has to begin with; no 8-bit sample gives it.
UNTOUCHED = 12345


def pnm(kind: int, width: int, height: int, samples: Iterable[int], top: int = 255) -> bytes:
    size = 1 if top < 256 else 2
    return f"P{kind}\n{width} {height}\n{top}\n".encode() + b"".join(
        b"%d " % sample if kind < 5 else sample.to_bytes(size, "big") for sample in samples)


def counting(kind: int, width: int, height: int) -> bytes:
    """A picture whose samples are 1, 2, 3 and so on."""
    return pnm(kind, width, height, range(1, 1 + width * height * (3 if kind % 3 == 0 else 1)))


class PictureTest(unittest.TestCase):
    def setUp(self) -> None:
        root = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, root)
        os.chdir(root)
        FRAME.parent.mkdir()
        SYSFS.mkdir(parents=True)
        (SYSFS / "faults").write_text("none\n")
        self.controller(36)

    def controller(self, channels: int) -> None:
        self.channels = channels
        (SYSFS / "channel_count").write_text(f"{channels}\n")
        FRAME.write_bytes(struct.pack("<H", UNTOUCHED) * channels)

    def levels(self) -> list[int]:
        return list(struct.unpack(f"<{self.channels}H", FRAME.read_bytes()))

    def start(self, options: str) -> "subprocess.Popen[bytes]":
        self.controller(self.channels)
        return subprocess.Popen([TOOL, "play", "ledarray0", "--fps", "0", *options.split()],
                                stdin=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)

    def play(self, options: str, data: bytes, piped: bool = False) -> tuple[int, str]:
        Path("in").write_bytes(data)
        with self.start(options if piped else f"{options} in") as player:
            _, errors = player.communicate(data if piped else b"", timeout=60)
        return player.returncode, errors.decode()

    def assertFrame(self, samples: Iterable[Optional[int]]) -> None:
        """On a scale of 255. Channels that are None, or past the end, must be untouched."""
        expected = [UNTOUCHED if sample is None else 257 * sample for sample in samples]
        self.assertEqual(self.levels(), expected + [UNTOUCHED] * (self.channels - len(expected)))

    def shows(self, options: str, data: bytes, samples: Iterable[Optional[int]]) -> None:
        expected = list(samples)
        for piped in False, True:
            with self.subTest(options=options, data=data[:40], piped=piped):
                self.assertEqual(self.play(options, data, piped), (0, ""))
                self.assertFrame(expected)

    def refuses(self, options: str, data: bytes, *texts: str, piped: bool = False) -> None:
        with self.subTest(options=options, data=data[:40], texts=texts):
            status, errors = self.play(options, data, piped)
            self.assertEqual(status, 2, errors)
            for text in texts:
                self.assertIn(text, errors)
            self.assertFrame([])

    def watch(self, options: str) -> str:
        return subprocess.run([TOOL, "watch", "--time", "1", *options.split()], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              timeout=60).stdout.strip().split(" levels ")[-1]


class Formats(PictureTest):
    def test_kinds_and_headers(self) -> None:
        for kind, width, height in (5, 6, 6), (2, 6, 6), (6, 4, 3), (3, 4, 3):
            self.shows("", counting(kind, width, height), range(1, 37))
        self.shows("", b"P2 2 1 255 7 # seven\n\n9", [7, 9])
        self.shows("", b"P2 1 1 255 7 # one\n# two\nP2 1 1 255 9\n# the end", [9])
        # The samples are a line feed and a #.
        for header in (b"P5 2 1 255 ", b"P5\t2\t\t1\n\n255\r", b"P5\r\n2 1\r\n255\r\n",
                       b"P5\n# Cr\xc3\xa9\xe9 by 3 4\n#\n002 # wide\n1#high\r255#top\n",
                       b"P5#" + b"long " * 13000 + b"\n2 1 255\n"):
            self.shows("", header + b"\n#", [10, 35])

    def test_any_largest_sample_and_gamma(self) -> None:
        for top in 1, 15, 100, 255, 256, 1023, 65535:
            samples = [n * top // 35 for n in range(36)]
            for gamma in 1, 2.2:
                self.play(f"--gamma {gamma}", pnm(5, 6, 6, [0] * 36) + pnm(5, 6, 6, samples, top))
                for level, sample in zip(self.levels(), samples):
                    self.assertAlmostEqual(level, 65535 * (sample / top) ** gamma, delta=0.501)

    def test_a_long_stream(self) -> None:
        self.shows("", (pnm(6, 4, 3, [32] * 36) + b"\n") * 3000 + counting(6, 4, 3) + b"\r\n",
                   range(1, 37))

    def test_each_picture_shows_at_its_last_byte(self) -> None:
        wide = b"P6 # two bytes\n4 3\n65535\n" + bytes([7] * 72)
        for options, pictures in (("", [(counting(6, 4, 3), bytes(range(1, 37))),
                                        (wide, bytes([7] * 36))]),
                                  ("", [(b"P5" + bytes(34), b"P5" + bytes(34))]),
                                  ("--size 1x1", [(b"Q", b"Q"), (b"P", b"P")]),
                                  ("--size 2x1", [(b"GI", b"GI")])):
            with self.start(options) as player:
                assert player.stdin
                for data, samples in pictures:
                    before = self.levels()
                    for byte in data:
                        self.assertEqual(self.levels(), before)
                        player.stdin.write(bytes([byte]))
                        while any(fcntl.ioctl(player.stdin, termios.FIONREAD, bytes(4))):
                            self.assertIsNone(player.poll())
                            time.sleep(0.0005)
                    deadline = time.monotonic() + 30
                    while self.levels() == before and time.monotonic() < deadline:
                        time.sleep(0.001)
                    self.assertFrame(samples)
            self.assertEqual(player.returncode, 0)

    def test_raw_frames_that_begin_like_a_header(self) -> None:
        for start in b"P", b"P5", b"P6\n", b"P5 6 6", b"P5 6 6 255", b"P5#", b"P7 6 6 255 ":
            frame = start.ljust(36, b"\0")
            self.shows("", frame, frame)
            self.shows("", frame + bytes(range(36)), range(36))
        for frame in b"P5".ljust(36), b"P5#".ljust(36, b"x"), b"P56 6 255 ".ljust(36):
            self.shows("", frame, frame)
        frame = b"P5 6 6 255 ".ljust(36, b"x")
        self.shows("--raw", frame, frame)
        self.shows("", bytes(36) + frame, frame)

    def test_other_formats_are_not_taken_for_raw_in_silence(self) -> None:
        files = {"a.avi": "AVI", "a.bmp": "BMP", "a.gif": "GIF", "a.jpg": "JPEG", "a.mp4": "MP4",
                 "a.mkv": "Matroska", "a.pam": "PAM", "a.pbm": "PBM", "a.png": "PNG",
                 "a.webp": "WebP", "a.y4m": "YUV4MPEG"}
        outputs = [word for name in files for word in ("-frames:v", "1", name)]
        piped = subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "color=red:16x16",
                                *outputs, *"-frames:v 1 -vf setsar=0 -f image2pipe -".split()],
                               stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, check=True).stdout
        self.refuses("--size 4x3 --color-order grb", piped, "is JPEG", "-c:v ppm", piped=True)
        for name, kind in files.items():
            frame = Path(name).read_bytes()[:36]
            self.refuses("--size 1x1", frame, f"in is {kind}, not PGM", "--raw")
            self.refuses("--size 6x6", frame, f"is {kind}, not PGM", piped=True)
            self.shows("--size 6x6 --raw", frame, frame)
            status, errors = self.play("", frame)
            self.assertEqual((status, errors.count(f"looks like {kind},")), (0, 1))
            self.assertFrame(frame)

    def test_a_broken_header_is_not_shown_on_a_wired_sign(self) -> None:
        for header in b"P6\n4.0 3.0\n255\n", b"P6 4x3 255 ", b"P6\n4 3\n", rb"P6\n4 3\n255\n":
            for piped in False, True:
                self.refuses("--size 4x3 --color-order grb", header.ljust(72, b"\xff"),
                             "broken PGM or PPM header", piped=piped)

    def test_raw_pictures(self) -> None:
        self.shows("--size 8x4", bytes(range(32)) * 9, range(32))
        self.shows("--size 2X1 --color-order BGR", bytes(range(6)), [2, 1, 0, 5, 4, 3])
        self.controller(8)
        self.shows("--color-order grb", bytes(range(6)), [1, 0, 2, 4, 3, 5])
        self.play("--size 2x1 --depth 16", b"\1\2\3\4")
        self.assertEqual(self.levels()[:3], [0x201, 0x403, UNTOUCHED])
        self.refuses("--size 2x1 --color-order rgb --depth 16", bytes(18), "18 bytes", "has 12",
                     "-s 2x1 -pix_fmt rgb48le")
        self.refuses("--size 3x2", bytes(4), "needs 6", "-s 3x2 -pix_fmt gray ", piped=True)
        self.refuses("", b"\x89PNG\r\n", "6 bytes, but a frame is 8", "-c:v ppm")

    def test_broken_pictures(self) -> None:
        for data, text in ((b"P6\n4 3\n25", "cut short in its header"),
                           (b"P5 0 3 255 ", "no pixels"), (b"P5 1 1 0 x", "1 to 65535"),
                           (b"P5 1 1 65536 xx", "1 to 65535"), (b"P5 1 1 100 e", "sample of 101"),
                           (b"P2 2 1 9 1 65537", "sample of 65537"), (b"P2 2 1 9 1", "after 1 of"),
                           (b"P2 2 1 9 1 -1", "has no number"),
                           (b"P5 4294967297 1 255 x", "is 4294967295x1"),
                           (b"P6 65536 65536 255 x", "is 65536x65536"),
                           (b"P5" + b" " * 70000, "more than 65536 bytes"),
                           (counting(6, 4, 3)[:-1], "35 bytes of samples, and 4x3 needs 36")):
            for piped in False, True:
                self.refuses("", data, text, piped=piped)

    def test_a_bad_later_picture_refuses_a_file_and_ends_a_pipe(self) -> None:
        good = counting(5, 4, 3)
        for bad, text in ((counting(5, 3, 4), "is 3x4, but the sign is 4x3"),
                          (pnm(5, 4, 3, [0] * 11), "is cut short"), (b"P5 4", "is cut short"),
                          (pnm(5, 4, 3, [0] * 11 + [8], 7), "has a sample of 8"),
                          (b"#" + good, "has no PGM"),
                          (b"\0" + good, "has no PGM"), (counting(6, 4, 3), "has colour")):
            self.refuses("", good * 2 + bad, f"picture 3 of in {text}")
            status, errors = self.play("", good * 2 + bad, piped=True)
            self.assertEqual(status, 2)
            self.assertIn(f"picture 3 of standard input {text}", errors)
            self.assertFrame(range(1, 13))
        self.play("--clear", good + b"P5 4", piped=True)
        self.assertFrame([0] * 12)


class Wirings(PictureTest):
    def test_every_wiring_and_its_way_back(self) -> None:
        # The picture is 1 2 3 over 4 5 6.
        for options, along_the_wire in {
                "": "123456", "--flip x": "321654", "--flip y": "456123", "--flip xy": "654321",
                "--serpentine": "123654", "--serpentine --flip x": "321456",
                "--serpentine --flip y": "456321", "--serpentine --flip yx": "654123",
                "--columns": "142536", "--columns --flip x": "362514",
                "--columns --flip y": "415263", "--columns --flip xy": "635241",
                "--columns --serpentine": "145236", "--columns --serpentine --flip x": "365214",
                "--columns --serpentine --flip y": "412563",
                "--columns --serpentine --flip xy": "632541"}.items():
            self.shows(options, counting(5, 3, 2), map(int, along_the_wire))
            self.assertEqual(self.watch(f"--size 3x2 {options}"),
                             "010101 020202 030303 040404 050505 060606")

    def test_colour_orders(self) -> None:
        for order, samples in (("grb", [20, 30, 10]), ("brg", [10, 30, 20]),
                               ("grbw", [10, 20, 0, 10]), ("wrgb", [10, 20, 10, 0])):
            self.shows(f"--color-order {order}", pnm(6, 1, 1, [30, 20, 10]), samples)
            self.assertEqual(self.watch(f"--size 1x1 --color-order {order}"), "1e140a")
        self.shows("--color-order grb", counting(5, 2, 1), [1, 1, 1, 2, 2, 2])
        self.shows("--color-order rgbw", counting(5, 1, 1), [0, 0, 0, 1])

    def test_grey_for_a_sign_of_one_colour(self) -> None:
        Path("map").write_text("0,1,2,3")
        for options, width, height, top in (("", 6, 6, 255), ("", 5, 4, 1), ("--map map", 4, 1, 9),
                                            ("--size 4x4", 4, 4, 65535),
                                            ("--color-order w", 4, 1, 255)):
            samples = [top, 0, 0, 0, top, 0, 0, 0, top] + [top] * (3 * width * height - 9)
            self.assertEqual(self.play(options, pnm(6, width, height, samples, top)), (0, ""))
            for level, share in zip(self.levels(), (0.299, 0.587, 0.114, 1)):
                self.assertAlmostEqual(level, 65535 * share, delta=1)

    def test_misfits(self) -> None:
        Path("map").write_text("0,3\n6,9\n")
        for piped in False, True:
            self.refuses("", b"P6 640 480 255 ", "640x480", "36 channels", "-s 4x3", piped=piped)
            self.refuses("", counting(6, 5, 3), "5x3", "--color-order w", piped=piped)
            self.refuses("", counting(5, 37, 1), "37x1", "-s 36x1", piped=piped)
            self.refuses("--size 4x3", counting(6, 3, 4), "is 3x4", "ffmpeg's -s 4x3", piped=piped)
            self.refuses("--map map", counting(6, 2, 3), "is 2x3", "ffmpeg's -s 2x2", piped=piped)

    def leds(self, colors: str, *channels: str) -> None:
        shutil.rmtree(SYSFS / "leds", ignore_errors=True)
        for number, own in enumerate(channels):
            led = SYSFS / f"leds/led{number}"
            led.mkdir(parents=True)
            for name, text in ("max_brightness", "255"), ("channels", own), ("multi_index", colors):
                (led / name).write_text(text)

    def test_multicolor_leds_are_never_taken_for_one_colour(self) -> None:
        self.leds("red green blue", "0-11 12-23 24-35")
        self.refuses("", counting(6, 6, 6), "only 12 colour pixels")

    def test_multicolor_leds_give_the_colour_order(self) -> None:
        self.controller(8)
        self.leds("red green blue white", "1 2 3 0", "5 6 7 4")
        self.shows("", counting(6, 2, 1), [1, 0, 1, 2, 4, 0, 1, 2])
        self.leds("red green blue", "1 0 2", "4 3 5")
        self.shows("", counting(6, 2, 1), [2, 1, 3, 5, 4, 6])
        self.assertEqual(self.watch("--size 2x1"), "010203 040506")
        self.shows("--color-order rgb", counting(6, 2, 1), range(1, 7))
        self.shows("", counting(5, 2, 1), [1, 1, 1, 2, 2, 2])
        self.shows("", counting(5, 3, 2), range(1, 7))
        self.shows("--size 2x1", bytes([1, 2]), [1, 2])
        # LEDs that disagree, and a status lamp beside the sign
        for channels in ("1 0 2", "5 4 3"), ("7 6 5",):
            self.leds("red green blue", *channels)
            self.shows("", counting(6, 2, 1), range(1, 7))
        self.leds("white", *"01234567")
        self.shows("", counting(5, 8, 1) * 2, range(1, 9))

    def test_watch_says_when_it_assumes_one_colour(self) -> None:
        for options, said in ("", True), ("--color-order w", False), ("--color-order rgb", False):
            master, terminal = pty.openpty()
            with open(master, "rb", buffering=0) as screen, open(terminal, "wb") as output:
                subprocess.run([TOOL, *f"watch --time 1 --size 4x3 {options}".split()],
                               stdout=output, env={"TERM": "xterm"}, check=True, timeout=60)
                self.assertEqual(b"no --color-order" in screen.readline(), said)

    def test_bad_options(self) -> None:
        for options, text in (
                *((f"--size={size}", "such as 32x8") for size in ("", "4", "4x", "0x3", "4x3x1")),
                ("--size 32769x1", "too large"), ("--size 1025x1024", "too large"),
                ("--size 7x6", "needs 42 channels"), ("--size 4x3 --color-order rgbw", "needs 48"),
                *((f"--flip={flip}", "x, y or xy") for flip in ("", "xx", "z", "xyz")),
                *((f"--color-order={order}", "r, g, b") for order in ("", "rg", "rgg", "rgbww")),
                ("--serpentine", "--size"), ("--map m --columns", "leave out --columns"),
                ("--map missing", "cannot read missing")):
            self.refuses(options, bytes(36), text)
            self.assertIn(text, self.watch(options))
        self.refuses("--map -", b"0,1", "both", piped=True)
        self.assertIn("--size", self.watch("--width 4 --size 4x3"))

    def test_the_longest_chain(self) -> None:
        self.controller(23040)
        samples = [n % 251 for n in range(23040)]
        rows = [list(range(160 * y, 160 * y + 160))[::-1 if y % 2 else 1] for y in range(144)]
        Path("map").write_text("\n".join(",".join(map(str, row)) for row in rows))
        for options in "--serpentine", "--map map":
            self.shows(options, pnm(5, 160, 144, samples) * 4,
                       (samples[channel] for row in rows for channel in row))


class Maps(PictureTest):
    def maps(self, text: str, width: int, height: int, samples: list[Optional[int]],
             options: str = "", encoding: str = "utf-8") -> None:
        Path("map").write_bytes(text.encode(encoding))
        with self.subTest(text=text, encoding=encoding):
            self.shows(f"--map map {options}", counting(5, width, height), samples)

    def test_however_it_was_saved(self) -> None:
        expected = [3, None, 1, 4, 6]
        for text in ("2,,0\n3,,4", "2,,0\r3,,4\r", "2;;0\n3;;4\n", "2\t\t0\n3\t\t4\n",
                     '"2","","0"\n"3"," ","4\n"\n', " 2 ,\t, 0\t\n\xa003,,0x4\n", "2.0,,0.0\n3,,4",
                     "2,00;;0\n3;;4", "2,0\t\t0,0\n3\t\t4", "sep=|\n2||0\n3||4",
                     "2E+00,,0.000000000000000000e+00\n0.3e1,,\uff14",
                     "2,,0,,\n3,,4,,\n,,,,\n\n", "\n2,,0\r\r\n3,,4\r\r\n", ",,,\n,2,,0\n,3,,4\n"):
            self.maps(text, 3, 2, expected)
        for encoding in "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252":
            self.maps("2\t\t0\xa0\r\n3\t\t4\r\n", 3, 2, expected, encoding=encoding)
        self.assertEqual(self.watch("--map map"), "010101 ------ 030303 040404 ------ 060606")
        self.shows("--map map", bytes(range(1, 7)), expected)
        self.shows("--map map --clear", bytes(range(1, 7)), [0, None, 0, 0, 0])
        self.maps("2,,0\n3,,4", 3, 2, [1, None, 3, 6, 4], "--flip x")

    def test_empty_rows_and_columns_that_are_gaps(self) -> None:
        self.maps("0,1\n,\n2,3\n", 2, 3, [1, 2, 5, 6])
        self.maps("0,1\n\n2,3\n", 2, 3, [1, 2, 5, 6])
        self.maps("0\n\n1\n", 1, 3, [1, 3])
        self.maps("0,1,2\n3\n", 3, 2, [1, 2, 3, 4])
        self.maps(",,\n,0,\n,,\n", 3, 3, [5])
        self.maps(",\n,0\n", 4, 3, [6], "--size 4x3")
        self.shows("--map map", bytes([1, 2, 3, 4]), [4])
        for text in "0,1,\n2,3,\n", "0,1\n2,3\n,\n", "0,1\n\n2,3\n":
            Path("map").write_text(text)
            self.assertIn("raw pictures are 2x2", self.play("--map map", bytes([1, 2, 3, 4]))[1])
            self.assertFrame([1, 2, 3, 4])
        Path("map").write_text("0,1\n,\n2,3\n")
        self.refuses("--map map", counting(5, 2, 2), "map is 2x3")
        self.refuses("--map map --size 2x2", bytes(4), "--size is 2x2, but map is 2x3")

    def test_thousands(self) -> None:
        self.controller(1010)
        self.maps("1.001;1,000;1\xa0002;1'003", 4, 1, [*[None] * 1000, 2, 1, 3, 4])
        for text in "1.000,2.000", "0.000,1.000":
            Path("map").write_text(text)
            self.refuses("--map map", bytes(2), "(A1)", "plain whole number")

    def test_colour(self) -> None:
        Path("map").write_text("4,0")
        self.shows("--map map", counting(6, 2, 1), [4, 5, 6, None, 1, 2, 3])
        self.shows("--map map --color-order grb", bytes(range(1, 7)), [5, 4, 6, None, 2, 1, 3])
        self.assertEqual(self.watch("--map map"), "020202 050505")
        self.controller(8)
        self.play("--map map", counting(6, 2, 1))
        self.assertEqual(self.watch("--map map"), "010203 040506")

    def test_errors_name_the_cell(self) -> None:
        for text, message in (
                ("0,3\n\n6,36", "row 3, column 2 (B3): there is no channel 36"),
                ("0,34", "row 1, column 2 (B1): the pixel needs channels 34 to 36"),
                ("0,3\n3", "row 2, column 1 (A2): channel 3 is already used in row 1, column 2"),
                ("0,3,5", "row 1, column 3 (C1): channel 5 is already used in row 1, column 2"),
                ("," * 27 + "x", "row 1, column 28 (AB1): 'x' is not a channel"),
                *((f"0;{cell}", f"row 1, column 2 (B1): '{cell}' is not")
                  for cell in ("-1", "3.5", "0.500", "1e-1", "1e99", "nan", "3 6", "4294967299")),
                ('0\n"3\n6', "row 2, column 1 (A2): its quote is never closed"),
                ("," * 32768 + "0", "column 32769"), ("\n" * 32768 + "0", "row 32769"),
                ("," * 1024 + "0" + "\n" * 1023 + "3", "1048576 cells"),
                ("0" + " " * (4 << 20), "4 MiB"), ("", "no channels"), (",,\n", "no channels"),
                ("PK\3\4", "save its sheet as CSV")):
            Path("map").write_text(text)
            self.refuses("--map map --color-order rgb", b"", message, piped=True)
        Path("map").write_text("0,3,4")
        self.refuses("--map map", counting(6, 3, 1), "(C1)", "--color-order w")
        self.refuses("--map /dev/zero", b"", "4 MiB")


if __name__ == "__main__":
    unittest.main()
