#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Set parameters in a compiled Raspberry Pi overlay, so that fdtoverlay can apply it.

Debian has no dtmerge. This knows the forms that our overlays use, and refuses others.
"""

import argparse
import re
import struct
from pathlib import Path
from typing import Any

import libfdt  # type: ignore


def properties(tree: Any, node: int) -> dict[str, bytes]:
    found = {}
    offset = tree.first_property_offset(node, libfdt.QUIET_NOTFOUND)
    while offset >= 0:
        prop = tree.get_property_by_offset(offset)
        found[prop.name] = bytes(prop)
        offset = tree.next_property_offset(offset, libfdt.QUIET_NOTFOUND)
    return found


def path_of(tree: Any, node: int) -> str:
    return f"{path_of(tree, tree.parent_offset(node))}/{tree.get_name(node)}" if node else ""


def rename(tree: Any, path: str, name: str) -> None:
    """Rename a node, also in the tables that hold its path."""
    for prefix in "", "/__local_fixups__":
        node = tree.path_offset(prefix + path, libfdt.QUIET_NOTFOUND if prefix else ())
        if node >= 0:
            tree.set_name(node, name)

    old, new = re.escape(path).encode(), f"{path.rpartition('/')[0]}/{name}".encode()
    for table in "/__fixups__", "/__symbols__":
        for key, value in properties(tree, tree.path_offset(table)).items():
            tree.setprop(tree.path_offset(table), key, re.sub(old + rb"(?=[/:\0])", new, value))


def set_property(tree: Any, node: int, target: str, value: str) -> None:
    match = re.fullmatch(r"([\w,-]+)(?::(\d+)|=(.+))?", target)
    if not match:
        raise SystemExit(f"cannot set {target}")
    name, offset, literal = match.groups()

    # The property must exist: the firmware would add a misspelt one without a word.
    data = bytearray(tree.getprop(node, name))
    if offset is None:
        tree.setprop_str(node, name, literal or value)
        return

    struct.pack_into(">I", data, int(offset), int(value, 0))
    tree.setprop(node, name, bytes(data))
    if name == "reg":
        rename(tree, path_of(tree, node), f"{tree.get_name(node).split('@')[0]}@{int(value, 0):x}")


def set_parameter(tree: Any, name: str, value: str) -> None:
    targets = properties(tree, tree.path_offset("/__overrides__"))[name]
    while targets:
        phandle, = struct.unpack_from(">I", targets)
        target, _, targets = targets[4:].partition(b"\0")
        if phandle:
            set_property(tree, tree.node_offset_by_phandle(phandle), target.decode(), value)
        elif re.fullmatch(rb"(\+\d+)+", target):
            for number in target.decode().split("+")[1:]:
                rename(tree, f"/fragment@{number}/__dormant__", "__overlay__")
        else:
            raise SystemExit(f"cannot switch {target!r}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("overlay", type=Path, help="changed in place")
    parser.add_argument("parameters", nargs="*", metavar="NAME[=VALUE]")
    args = parser.parse_args()

    tree = libfdt.Fdt(args.overlay.read_bytes())
    tree.resize(2 * tree.totalsize())
    for parameter in args.parameters:
        name, _, value = parameter.partition("=")
        set_parameter(tree, name, value or "on")

    # The firmware does not give a fragment's own phandle to its target; fdtoverlay would.
    for path in properties(tree, tree.path_offset("/__symbols__")).values():
        if path.endswith(b"/__overlay__\0"):
            tree.delprop(tree.path_offset(path[:-1].decode()), "phandle")

    args.overlay.write_bytes(tree.as_bytearray())


if __name__ == "__main__":
    main()
