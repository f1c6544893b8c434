"""Fails if files of src/ import each other in a circle, or a folder imports from one that comes after it."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]

# Each step may import only from the steps before it. The names within one step know nothing of each other.
ORDERS: dict[Module, list[str]] = {
    (): [
        "error",
        "memory named progress",
        "actionable axis",
        "rules",
        "maze",
        "analysis",
        "geometry import",
        "scene",
        "render",
        "drawing",
        "export",
        "app",
        "cli probe",
    ],
    ("app",): ["paint pointer values", "state", "actions", "panels view", "window"],
}


def code_of(path: Path) -> str:
    """The file without its comments, its strings and the tests at its end."""
    text = re.split(r"#\[cfg\([^\]]*\btest\b[^\]]*\]\s*mod \w+ \{", path.read_text(encoding="utf-8"))[0]
    return re.sub(r"""//.*|r(\#*)"(?s:.*?)"\1|'(?:\\.|[^'\\])'|"(?s:\\.|[^"\\])*\"""", " ", text)


def expand(tree: str) -> Iterator[Module]:
    """The paths of a `use` tree such as `a::{b, c::{self, d}}`."""
    innermost = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if innermost:
        paths = ",".join(innermost[1] + item.strip() for item in innermost[2].split(",") if item.strip())
        yield from expand(tree[: innermost.start()] + paths + tree[innermost.end() :])
    else:
        for path in tree.split(","):
            yield tuple(part for part in path.split()[0].split("::") if part != "self")


class Crate:
    def __init__(self, root: Path) -> None:
        self.code: dict[Module, str] = {}
        for path in sorted(root.rglob("*.rs")):
            module = tuple(part for part in path.relative_to(root).with_suffix("").parts if part not in ("mod", "lib"))
            if not {"main", "tests", "testing"} & set(module):
                self.code[module] = code_of(path)

    def uses(self, module: Module, pattern: str = r"\buse ([^;]+);") -> list[Module]:
        return [path for tree in re.findall(pattern, self.code[module]) for path in expand(tree)]

    def reexports(self, module: Module) -> list[Module]:
        return self.uses(module, r"\bpub(?:\(\w+\))? use ([^;]+);")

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
                sources = (self.resolve(module, other) for other in self.reexports(module) if other[-1] == part)
                return next(filter(None, sources), module)
        return module

    def imports(self, module: Module) -> set[Module]:
        """The files that this one uses. Passing a name on with `pub use` is no use of it."""
        body = re.sub(r"\buse [^;]+;|\bmod \w+;", "", self.code[module])
        passed_on = [path for path in self.reexports(module) if not re.search(rf"\b{path[-1]}\b", body)]
        spelt_out = [tuple(path.split("::")) for path in re.findall(r"(?<![\w:])\w+(?:::\w+)+", body)]
        paths = [path for path in self.uses(module) if path not in passed_on] + spelt_out
        return {target for path in paths if (target := self.resolve(module, path)) and target != module}


def name(module: Module) -> str:
    return "/".join(module)


def faults(root: Path, orders: dict[Module, list[str]]) -> Iterator[str]:
    crate = Crate(root)
    graph = {module: crate.imports(module) for module in crate.code}
    for folder, steps in orders.items():
        rank = {(*folder, part): number for number, step in enumerate(steps) for part in step.split()}
        depth = len(folder) + 1
        for module, targets in graph.items():
            if module[: depth - 1] != folder or module == folder:
                continue
            if module[:depth] not in rank:
                yield f"{name(module)} has no place in the order"
                continue
            for target in sorted(targets):
                if target[:depth] != module[:depth] and rank.get(target[:depth], -1) >= rank[module[:depth]]:
                    yield f"{name(module)} imports {name(target)}, which does not come before it"
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "these files import each other in a circle: " + " → ".join(map(name, reversed(error.args[1])))


if __name__ == "__main__":
    found = list(faults(Path(__file__).resolve().parent.parent / "src", ORDERS))
    sys.exit("\n".join(f"error: {fault}" for fault in found) or None)
