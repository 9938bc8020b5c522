# SPDX-License-Identifier: GPL-2.0-only
"""Print each difference between the bindings and the properties that the drivers list.

usage: properties.py COMMON.yaml, which is the kernel's binding for all LEDs
"""

import fnmatch
import importlib
import re
import sys
from pathlib import Path
from typing import Any, Iterator

TOP = Path(__file__).resolve().parents[2]
CORE = (TOP / "drivers/core/binding.c").read_text()
Schema = dict[str, Any]


def load(path: Path) -> Any:
    # Debian 12 has no type stubs for it outside a large package.
    return importlib.import_module("yaml").safe_load(path.read_text())


def strings(source: str, name: str) -> set[str]:
    """The strings of a C array or macro, or of a literal, with the macros in it expanded."""
    if not name.startswith('"'):
        match = re.search(rf"\b{name}\[\] = {{(.*?)}};|#define {name}\s+(\S+)", source, re.S)
        if not match:
            sys.exit(f"cannot find what {name} holds")
        name = re.sub(r"/\*.*?\*/", "", match[1] or match[2], flags=re.S)
    found = set()
    for literal, macro in re.findall(r'"(.*?)"|(\w+)', name):
        if macro != "NULL":
            found |= strings(source, macro) if macro else {literal}
    return found


def listed(source: str, member: str) -> set[str]:
    """What a driver gives as this member of its struct ledarray_chip."""
    chip = "".join(re.findall(r"struct ledarray_chip \w+ = {.*?};", source, re.S))
    return {text for value in re.findall(rf"\.{member} = (\S+),\n", chip)
            for text in strings(source, value)}


def common(role: str) -> set[str]:
    """What the core reads on one kind of node."""
    sets = dict(re.findall(r"#define (\w+)\s+\((.*)\)", CORE))
    return {name for name, roles in re.findall(r'{ "(.*)", (LEDARRAY_.*), \w+ }', CORE)
            if f"LEDARRAY_{role}" in re.findall(r"\w+", re.sub(
                r"\w+", lambda word: sets.get(word[0], word[0]), roles))}


def allowed(*schemas: Schema) -> set[str]:
    """What these schemas together allow, less what any node may have."""
    merged = {name: rule for schema in schemas for name, rule in schema["properties"].items()}
    generic = strings(CORE, "ledarray_generic")
    return {name for name, rule in merged.items() if rule is not False
            and not any(fnmatch.fnmatchcase(name, pattern) for pattern in generic)}


def child(schema: Schema, start: str) -> Schema:
    (found,) = [rule for name, rule in schema["patternProperties"].items()
                if name.startswith(f"^{start}@")]
    return dict(found)


def pairs(kernel: Schema) -> Iterator[tuple[str, set[str], set[str]]]:
    """For each kind of node: its name, what the binding allows, and what is read."""
    leds = load(TOP / "dts-bindings/ledarray-leds.yaml")
    sources = ["".join(path.read_text() for path in folder.glob("*.[ch]"))
               for folder in (TOP / "drivers").iterdir() if folder.name != "core"]
    on_leds = {name for source in sources for name in listed(source, "led_properties")}

    multi = child(leds, "multi-led")
    yield "led@", allowed(kernel, child(leds, "led")), common("LED") | on_leds
    yield "multi-led@", allowed(kernel, multi), common("MULTI") | on_leds
    yield "a part", allowed(child(multi, "led")), common("PART")

    for path in (TOP / "dts-bindings").glob("*,*.yaml"):
        binding = load(path)
        (source,) = [text for text in sources if f'"{path.stem}"' in text]
        flags = listed(source, "flags") | listed(source, "short_opt_out")
        own = (flags | listed(source, "properties") | listed(source, "resistor")
               | {f"{name}-supply" for name in listed(source, "supplies")})
        read = common("CONTROLLER") - (set() if listed(source, "resistor")
                                       else {"led-max-microamp"})

        yield f"{path.name}, booleans", {name for name, rule in binding["properties"].items()
                                         if isinstance(rule, dict)
                                         and rule.get("type") == "boolean"}, flags
        if listed(source, "section_properties"):
            yield path.name, allowed(binding), read | own
            yield (f"{path.name}, a chip", allowed(leds, child(binding, "led-controller")),
                   common("SECTION") | listed(source, "section_properties"))
        else:
            yield path.name, allowed(leds, binding), read | own


def main() -> bool:
    failed = False
    for where, binding, driver in pairs(load(Path(sys.argv[1]))):
        for name in sorted(binding ^ driver):
            print(f"{where}: {name} is only in the {'binding' if name in binding else 'driver'}")
            failed = True
    return failed


if __name__ == "__main__":
    sys.exit(main())
