# SPDX-License-Identifier: GPL-2.0-only
"""Pictures on emulated signs. checks/tool_pictures.py has the many forms that files take."""

import json
import os
import re
import subprocess
import tempfile
import termios
import time
from pathlib import Path

import chips
import dts
from board import SETTLE_S
from test_manual import blocks
from test_tool import TOOL, ToolTest, open_terminal


class Signs(ToolTest):
    def test_a_serpentine_grb_matrix_as_played_and_as_watched(self):
        self.boot()
        wiring = "--size 4x3 --serpentine --color-order grb"
        red_pixel_4 = bytes(12) + b"\xff" + bytes(23)
        for picture in red_pixel_4, b"P6\n4 3\n255\n" + red_pixel_4:
            self.tool("set ledarray0 20%")
            self.tool(f"play ledarray0 {wiring}", stdin=picture)
            self.assertShows({22: 255})

        _, report = map(json.loads, self.tool(f"watch --json --time 1 {wiring}").splitlines())
        dark = ["000000"] * 4
        self.assertEqual((report["levels"][22], report["pixels"]),
                         (65535, [dark, ["ff0000"] + dark[1:], dark]))

        master, terminal = open_terminal(self)
        for columns, rows in (80, ["....", "R...", "...."]), (7, ["...", "R..", "..."]):
            termios.tcsetwinsize(terminal, (24, columns))
            subprocess.run([TOOL, "watch", "--time", "1", *wiring.split()], stdout=terminal,
                           env={"TERM": "xterm"}, check=True)
            time.sleep(SETTLE_S)
            screen = os.read(master, 4096).decode().replace("\033[48;2;255;0;0m", "R")
            self.assertEqual(re.sub(r"\033\[[\d;?]*\w| ", "", screen).splitlines()[1:4], rows)
            self.assertEqual("(3 of 4 columns)" in screen, columns == 7)

    def test_a_picture_smaller_than_the_chip_stands_still(self):
        self.boot()
        self.model["history"] = 0
        self.tool("play ledarray0 --size 8x4", stdin=bytes(range(1, 33)) * 9)
        self.assertShows(range(1, 33))
        self.assertEqual(len(self.history()), 32)

    def test_spare_outputs_keep_their_other_uses(self):
        self.boot(dts.led("among", 1, "max-brightness = <100>;") + dts.led("blinks", 2)
                  + dts.led("after", 9) + dts.led("a", 0) + dts.led("b", 3))
        self.light("among", 70)
        self.light("after", 9)
        self.tool("set blinks on")
        self.led("blinks")["trigger"] = "timer"
        self.model["history"] = 0
        self.tool(f"play ledarray0 --fps 10 --clear --map {self.file(b'3,,0')}",
                  stdin=b"".join(bytes([n, 255, 100 + n]) for n in range(1, 31)))
        self.assertEqual([round(level) for _, _, level, _ in self.history(3)], [*range(1, 31), 0])
        self.assertEqual(self.history(1) + self.history(9), [])
        self.assertApart(self.lit_at(2)[-2:], [0, 1], 0.05)
        self.tool("set blinks off")
        self.assertShows({1: 70, 9: 9})

    def test_a_file_of_pictures_loops_in_time(self):
        self.boot()
        self.model["history"] = 0
        pictures = self.file(b"P5 1 1 255 \x09\nP5 1 1 255 \x07\n")
        with self.running(f"play ledarray0 --loop --fps 10 {pictures}"):
            time.sleep(0.5)
        times, _, levels, _ = zip(*self.history(0)[:6])
        self.assertEqual([round(level) for level in levels], [9, 7] * 3)
        self.assertApart(times, [n / 10 for n in range(6)])


class Ffmpeg(ToolTest):
    def test_the_manuals_pipeline(self):
        """On the sign that the manual describes: 16 by 8, GRB, and every other row backwards."""
        self.chip = chips.Al58263Gpio(24)
        self.boot()
        pipeline = blocks("pictures", "sh")[0].replace(" sign ", f" {self.dev.path.name} ")

        # ffmpeg goes by what a file holds, not by its name. This is video of 64 by 48.
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "clip.mp4").write_bytes(b"YUV4MPEG2 W64 H48 F30:1 C444\n" + b"".join(
            b"FRAME\n" + bytes(70 + (x * across + y * down + 17 * frame) % 120
                               for across, down in ((1, 2), (2, -1), (-1, 1))
                               for y in range(48) for x in range(64)) for frame in range(4)))
        self.model["history"] = 0
        subprocess.run(["bash", "-e", "-o", "pipefail", "-c",
                        'ffmpeg() { command ffmpeg "$@" | tee frames; }\n' + pipeline],
                       cwd=folder, env={"PATH": f"{TOOL.parent}:/usr/bin"}, check=True,
                       stdin=subprocess.DEVNULL)

        frames = (folder / "frames").read_bytes().split(b"P6\n16 8\n255\n")[1:]
        self.assertEqual([len(frame) for frame in set(frames)], [16 * 8 * 3] * 4)
        shown = {channel: [] for channel in range(384)}
        for _, channel, level, _ in self.history():
            shown[channel].append(level)

        for y in range(8):
            for x in range(16):
                pixel = 16 * y + (15 - x if y % 2 else x)
                for part, primary in enumerate((1, 0, 2)):
                    wanted = [round(65535 * (frame[3 * (16 * y + x) + primary] / 255) ** 2.2)
                              for frame in frames]
                    changes = [level for level, before in zip(wanted, [0] + wanted)
                               if level != before]
                    self.assertEqual([round(level) for level in shown[3 * pixel + part]], changes,
                                     (x, y, primary))
