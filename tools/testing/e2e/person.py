# SPDX-License-Identifier: GPL-2.0-only
"""A person at the board, who answers `ledarray verify` from the emulated outputs alone."""

import os
import re
import select
import subprocess
import time

from test_tool import open_terminal

PROMPT = re.compile(r"([^\n]*(?:skip\]|instead\?|Enter\.|to stop\.)) $")


class Person:
    def __init__(self, board, lifts):
        """`lifts` are the channels of the LED that they would disconnect."""
        self.board, self.lifts = board, lifts
        self.questions = []
        # Entries that take the place of those in REPLIES
        self.instead = {}

    def run(self, command, stop_at=None, stop=None):
        """Answer until it ends, or call stop(process, terminal) at the question `stop_at`.
        Returns its status and its output."""
        terminal, far_end = open_terminal(self.board)
        with subprocess.Popen(command, stdin=far_end, stdout=subprocess.PIPE,
                              stderr=far_end) as process:
            self.said = ""
            try:
                while select.select([terminal, process.stdout], [], [], 60)[0] == [terminal]:
                    self.said += os.read(terminal, 4096).decode()
                    question = PROMPT.search(self.said)
                    if question and stop_at and stop_at in question[1]:
                        stop(process, terminal)
                    elif question:
                        self.questions.append(question[1])
                        os.write(terminal, f"{self.answer(question[1])}\n".encode())
                output = process.communicate(timeout=60)[0]
            finally:
                process.kill()
        return process.returncode, output.decode()

    def answer(self, question):
        for pattern, reply in (self.REPLIES | self.instead).items():
            if match := re.search(pattern, question):
                answer = reply(self, *map(int, match.groups()))
                return {True: "y", False: "n", None: ""}[answer] \
                    if isinstance(answer, (bool, type(None))) else answer
        raise AssertionError(f"a question that nobody understands: {question}")

    def lit(self):
        time.sleep(0.1)
        return [channel for channel, level in enumerate(self.board.levels()) if level]

    def watch(self, channel, seconds):
        """How long each spell of light and of darkness lasted, as (lit, seconds)."""
        self.board.model["history"] = 0
        time.sleep(seconds)
        edges = []
        for when, _, level, _ in self.board.history(channel):
            if not edges or edges[-1][1] != bool(level):
                edges.append((when, bool(level)))
        return [(lit, end - start) for (start, lit), (end, _) in zip(edges, edges[1:])]

    def fades_in_and_stays(self, channel):
        spells = [seconds for lit, seconds in self.watch(channel, 13)[1:] if lit]
        return bool(spells) and min(spells) > 3

    def blinks(self, channel):
        spells = self.watch(channel, 4)
        return len(spells) > 6 and all(0.3 < seconds < 0.5 for _, seconds in spells)

    def any_blinks(self):
        return any(self.blinks(channel) for channel in range(2))

    def steady(self):
        """No eye sees the moment for which a detection takes the outputs."""
        time.sleep(0.15)
        self.board.model["history"] = 0
        time.sleep(2)
        moments = {}
        for when, channel, level, _ in self.board.history():
            moments.setdefault(when, {})[channel] = level
        # A detection changes all lit outputs at once; a stray latch changes one of each chip.
        return bool(moments) and all(len(changes) > self.board.chip.chips
                                     for changes in moments.values())

    def milliamps(self, channel):
        _, ua, duty_ppm = self.board.model.rows("outputs")[channel]
        return f"{int(ua) * int(duty_ppm) / 1e9:.2f}"

    def supply_milliamps(self):
        return f"{self.board.state('supply_ua') / 1000:.3f}"

    def fit_ammeter(self):
        """That takes the chip's power away for a moment."""
        self.board.inject("brownout")
        time.sleep(0.1)
        return self.supply_milliamps()

    def lift(self, lifted=True):
        self.board.inject(*(f"open {channel} {int(lifted)}" for channel in self.lifts))
        return ",".join(map(str, self.lifts)) if lifted else None

    def hold_enable(self, low):
        time.sleep(0.25)
        self.board.gpio["inject"] = f"drive 0 {int(not low)}"
        time.sleep(0.1)
        return True if low else None

    REPLIES = {
        r"to begin": lambda self: None,
        r"see instead": lambda self: f"lit: {self.lit()}",
        r"Does any LED blink": any_blinks,
        r"Is channel (\d+).* lit, and no other": lambda self, channel: self.lit() == [channel],
        r"Does channel (\d+).* fade in": fades_in_and_stays,
        r"Does channel (\d+).* blink, about": blinks,
        r"Are the LEDs steady": steady,
        r"mA flow through channel (\d+)": milliamps,
        r"mA flow into VDD of": fit_ammeter,
        r"mA flow into VDD now": supply_milliamps,
        r"ohms are on the NTC pin of chip (\d+)":
            lambda self, chip: str(self.board.state(f"ntc_ohms_{chip}")),
        r"ohms are on the ID pin of chip (\d+)":
            lambda self, chip: str(self.board.state(f"id_ohms_{chip}")),
        r"could you disconnect": lambda self: True,
        r"Disconnect it now": lift,
        r"Connect the LED again": lambda self: self.lift(False),
        r"hold EN low": lambda self: self.hold_enable(True),
        r"Let EN go high": lambda self: self.hold_enable(False),
    }
