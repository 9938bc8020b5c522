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

WORDS = {"y": 1, "yes": 1, "on": 1, "true": 1, "n": 0, "no": 0, "off": 0, "false": 0}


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
    table = tree.path_offset("/__fixups__")
    for label, places in properties(tree, table).items():
        tree.setprop(table, label, re.sub(old + rb"(?=[/:])", new, places))


def number(value: str) -> int:
    return WORDS[value] if value in WORDS else int(value, 0)


def set_property(tree: Any, node: int, target: str, value: str) -> None:
    """The target is NAME for a string, NAME:OFFSET for a cell, or NAME{KEY=STRING,=DEFAULT}."""
    match = re.fullmatch(r"([\w,-]+)(?::(\d+)|\{(.+)\})?", target)
    if not match:
        raise SystemExit(f"cannot set {target}")
    name, offset, table = match.groups()
    if table:
        choices = dict(entry.split("=") for entry in table.split(","))
        value = choices.get(value, choices[""])

    if name == "name":
        rename(tree, path_of(tree, node), value)
        return

    # Any other property must exist: the firmware would add a misspelt one without a word.
    if name != "reg" or name in properties(tree, node):
        data = bytearray(tree.getprop(node, name))
        if offset is None:
            data[:] = value.encode() + b"\0"
        else:
            struct.pack_into(">I", data, int(offset), number(value))
        tree.setprop(node, name, bytes(data))

    if name == "reg":
        rename(tree, path_of(tree, node), f"{tree.get_name(node).split('@')[0]}@{number(value):x}")


def switch_fragment(tree: Any, target: str, value: str) -> None:
    """The target is =N, which makes fragment N follow the value."""
    if not re.fullmatch(r"=\d+", target):
        raise SystemExit(f"cannot switch {target}")
    body = tree.first_subnode(tree.path_offset(f"/fragment@{target[1:]}"))
    rename(tree, path_of(tree, body), "__overlay__" if number(value) else "__dormant__")


def set_parameter(tree: Any, name: str, value: str) -> None:
    targets = properties(tree, tree.path_offset("/__overrides__"))[name]
    while targets:
        phandle, = struct.unpack_from(">I", targets)
        target, _, targets = targets[4:].partition(b"\0")
        if phandle:
            set_property(tree, tree.node_offset_by_phandle(phandle), target.decode(), value)
        else:
            switch_fragment(tree, target.decode(), value)


def drop_fragment_phandles(tree: Any) -> None:
    """The firmware does not give a fragment's own phandle to its target; fdtoverlay would."""
    fragment = tree.first_subnode(0)
    while fragment >= 0:
        body = tree.subnode_offset(fragment, "__overlay__", libfdt.QUIET_NOTFOUND)
        if body >= 0 and tree.get_phandle(body):
            tree.delprop(body, "phandle")
        fragment = tree.next_subnode(fragment, libfdt.QUIET_NOTFOUND)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("overlay", type=Path, help="changed in place")
    parser.add_argument("parameters", nargs="*", metavar="NAME[=VALUE]")
    args = parser.parse_args()

    tree = libfdt.Fdt(args.overlay.read_bytes())
    tree.resize(2 * tree.totalsize())
    for parameter in args.parameters:
        name, _, value = parameter.partition("=")
        set_parameter(tree, name, value or "true")
    drop_fragment_phandles(tree)

    args.overlay.write_bytes(tree.as_bytearray())


if __name__ == "__main__":
    main()
