# SPDX-License-Identifier: GPL-2.0-only
"""The manual's examples: each page's commands, on a board made of its device tree."""

import os
import re
import subprocess
import textwrap
import time
from pathlib import Path

import chips
import dts
from board import SETTLE_S, BoardTest

TOP = Path(__file__).parents[3]
MACROS = {"LED_COLOR_ID_RED": dts.RED, "LED_COLOR_ID_GREEN": dts.GREEN,
          "LED_COLOR_ID_BLUE": dts.BLUE, "LED_COLOR_ID_RGB": dts.RGB,
          "LED_FUNCTION_STATUS": '"status"', "GPIO_ACTIVE_HIGH": 0}


def blocks(page, language):
    text = (TOP / f"Documentation/{page}.rst").read_text()
    return [textwrap.dedent(block) for block in
            re.findall(rf"code-block:: {language}\n\n((?:    .*\n|\n)+)", text)]


def node_of(page, index=0):
    text = blocks(page, "dts")[index]
    return re.sub("|".join(MACROS), lambda match: str(MACROS[match[0]]), text)


class Manual(BoardTest):
    def on_i2c(self, page, chip, resistor, index=0):
        self.chip, self.full_ua = chip, chip.nominal_ua
        node = node_of(page, index)
        self.apply(f'bus: bus {{ compatible = "ledarray,emu-i2c"; {dts.CELLS} {node} }};'
                   + chip.model(f"""ledarray,bus = <&bus>; ledarray,address = <{chip.address}>;
                                    ledarray,{resistor} = <{chip.ohms}>;"""))

    def first_board(self):
        self.on_i2c("getting-started", chips.Al5887I2c(), "rset-ohms")

    def follow(self, page):
        """Run the page's commands in one shell; it must print what the page does."""
        lines = [line for block in blocks(page, "console") for line in block.splitlines() if line]
        self.assertTrue(lines)
        script = "".join(f"{line[2:]}\n" for line in lines if line.startswith("# "))
        shell = subprocess.run(["bash", "-e", "-c", script], text=True, stdout=subprocess.PIPE,
                               stderr=subprocess.STDOUT,
                               env={"PATH": f"{TOP}/build/tool:{os.environ['PATH']}"})
        self.assertEqual((shell.stdout.splitlines(), shell.returncode),
                         ([line for line in lines if not line.startswith("# ")], 0))
        time.sleep(SETTLE_S)

    def test_getting_started(self):
        self.first_board()
        self.follow("getting-started")
        red, green, blue = self.levels()[:3]
        self.assertTrue(red == 255 and 0 < green < 200 and blue == 0, (red, green, blue))

    def test_leds(self):
        self.first_board()
        self.follow("leds")

    def test_porting(self):
        self.on_i2c("porting", chips.Al5887I2c(), "rset-ohms")
        self.follow("porting")
        self.assertShows(dict.fromkeys(range(9, 18), 255))
        self.assertEqual(self.currents(), {12000})
        self.remove_board()
        self.on_i2c("porting", chips.Aw21036(), "rext-ohms", 1)
        self.full_ua = 4000
        self.assertShows([255])

    def test_frames(self):
        self.first_board()
        self.follow("frames")
        self.assertShows([255, 128])

    def test_patterns(self):
        self.first_board()
        self.follow("patterns")

    def test_faults(self):
        self.first_board()
        self.follow("faults")

    def test_aw21036(self):
        self.on_i2c("aw21036", chips.Aw21036(), "rext-ohms")
        self.follow("aw21036")
        self.assertEqual(self.state("engine"), "running")

    def test_al58263(self):
        self.chip = chips.Al58263Gpio(4)
        self.apply(self.chip.board("", "", "ledarray,rext-ohms = <560>;", ""), node_of("al58263"))
        self.follow("al58263")

    def test_asl5xxx(self):
        self.chip = chips.Asl5015s()
        self.apply(self.chip.board("", "", "", ""),
                   dts.supply("buck", 20) + node_of("asl5xxx").replace("&can0", "&bus"))
        self.follow("asl5xxx")
        self.assertGreater(len(self.history(0)), 50)
