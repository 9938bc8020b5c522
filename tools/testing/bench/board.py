# SPDX-License-Identifier: GPL-2.0-only
"""Print the board on which cost.sh measures CPU time and memory."""

CELLS = "#address-cells = <1>; #size-cells = <0>;"
# leds-lp50xx disables a supply that it never enabled, and warns. This one cannot be found.
NO_SUPPLY = "vled-supply = <&i2c>;"
CHAINS = (1, 144, 1440)
# Chains with LED nodes: how many of those, and how many chips
SIGNS = {230: 144, 2304: 1440}
# Chips, and the last letter of their part. Those named lamp have a node for each LED.
LAMPS = {"can1": (1, "s"), "can32": (32, "s"), "fd1": (1, "f"), "fd32": (32, "f"),
         "lamp12": (1, "s"), "lamp384": (32, "s")}
RSET, REXT = "diodes,rset-ohms = <2100>;", "awinic,rext-ohms = <4000>;"


def ring(name: str, mainline: bool = False) -> str:
    """Twelve RGB LEDs. Mainline numbers modules, and colours within them; we number channels."""
    nodes = ""
    for n in range(12):
        reg, first = (n, 0) if mainline else (3 * n, 3 * n)
        colors = "".join(f"led@{first + i:x} {{ reg = <{first + i}>; color = <{1 + i}>; }};"
                         for i in range(3))
        nodes += f"""multi-led@{reg:x} {{
            reg = <{reg}>; label = "{name}{n}"; color = <9>; led-max-microamp = <15000>;
            {CELLS} {colors} }};"""
    return CELLS + nodes


def leds(name: str, count: int, first: int = 0, width: int = 1) -> str:
    """LEDs of `width` channels each, whose labels count from `first`"""
    return CELLS + "".join(f"""led@{n * width:x} {{
        reg = <{n * width}>; label = "{name}-{first + n}";
        led-sources = <{" ".join(str(n * width + i) for i in range(width))}>; }};"""
                           for n in range(count))


def model(name: str, part: str, bus: str, props: str) -> str:
    return f"""model-{name} {{
        compatible = "ledarray,emu-{part}"; ledarray,bus = <&{bus}>; {props} }};"""


def chain(length: int, line: int, lanes: int = 1) -> str:
    """With no DO, a chain needs no model."""
    inputs = ", ".join(f"<&gpio {line + 2 + lane} 0>" for lane in range(lanes))
    return f"""compatible = "diodes,al58263"; #daisy-chained-devices = <{length // lanes}>;
        dck-gpios = <&gpio {line} 0>; lat-gpios = <&gpio {line + 1} 0>; di-gpios = {inputs};"""


def spi_chain(name: str, select: int, length: int, line: int, nodes: str = "") -> tuple[str, str]:
    """A chain's node for an SPI bus, and its pin controller"""
    return f"""{name}@{select} {{ reg = <{select}>; spi-max-frequency = <14000000>;
        pinctrl-names = "default", "gpio"; pinctrl-0 = <&{name}_spi>; pinctrl-1 = <&{name}_gpio>;
        {chain(length, line)} {nodes} }};""", f"""pins-{name} {{
        compatible = "ledarray,emu-pinctrl";
        {name}_spi: spi {{ function = "spi"; }}; {name}_gpio: gpio {{ function = "gpio"; }}; }};"""


def board() -> str:
    root, spi, signs = "", "", ""
    parts = (model("i2c", "al5887", "i2c", "ledarray,address = <48>; ledarray,rset-ohms = <2100>;")
             + model("spi", "al5887", "spi", "ledarray,address = <0>; ledarray,rset-ohms = <2100>;")
             + model("aw", "aw21036", "i2c",
                     "ledarray,address = <52>; ledarray,rext-ohms = <4000>;"))

    for n, length in enumerate(CHAINS, 1):
        root += f"gpio{length} {{ {chain(length, 6 * n)} }};"
        node, pins = spi_chain(f"spi{length}", n, length, 6 * n + 3)
        spi, parts = spi + node, parts + pins
        if length > 1:
            root += f"lanes{length} {{ {chain(length, 10 * n + 4, 8)} }};"

    for n, (count, length) in enumerate(SIGNS.items()):
        name = f"sign{count}"
        node, pins = spi_chain(name, n, length, 50 + 3 * n, leds(name, count, width=10))
        signs, parts = signs + node, parts + pins

    # Mainline's spi-gpio shifts this one's frames.
    node, pins = spi_chain("banged144", 0, 144, 44)
    parts += pins
    root += f"""spi-gpio {{ compatible = "spi-gpio"; {CELLS} num-chipselects = <0>;
        sck-gpios = <&gpio 47 0>; mosi-gpios = <&gpio 48 0>; {node} }};"""

    for name, (count, kind) in LAMPS.items():
        addresses = " ".join(map(str, range(count)))
        parts += f"""{name}: bus-{name} {{ compatible = "ledarray,emu-can";
            ledarray,name = "{name}";
            {"ledarray,data-bitrate = <2000000>;" if kind == "f" else ""} }};"""
        parts += model(name, "asl5xxx", name,
                       f'ledarray,addresses = <{addresses}>; ledarray,parts = "asl5115{kind}";')
        lamps = "".join(f"""chip@{n:x} {{ compatible = "nxp,asl5115{kind}"; reg = <{n}>;
            {leds(name, 12, 12 * n) if name.startswith("lamp") else ""} }};"""
                        for n in range(count))
        root += f"""{name} {{
            compatible = "nxp,matrix-led-bus"; nxp,can-bus = <&{name}>; {CELLS} {lamps} }};"""

    return f"""/ {{
        emulator {{
            compatible = "ledarray,emulator";
            gpio: gpio {{ compatible = "ledarray,emu-gpio"; gpio-controller; #gpio-cells = <2>;
                ledarray,lines = <64>; }};
            i2c: i2c {{ compatible = "ledarray,emu-i2c"; clock-frequency = <400000>; {CELLS}
                al5887@30 {{ compatible = "diodes,al5887"; reg = <0x30>; {RSET}
                    {ring("al5887")} }};
                lp5036@31 {{ compatible = "ti,lp5036"; reg = <0x31>; {NO_SUPPLY}
                    {ring("lp5036", True)} }};
                aw21036@34 {{ compatible = "awinic,aw21036"; reg = <0x34>; {REXT}
                    {ring("aw21036")} }};
            }};
            spi: spi {{ compatible = "ledarray,emu-spi"; {CELLS}
                al5887spi@0 {{ compatible = "diodes,al5887"; reg = <0>;
                    spi-max-frequency = <4000000>; {RSET} {ring("al5887spi")} }};
                {spi}
            }};
            signs {{ compatible = "ledarray,emu-spi"; {CELLS} {signs} }};
            {parts}
        }};
        {root}
    }};"""


if __name__ == "__main__":
    # The C preprocessor sees this, and would take a line that starts with # for its own.
    print(" ".join(board().split()))
