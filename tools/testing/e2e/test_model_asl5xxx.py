# SPDX-License-Identifier: GPL-2.0-only
"""The ASL5xxx model and the CAN controller themselves, through a raw socket and no driver."""

import socket
import struct
import subprocess
import time

import chips
import dts
import kernel
from board import EMULATOR
from test_models import ModelTest

FRAME = struct.Struct("=IB3x8s")
FD_FRAME = struct.Struct("=IB3x64s")
WRITE, EXIT, START, REFRESH, DUTIES, ADC, READ, MTP_WRITE, MTP_READ, TRIM = \
    1, 3, 4, 6, 8, 13, 17, 14, 30, 34
OFF, READ_FD, ALL_DUTIES = 5, 20, 44
NOW, AUTO = 0x08, 0x10
ILLEGAL_COMMAND, MTP_DONE = 0x40, 0x04


def ip_link(words):
    subprocess.run(["ip", "link", *words.split()], check=True)


class Model(ModelTest):
    chip = chips.Asl5115s()

    def make(self, part="asl5115s", addresses=(0,), bus="", wiring="ledarray,bus = <&bus>;"):
        self.apply(f"""
            bus: bus {{ compatible = "ledarray,emu-can"; ledarray,name = "can0"; {bus} }};
            chip {{ compatible = "ledarray,emu-asl5xxx"; ledarray,parts = "{part}"; {wiring}
                ledarray,addresses = {dts.cells(addresses)}; }};""")
        self.connect("can0")

    def connect(self, name):
        kernel.set_link(name, True)
        self.socket = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
        self.addCleanup(self.socket.close)
        self.socket.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_FD_FRAMES, 1)
        self.socket.bind((name,))
        self.socket.settimeout(0.05)
        self.trim()

    def trim(self):
        for _ in range(3):
            self.send(TRIM)

    def send(self, command, *data, to=0, wait=0.002, layout=FRAME):
        ident = socket.CAN_EFF_FLAG | 0x15540000 | command << 5 | to
        self.socket.send(layout.pack(ident, len(data), bytes(data)))
        if wait:
            time.sleep(wait)

    def read(self, register, to=0):
        self.send(READ, register, to=to, wait=0)
        try:
            ident, _, data = FRAME.unpack(self.socket.recv(FRAME.size))
        except TimeoutError:
            return None
        self.assertEqual(ident, 0x7e0 + to)
        return data[0]

    def violations(self):
        text = EMULATOR["violations"]
        EMULATOR["violations"] = 0
        return text

    def position(self):
        """Where the duty of output 0 lies on curve 0, a straight line."""
        return round(int(self.model.rows("outputs")[0][2]) * 256 / 1e6)

    def test_only_start_jumps(self):
        self.make("asl5015s")
        self.send(WRITE, 1, 100, 2, 100)
        self.send(START, 1, 0)
        self.assertEqual(self.position(), 100)
        for trigger, start, stop, end in (NOW, 200, 200, 100), (AUTO, 0, 10, 110), \
                (NOW, 255, 245, 100):
            self.send(WRITE, 1, start, 2, stop, 0, trigger, wait=0.05)
            self.assertEqual(self.position(), end)
        self.send(START, 1, 0, wait=0.05)
        self.assertEqual(self.position(), 245)

    def test_deaf_chip_goes_to_limp_home(self):
        self.make(addresses=(0, 1))
        self.model["modes"] = 0
        self.inject("deaf 1 1")
        for _ in range(3):
            before = time.monotonic_ns()
            self.send(37, 0x7e, wait=0.2)
        self.assertIsNone(self.read(0x3c, to=1))
        self.assertAlmostEqual(self.state("fed_ns_0"), before, delta=1e6)
        self.assertEqual(self.state("fed_ns_1"), 0)
        self.inject("brownout 1", "deaf 1")
        self.assertEqual([row[1:] for row in self.model.rows("modes")],
                         [["1", "limp-home"], ["1", "reset"], ["1", "normal"]])
        self.bus["stats"] = 0
        self.send(TRIM, wait=0.01)
        self.assertEqual(self.bus.table("stats")["transfers"], 0)

    def test_reset_of_history_keeps_what_the_read_missed(self):
        self.make()
        self.assertEqual(self.model["history"], "")
        self.inject("vin 0")
        self.model["history"] = 0
        self.assertEqual(len(self.model.rows("history")), 12)
        self.assertEqual(self.state("history_lost"), 0)
        for _ in range(2000):
            self.inject("vin 5000", "vin 0")
        kept, lost = len(self.model["history"].splitlines()), self.state("history_lost")
        self.assertGreater(lost, 0)
        self.assertEqual(kept + lost, 12 + 24 * 2000)

    def test_buffers_and_latency(self):
        for rate, buffers, trips in (125000, 1, 5), (250000, 2, 3), (1000000, 32, 1):
            self.make(bus=f"ledarray,bitrate = <{rate}>; ledarray,tx-buffers = <{buffers}>;")
            self.bus["inject"] = "latency 3000"
            self.socket.settimeout(1)
            began = time.monotonic()
            for value in range(4):
                self.send(WRITE, 0, value, wait=0)
            self.assertEqual(self.read(0), 3)
            # Each round of the buffers takes 6 ms, and no frame has over 100 bits.
            self.assertTrue(0 < time.monotonic() - began - trips * 0.006 < 600 / rate)

    def test_frames_outlast_an_outage_but_not_link_down(self):
        self.make(bus="ledarray,tx-buffers = <4>;")
        for down, values in (False, range(1, 9)), (True, range(11, 19)):
            self.bus["inject"] = "dead 1"
            for value in values:
                self.send(WRITE, 0, value)
            if down:
                kernel.set_link("can0", False)
                kernel.set_link("can0", True)
                self.socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
            self.bus["inject"] = "dead 0"
            time.sleep(0.01)
            self.assertEqual(self.read(0), 8)

    def test_key_needs_proof_of_mtp_mode(self):
        self.make()
        self.send(REFRESH, 0x7f)
        self.bus["inject"] = "lose 1"
        self.send(WRITE, 0x3c, 0x7f)
        self.send(MTP_READ, 0x62, 0)
        self.assertIn("outside MTP mode", self.violations())
        self.assertEqual(self.read(0x34), ILLEGAL_COMMAND)

        self.send(WRITE, 0x3c, 0x7f, 0x34, ILLEGAL_COMMAND)
        self.assertEqual(self.read(0x3c), 0x7f)
        self.send(MTP_READ, 0x62, 0)
        self.assertEqual(self.read(0x34), MTP_DONE)
        self.inject("brownout")
        self.trim()
        self.send(MTP_READ, 0x62, 1)
        self.assertEqual((self.violations(), self.state("mtp_failures_0")), ("", 1))
        self.send(REFRESH, 0x7e)
        self.send(MTP_READ, 0x62, 0)
        self.assertIn("outside MTP mode", self.violations())

    def test_push_pull_among_several(self):
        self.make(addresses=(0, 1))
        self.send(WRITE, 0x3c, 0x7f)
        self.send(MTP_WRITE, 0x60, 0x08, 0, 0)
        self.assertEqual(self.violations(), "")
        self.inject("brownout 0")
        self.assertIn("push-pull", self.violations())

    def test_faults_need_a_period_and_shorts_a_long_pulse(self):
        self.make()
        self.inject("short 0 1", "short 1 1", "open 2 1")
        self.send(DUTIES, 15, 0, 17, 0, 1, 0, 0, 0)
        self.send(START, 7, 0)
        self.assertEqual((self.read(0x35), self.read(0x37)), (0, 0))
        time.sleep(0.003)
        self.assertEqual((self.read(0x35), self.read(0x37)), (0b100, 0b010))

    def test_ntc_out_of_range(self):
        self.make()
        for ohms, value in (10000, 63 << 1), (50000, 63 << 1 | 1):
            self.inject(f"ntc {ohms * 440 // 1000}")
            self.send(ADC)
            self.assertEqual(self.read(0x39), value)

    def test_undervoltage_is_no_reset(self):
        self.make()
        self.send(WRITE, 0x34, 0x80)
        self.inject("undervoltage 1")
        self.assertEqual(self.position(), 256)
        self.inject("undervoltage 0", "option trimmed-at-once 1")
        self.assertEqual((self.position(), self.read(0x34)), (0, 0x80))

    def test_vcan_comes_and_goes(self):
        self.make(addresses=(0, 5), wiring='ledarray,interface = "vcan0";')
        for value in 1, 2:
            ip_link("add vcan0 type vcan")
            try:
                self.connect("vcan0")
                self.send(EXIT, 0x1e, 0x2e, 0x4e, to=5)
                self.send(WRITE, 0, value, to=5)
                self.assertEqual((self.read(0, to=5), self.read(0)), (value, 0))
                self.send(READ, 0, wait=0)
            finally:
                ip_link("del vcan0")
            time.sleep(0.01)

    def make_fd(self):
        self.make("asl5115f", bus="ledarray,data-bitrate = <2000000>;")

    def test_off_clears_duties(self):
        self.make()
        for on in self.switched("off-clears-duties"):
            self.send(DUTIES, 1, 8, 1, 8, 0, 0, 0, 0)
            self.send(OFF, 1, 0)
            self.send(START, 3, 0)
            self.assertEqual(self.lit(), [1] if on else [0, 1])

    def test_fd_no_count(self):
        self.make_fd()
        for on in self.switched("fd-no-count"):
            count = () if on else (1,)
            self.send(WRITE, *count, 2, 50 + on, layout=FD_FRAME)
            self.send(READ_FD, 1, 2, layout=FD_FRAME)
            _, length, data = FD_FRAME.unpack(self.socket.recv(FD_FRAME.size))
            self.assertEqual(list(data[:length]), [0, 51] if on else [50])

    def test_broadcast_packed(self):
        self.make_fd()
        for on in self.switched("broadcast-packed"):
            self.send(ALL_DUTIES, *[0x00, 0x08] * 12, layout=FD_FRAME)
            self.send(START, 1, 0)
            self.assertEqual(self.position(), 1 if on else 128)

    def test_fd_only(self):
        self.make_fd()
        for on in self.switched("fd-only"):
            self.bus["stats"] = 0
            self.assertEqual(self.read(0), None if on else 0)
            self.assertEqual(self.bus.table("stats")["transfers"], 1)
        self.send(WRITE, 2, 1, 8, 0x32, 1, layout=FD_FRAME)
        self.assertEqual(self.position(), 128)

    def test_hold_is_dark(self):
        self.make("asl5015s")
        for on in self.switched("hold-is-dark"):
            for start, shown in (100, 0 if on else 100), (95, 100):
                self.send(WRITE, 1, start, 2, 100)
                self.send(START, 1, 0, wait=0.05)
                self.assertEqual(self.position(), shown)

    def test_shift_reversed(self):
        self.make("asl5015s")
        for on in self.switched("shift-reversed"):
            self.send(OFF, 1, 0)
            self.send(WRITE, 0, 2 << 5)
            # Two periods and a half
            self.send(START, 1, 0, wait=0.01)
            self.assertEqual(self.position(), 64 if on else 8)

    def test_start_needs_command(self):
        self.make()
        for on in self.switched("start-needs-command"):
            self.send(OFF, 1, 0)
            self.send(WRITE, 1, 8, 0x32, 1)
            self.assertEqual(self.lit(), [] if on else [0])
        self.send(START, 1, 0)
        self.assertEqual(self.lit(), [0])

    def test_mode_unreadable(self):
        self.make()
        self.send(WRITE, 0x3c, 0x7f)
        for on in self.switched("mode-unreadable"):
            self.assertEqual((self.read(0x3c), self.state("mode")), (0 if on else 0x7f, "mtp"))

    def test_ntc_low_current(self):
        self.make()
        self.inject("ntc 880")
        self.assertEqual(self.state("ntc_ohms_0"), 2000)
        for on in self.switched("ntc-low-current"):
            self.send(ADC)
            self.assertEqual(self.read(0x39) >> 1, 2 if on else 51)
        self.inject("ntc open")
        self.assertEqual(self.state("ntc_ohms_0"), "open")

    def test_id_codes_falling(self):
        self.make(addresses=(0, 1, 2))
        self.inject("id 17400 1", "id 21500 2", "brownout")
        self.trim()
        self.assertEqual([self.state(f"id_ohms_{n}") for n in range(3)], [14300, 17400, 21500])
        for on in self.switched("id-codes-falling"):
            self.assertEqual([self.read(0x3a, to=n) >> 1 & 7 for n in range(3)],
                             [4, 3, 5] if on else [3, 4, 5])
