# SPDX-License-Identifier: GPL-2.0-only
"""The fewest clocks in which each protocol can do a piece of work, by the data sheets.

Each minimum is for writing the levels that change, so that a brightness stays
a duty cycle and the LEDs stay independent. A switch for the whole chip, which
could blink it in one write, is not counted as a way to blink its LEDs.
"""

import itertools
import struct

MODULES, CHANNELS = 12, 36


def i2c(*bursts):
    """One transfer that writes runs of registers, of these lengths.

    Each has a start or repeated start, the address and the first register; a
    byte takes 9 clocks with its acknowledge. One stop ends them all.
    """
    return sum(1 + 9 * (2 + length) for length in bursts) + 1


class Al5887I2c:
    """A module has three colour registers and one for brightness, and all act at once."""

    colour = i2c(3)
    brightness = i2c(1)
    frame = colours = i2c(CHANNELS)
    # The bank has one colour for all its members, so it cannot help LEDs that differ.
    step = i2c(MODULES)
    has_engine = False


class Al5887Spi:
    """The same registers, with no bursts: each takes an address byte and a data byte."""

    colour = 16 * 3
    brightness = 16
    frame = colours = 16 * CHANNELS
    step = 16 * MODULES
    has_engine = False


class Aw21036:
    """COL acts at once. BR waits for a write to UPDATE, which is counted.

    UPDATE (49h) is too far from the last BR (24h) to share its burst. In RGB
    mode one BR serves three outputs.
    """

    colour = i2c(3)
    brightness = i2c(1, 1)
    # A frame is duties that show at one instant; twelve colours need not be.
    frame = i2c(CHANNELS, 1)
    colours = i2c(CHANNELS)
    step = i2c(MODULES, 1)
    # Once set going, it blinks or breathes with no help.
    has_engine = True


def al58263_frame(chips):
    """16 words of 16 bits for each chip. A latch needs no clock of its own.

    Outputs are loaded in a fixed order, so a change to one costs as much.
    """
    return 16 * 16 * chips


# Two edges of the clock; the data can change with one of them.
GPIO_CALLS_A_BIT = 2

CAN_BITRATE, CAN_DATA_BITRATE = 500000, 2000000
FD_LENGTHS = (*range(9), 12, 16, 20, 24, 32, 48, 64)


def stuffed(bits):
    """The length of a string of bits once each run of five has its stuff bit."""
    count, run, last = 0, 0, None
    for bit in bits:
        count, run, last = count + 1, run + 1 if bit == last else 1, bit
        if run == 5:
            count, run, last = count + 1, 1, "1" if bit == "0" else "0"
    return count


def can_bits(identifier, data, fd):
    """A frame's time on the bus in nominal bits, with stuffing and the space after it."""
    if identifier > 0x7ff:
        head = f"0{identifier >> 18:011b}11{identifier & 0x3ffff:018b}0" + ("101" if fd else "00")
    else:
        head = f"0{identifier:011b}00" + ("101" if fd else "0")
    body = "0" * fd + f"{FD_LENGTHS.index(len(data)):04b}" + "".join(f"{b:08b}" for b in data)
    # CRC delimiter, acknowledge, end of frame and intermission
    tail = 13

    if fd:
        # The stuff count, the CRC and their fixed stuff bits
        check = 32 if len(data) > 16 else 27
        fast = stuffed(head + body) - stuffed(head) + check
        return stuffed(head) + fast * CAN_BITRATE / CAN_DATA_BITRATE + tail

    crc = 0
    for bit in head + body:
        crc = (crc << 1 ^ (0x4599 if int(bit) != crc >> 14 else 0)) & 0x7fff
    return stuffed(f"{head}{body}{crc:015b}") + tail


class Asl5xxx:
    """Direct PWM parts, by the data sheet's Tables 28 and 29.

    The sheet does not say that new duties show without START, so one is
    counted for each update. Command 12, for "2 MLCs only", is not considered.
    """

    RUN, START, DUTIES, START_ALL, TRIM, REFRESH, ALL_DUTIES = 0, 4, 8, 32, 34, 37, 44
    TRIM_S, WATCHDOG_S = 0.009, 0.5767

    def __init__(self, fd):
        self.fd = fd

    def bits(self, command, address=0, data=b""):
        length = next(length for length in FD_LENGTHS if length >= len(data))
        return can_bits(0x15540000 | command << 5 | address, data.ljust(length, b"\0"), self.fd)

    def run(self, address, data):
        """Registers from 0 up: after that address and, on CAN FD, a count."""
        return self.bits(self.RUN, address, bytes([0, len(data)][:1 + self.fd]) + data)

    def start(self, mask):
        return min(self.bits(command, 0, struct.pack("<H", mask))
                   for command in (self.START, self.START_ALL))

    def channel(self, level):
        """Both bytes of the first chip's first duty"""
        return self.run(0, struct.pack("<H", level)) + self.start(1)

    def frame(self, levels):
        """Four duties fill a classic frame. An FD frame holds a chip's twelve."""
        duties = [struct.pack("<12H", *levels[n:n + 12]) for n in range(0, len(levels), 12)]
        if not self.fd:
            bits = sum(self.bits(self.DUTIES + group, address, data[8 * group:8 * group + 8])
                       for (address, data), group in itertools.product(enumerate(duties), range(3)))
        elif len(set(duties)) == 1:
            bits = self.bits(self.ALL_DUTIES, 0, duties[0])
        else:
            bits = sum(self.run(address, data) for address, data in enumerate(duties))
        return bits + self.start(0xfff)

    def idle(self, seconds):
        """Some frame every 9 ms to trim the clocks by; a refresh before limp home serves too."""
        refreshes = seconds / self.WATCHDOG_S
        return refreshes * self.bits(self.REFRESH, 0, b"\x7e") \
            + (seconds / self.TRIM_S - refreshes) * self.bits(self.TRIM)
