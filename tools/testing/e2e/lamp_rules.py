# SPDX-License-Identifier: GPL-2.0-only
"""Judge the whole history of an ASL5xxx lamp's outputs by the rules on the chip's page.

A test notes what is wanted and what it breaks, as it goes. judge() then replays those notes
together with every change of an output and of a chip's mode.
"""

import math
import time

# Rule 1's "lately", and the time that rules 2 and 4 allow
LATELY_S, BACK_S = 3, 2
# After an outage, the refresh waits for a check to show that the chips can be driven.
AFTERMATH_S = 0.3
# The longest that a moving LED rests
PAUSE_S = 0.7
FULL_PPM = 1000000
DARK = ((0, 0),)

# What stops a chip from being driven; some of it also stops the refresh.
CUTS_OFF = {"deaf", "dead", "stall", "bus-off", "down", "vin", "undervoltage", "away", "silence"}
DISABLES = CUTS_OFF | {"brownout", "lose"}


class Output:
    def __init__(self, chip, cap, squared, limp_lit):
        self.chip, self.cap, self.squared = chip, cap, squared
        self.limp_ppm = FULL_PPM * limp_lit
        self.ppm, self.since = 0, 0
        # Whether it shows what limp home or a loss of power left, and not what the host sent
        self.limp = self.unpowered = False
        # (since, ranges of levels, whether it moves), the newest last
        self.wants = [(0, DARK, False)]

    def level(self):
        """A duty; or a position on the model's curve 0, a line, or on its curve 1, a square."""
        share = self.ppm / FULL_PPM
        if not self.chip.smart:
            return share * 4095
        return 256 * (math.sqrt(share) if self.squared else share)

    def wants_after(self, start):
        for want in reversed(self.wants):
            yield want
            if want[0] <= start:
                return

    def was_wanted(self, start):
        level = self.level()
        return any(low - 0.6 <= level <= high + 0.6 or moves and not level
                   for _, ranges, moves in self.wants_after(start) for low, high in ranges)


class Chip:
    def __init__(self, smart):
        self.smart, self.mode, self.mode_since = smart, "normal", 0
        self.outputs = []
        # When each kind of trouble last ended; infinity while it lasts
        self.troubles = {}

    def troubled(self, kinds, start):
        return any(end >= start for kind, end in self.troubles.items() if kind in kinds)


class Rules:
    def __init__(self, model, parts, caps, squared, limp_lit, tight=False):
        """`caps`, `squared` and `limp_lit` are by a chip's own channels. With `tight`, the
        timeout leaves no room for a lost refresh."""
        self.model, self.notes, self.outputs, self.swept = model, [], {}, 0
        self.now = 0
        self.starves = CUTS_OFF | ({"lose"} if tight else set())
        self.chips = {address: Chip(part.startswith("asl50")) for address, part in parts.items()}
        for address, chip in self.chips.items():
            for n in range(12):
                output = Output(chip, caps.get(n, math.inf), n in squared, n in limp_lit)
                self.outputs[12 * address + n] = output
                chip.outputs.append(output)

    def note(self, handler, *args):
        self.notes.append((time.monotonic(), 0, len(self.notes), handler, args))

    def want(self, wants):
        """By channel: (ranges of levels, whether it moves). Call this before the write."""
        self.note(self.take_wants, wants)

    def trouble(self, kind, begins, address=None):
        self.note(self.take_trouble, kind, begins, address)

    def take_wants(self, now, wants):
        for channel, (ranges, moves) in wants.items():
            self.outputs[channel].wants.append((now, ranges, moves))

    def take_trouble(self, now, kind, begins, address):
        if begins:
            self.sweep(now)
        for chip in self.chips.values() if address is None else [self.chips[address]]:
            chip.troubles[kind] = math.inf if begins else now

    def take_mode(self, now, address, mode):
        chip = self.chips[address]
        assert mode != "limp-home" or chip.troubled(self.starves, now - AFTERMATH_S), \
            f"rule 3: chip {address} limps home at {now:.6f} for no reason: {chip.troubles}"
        if mode != "reset":
            chip.mode = mode
        elif chip.mode_since < now:
            # What showed until the reset is judged as it stood then, perhaps left by limp home.
            for n, output in enumerate(chip.outputs):
                self.check(now, 12 * address + n, output)
        chip.mode_since = now
        for output in chip.outputs:
            if mode in ("limp-home", "reset"):
                output.limp = mode == "limp-home"
            output.unpowered = mode == "off"

    def take_change(self, now, channel, ppm):
        output = self.outputs[channel]
        if output.chip.mode_since < now:
            self.check(now, channel, output)
        output.ppm, output.since = ppm, now
        # The LED supply, and the chip's own, hide the limp-home level without ending it.
        output.limp &= ppm in (0, FULL_PPM)
        self.check(now, channel, output)

    def sweep(self, now):
        if now - self.swept > 0.5:
            self.swept = now
            for channel, output in self.outputs.items():
                self.check(now, channel, output)

    def check(self, now, channel, output):
        rule = self.broken_rule(now, output)
        assert not rule, (
            f"rule {rule}: at {now:.6f} channel {channel} shows {output.level():.1f}, since "
            f"{output.since:.6f}, in mode {output.chip.mode}; wanted {output.wants[-4:]}; "
            f"troubles {output.chip.troubles}")

    def broken_rule(self, now, output):
        chip, back = output.chip, now - BACK_S
        if output.unpowered:
            return None

        limp = output.limp and output.ppm == output.limp_ppm
        # After an under-voltage, a chip goes back to its old duties by itself.
        if output.ppm and not limp and (
                output.level() > output.cap + 0.6
                or not output.was_wanted(now - LATELY_S)
                and not chip.troubled({"undervoltage"}, back)):
            return 1

        if chip.troubled(DISABLES, back):
            return None
        stuck = output.since < back and all(
            moves for _, _, moves in output.wants_after(back - PAUSE_S))
        if stuck or not output.was_wanted(back) or chip.mode == "limp-home":
            return 2 if chip.troubled({"mute", "pok"}, back) else 4
        return None

    def judge(self):
        """Replay all since the last call, and raise AssertionError at the first broken rule."""
        self.note(self.sweep)
        end = self.notes[-1][0]
        events = self.notes
        for rank, name in enumerate(("modes", "history"), 1):
            rows = self.model.rows(name)
            self.model[name] = 0
            events += [(int(row[0]) / 1e9, rank, n, self.take_mode, (int(row[1]), row[2]))
                       if name == "modes" else
                       (int(row[0]) / 1e9, rank, n, self.take_change, (int(row[1]), int(row[3])))
                       for n, row in enumerate(rows)]
        events.sort(key=lambda event: event[:3])
        self.notes = [event for event in events if event[0] > end]
        for now, _, _, handler, args in events[:len(events) - len(self.notes)]:
            self.now = now
            handler(now, *args)
        assert not self.model.table("state")["history_lost"], "the history overflowed"
