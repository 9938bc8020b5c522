# SPDX-License-Identifier: GPL-2.0-only
"""Pieces of device tree."""

WHITE, RED, GREEN, BLUE, AMBER = range(5)
MULTI, RGB = 8, 9
CELLS = "#address-cells = <1>; #size-cells = <0>;"


def cells(values):
    return f"<{' '.join(map(str, values))}>"


def node(channels, props):
    """An led@ node for one channel, or for several in unison."""
    if isinstance(channels, int):
        return f"led@{channels:x} {{ reg = <{channels}>; {props} }};"
    return node(channels[0], f"led-sources = {cells(channels)}; {props}")


def led(label, channels, props=""):
    return node(channels, f'label = "{label}"; {props}')


def multi(label, channels, props="", colors=(RED, GREEN, BLUE, WHITE)):
    first = min(c if isinstance(c, int) else min(c) for c in channels)
    # The kernel adds an overlay's nodes in reverse.
    parts = "".join([node(c, f"color = <{color}>;") for c, color in zip(channels, colors)][::-1])
    return f"""multi-led@{first:x} {{
        reg = <{first}>; label = "{label}"; color = <{RGB}>; {CELLS} {props} {parts} }};"""


def rgb(count, props=""):
    """LEDs rgb0, rgb1 and so on, on consecutive channels."""
    return "".join(multi(f"rgb{n}", range(3 * n, 3 * n + 3), props) for n in range(count))


def strip(label, modules, props=""):
    """One RGB LED that spans these groups of three."""
    return multi(label, [[3 * m + lane for m in modules] for lane in range(3)], props)


def parts(scale):
    """Single LEDs red, green and blue on channels 0 to 2, for GROUP."""
    props = f"brightness-scale = <{scale}>;" if scale else ""
    return "".join(f"{name}: " + led(name, n, f"color = <{RED + n}>; {props}")
                   for n, name in enumerate(("red", "green", "blue")))


GROUP = """group { compatible = "leds-group-multicolor"; label = "group";
    leds = <&red>, <&green>, <&blue>; };"""


def supply(name, line, props=""):
    """A regulator that a line of the emulated GPIO controller switches."""
    return f"""{name}: {name} {{ compatible = "regulator-fixed"; regulator-name = "{name}";
        gpio = <&gpio {line} 0>; enable-active-high; {props} }};"""


def emulator(nodes, gpio=""):
    return f"""emulator {{
        compatible = "ledarray,emulator";
        gpio: gpio {{ compatible = "ledarray,emu-gpio"; gpio-controller; #gpio-cells = <2>;
            interrupt-controller; #interrupt-cells = <2>; {gpio} }};
        {nodes} }};"""
