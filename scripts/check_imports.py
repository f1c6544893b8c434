"""Fails if files of src/ import each other in a cycle, or a folder imports from one that comes after it."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# The parts of a path, such as ("app", "state") for `crate::app::state`.
Module = tuple[str, ...]

# The layers of each folder, lowest first. A layer may import only from those before it, and the modules within one
# layer may not import each other.
ORDERS: dict[Module, list[str]] = {
    (): [
        "error",
        "memory named panics progress",
        "axis workers",
        "rules",
        "maze",
        "analysis",
        "geometry import text",
        "scene",
        "render",
        "drawing",
        "export",
        "app",
        "cli probe",
    ],
    ("app",): ["paint theme", "pointer", "state", "actions", "panels view", "window"],
}

TEST_MODULE = re.compile(r"#\[cfg\([^\]]*\btest\b[^\]]*\]\s*mod \w+ \{")
COMMENT_OR_LITERAL = re.compile(
    r"//.*"  # A comment.
    r'|r(\#*)"(?s:.*?)"\1'  # A raw string.
    r"|'(?:\\.|[^'\\])'"  # A character.
    r'|"(?s:\\.|[^"\\])*"'  # A string.
)
USE = re.compile(r"\buse ([^;]+);")
PUBLIC_USE = re.compile(r"\bpub(?:\(\w+\))? use ([^;]+);")
USE_OR_MOD = re.compile(r"\buse [^;]+;|\bmod \w+;")
QUALIFIED_PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")

# The files that each file imports.
Graph = dict[Module, set[Module]]


def code_of(path: Path) -> str:
    """The file without its comments, its strings and the tests at its end."""
    before_tests = TEST_MODULE.split(path.read_text(encoding="utf-8"))[0]
    return COMMENT_OR_LITERAL.sub(" ", before_tests)


def expand(tree: str) -> Iterator[Module]:
    """The paths of a `use` tree such as `a::{b, c::{self, d}}`."""
    innermost = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if innermost:
        prefix, items = innermost.groups()
        paths = ",".join(prefix + item.strip() for item in items.split(",") if item.strip())
        yield from expand(tree[: innermost.start()] + paths + tree[innermost.end() :])
    else:
        for path in tree.split(","):
            without_alias = path.split()[0]
            yield tuple(part for part in without_alias.split("::") if part != "self")


class Crate:
    """The code of each file, apart from the tests and main.rs."""

    def __init__(self, root: Path) -> None:
        self.code: dict[Module, str] = {}
        for path in sorted(root.rglob("*.rs")):
            module = tuple(part for part in path.relative_to(root).with_suffix("").parts if part not in ("mod", "lib"))
            if not {"main", "tests", "testing"} & set(module):
                self.code[module] = code_of(path)

    def uses(self, module: Module, pattern: re.Pattern[str] = USE) -> list[Module]:
        return [path for tree in pattern.findall(self.code[module]) for path in expand(tree)]

    def reexports(self, module: Module) -> list[Module]:
        return self.uses(module, PUBLIC_USE)

    def resolve(self, module: Module, path: Module) -> Module | None:
        """The file that defines what `path` names in `module`; `None` for another crate's item."""
        if path[0] not in ("crate", "super") and (*module, path[0]) not in self.code:
            return None
        for part in path:
            if part == "crate":
                module = ()
            elif part == "super":
                module = module[:-1]
            elif (*module, part) in self.code:
                module = (*module, part)
            else:
                # This part is an item, which the module either re-exports or defines.
                sources = (self.resolve(module, other) for other in self.reexports(module) if other[-1] == part)
                return next(filter(None, sources), module)
        return module

    def imports(self, module: Module) -> set[Module]:
        """The files that this one uses. A mere re-export does not count as a use."""
        body = USE_OR_MOD.sub("", self.code[module])
        only_reexported = [path for path in self.reexports(module) if not re.search(rf"\b{path[-1]}\b", body)]
        paths = [path for path in self.uses(module) if path not in only_reexported]
        paths += [tuple(path.split("::")) for path in QUALIFIED_PATH.findall(body)]
        return {target for path in paths if (target := self.resolve(module, path)) and target != module}


def name(module: Module) -> str:
    return "/".join(module)


def order_errors(graph: Graph, folder: Module, layers: list[str]) -> Iterator[str]:
    """The imports between a folder's children that go against its layers."""
    rank = {(*folder, child): number for number, layer in enumerate(layers) for child in layer.split()}
    depth = len(folder)
    for module, targets in graph.items():
        if module[:depth] != folder or module == folder:
            continue
        child = module[: depth + 1]
        if child not in rank:
            yield f"{name(module)} has no place in the order"
            continue
        for target in sorted(targets):
            target_child = target[: depth + 1]
            if target_child != child and target_child in rank and rank[target_child] >= rank[child]:
                yield f"{name(module)} imports {name(target)}, which does not come before it"


def cycle_errors(graph: Graph) -> Iterator[str]:
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        cycle = reversed(error.args[1])
        yield "these files import each other in a cycle: " + " → ".join(map(name, cycle))


def find_errors(root: Path, orders: dict[Module, list[str]]) -> Iterator[str]:
    crate = Crate(root)
    graph = {module: crate.imports(module) for module in crate.code}
    for folder, layers in orders.items():
        yield from order_errors(graph, folder, layers)
    yield from cycle_errors(graph)


if __name__ == "__main__":
    errors = list(find_errors(Path(__file__).resolve().parent.parent / "src", ORDERS))
    if errors:
        sys.exit("\n".join(f"error: {error}" for error in errors))
