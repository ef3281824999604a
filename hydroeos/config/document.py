"""YAML text to nodes. Only the parser runs, so nothing in a config can construct an object."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import yaml

from hydroeos.config.node import Node
from hydroeos.errors import InputError, quoted

MAX_BYTES = 1_000_000
MAX_DEPTH = 16
MAX_VALUES = 100_000
"""Counted with every alias expanded."""

_TOO_DEEP = f"nested deeper than the limit of {MAX_DEPTH} levels"
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "seq", "map"))}


class _Builder:
    def __init__(self, events: Iterator[yaml.Event], source: str) -> None:
        self.events, self.source = events, source
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.count = 0

    def build(self, event: yaml.Event, key: str, depth: int) -> Node:
        assert isinstance(event, yaml.NodeEvent) and event.start_mark
        here = Node("", f"{self.source}, line {event.start_mark.line + 1}", key)
        before = self.count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise here.error(f"the alias {quoted(event.anchor)} is not defined before this point")
            node, size = self.anchors[event.anchor]
            self._count(size, here)
            return replace(here, value=node.value)
        self._count(1, here)
        if depth > MAX_DEPTH:
            raise here.error(_TOO_DEEP)
        if (tag := getattr(event, "tag", None)) not in _PLAIN_TAGS:
            raise here.error(f"the YAML tag {quoted(tag)} is not allowed")
        if isinstance(event, yaml.ScalarEvent):
            node = replace(here, value=event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            members = [(item, self.build(item, key, depth + 1)) for item in self._until(yaml.SequenceEndEvent)]
            _refuse_decimal_commas(members)
            node = replace(here, value=[member for _, member in members])
        else:
            node = replace(
                here, value=tuple(self._entry(item, key, depth) for item in self._until(yaml.MappingEndEvent))
            )
        if event.anchor:
            self.anchors[event.anchor] = node, self.count - before
        return node

    def _entry(self, event: yaml.Event, key: str, depth: int) -> tuple[Node, Node]:
        name = self.build(event, key, depth + 1)
        shown = " ".join(name.text()[:40].split())
        return name, self.build(next(self.events), f"{key}.{shown}" if key else shown, depth + 1)

    def _until(self, end: type[yaml.Event]) -> Iterator[yaml.Event]:
        while not isinstance(event := next(self.events), end):
            yield event

    def _count(self, values: int, here: Node) -> None:
        self.count += values
        if self.count > MAX_VALUES:
            raise here.error(f"more than the limit of {MAX_VALUES} values, with aliases expanded")


def _refuse_decimal_commas(members: list[tuple[yaml.Event, Node]]) -> None:
    """YAML reads [1,5e-3] as two numbers. Refuse a tight comma that may have been meant as a decimal mark."""
    pairs = [
        (b.start_mark.index - a.end_mark.index == 1, f"{left.value},{right.value}", left)
        for (a, left), (b, right) in pairwise(members)
        if a.end_mark and b.start_mark and isinstance(left.value, str) and isinstance(right.value, str)
    ]
    spaced_elsewhere = not all(tight for tight, _, _ in pairs)
    pattern = r"[-+]?\d+,\d+([eEdD][-+]?\d+)?( .*)?" if spaced_elsewhere else r"[-+]?\d,\d+[eEdD][-+]?\d+( .*)?"
    for tight, text, node in pairs:
        if tight and re.fullmatch(pattern, text):
            raise node.error(f"{quoted(text)} is ambiguous: write a decimal point, or a space after the comma")


def parse_document(text: str, source: str) -> Node:
    # Comments may hold anything that a legacy code page left behind.
    text = re.sub("[\x7f-\x9f\u2028\u2029\ufffe\uffff]", "\ufffd", text)
    text = re.sub("[\u201c\u201d]", '"', re.sub("[\u2018\u2019]", "'", text))
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if re.match(r" *\t\s*[^\s#]", line):
            raise InputError(f"{source}, line {number}: a tab is used for indentation; YAML needs spaces")
        if re.search(rf"(?:[\[{{] *){{{MAX_DEPTH + 1}}}", line.partition("#")[0]):
            raise InputError(f"{source}, line {number}: {_TOO_DEEP}")
        if control := re.search("[\x00-\x08\x0b-\x1f]", line):
            raise InputError(f"{source}, line {number}: the control character {control[0]!r} is not allowed")
    try:
        events = yaml.parse(text.replace("\t", " "), Loader=_LOADER)
        builder = _Builder(events, source)
        documents = [builder.build(next(events), "", 0) for e in events if isinstance(e, yaml.DocumentStartEvent)]
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        context = f" ({error.context}, from line {error.context_mark.line + 1})" if error.context_mark else ""
        raise InputError(f"{source}, line {mark.line + 1 if mark else 1}: bad YAML: {error.problem}{context}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"{source}: bad YAML: {' '.join(str(error).split())}") from None
    documents = [document for document in documents if document.value != ""]
    if not documents:
        raise InputError(f"{source}, line 1: the config is empty; `hydroeos init` lists examples")
    if len(documents) > 1:
        raise documents[1].error("a second YAML document starts here; a config holds one")
    return documents[0]
