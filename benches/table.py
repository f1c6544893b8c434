"""The table that times every command, format, action of the window and call of the library.

Each case has a usual input and one ten times as large. The large one is compared with a peer and with the release.
"""

import os
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from measure import BUILD, ENTOMBED, PEER, PROBE, RELEASE, WINDOW, Run, export_array, median_round, ms, run, run_once

IMAGE_FLAGS = "--width 1280 --height 720 --samples 1"
TOUR = Path(__file__).resolve().with_name("tour.toml")
# Pairs of sides of which the second has ten times the cells.
SMALL, MEDIUM, LARGE, HUGE, FLAT = (23, 50), (119, 256), (238, 512), (475, 1024), (1000, 3162)
# Ten times the input may take this many times as long, which allows for noise and for caches.
MAX_GROWTH = 15

# A measurement takes a build and a size, and gives seconds and MiB.
Measure = Callable[[Path, int], tuple[float, float]]
Peer = tuple[str, Callable[[int], float]]


@dataclass
class Case:
    name: str
    sizes: tuple[int, int]
    measure: Measure
    peer: Peer | None = None
    # The least speed against the peer, and against the release. A feature that the release lacks has none.
    peer_target: float = 1
    release_target: float | None = 0


def command(line: str, sizes: tuple[int, int], peer: Peer | None = None, **targets: Any) -> Case:
    """A whole process. N stands for the size, and IN.EXT for a file that holds a maze of that size."""

    def measure(build: Path, size: int) -> tuple[float, float]:
        arguments = re.sub(r"IN\.(\w+)", lambda match: input_file(match[1], size), line)
        arguments = re.sub(r"(?<![A-Z])N(?![A-Z])", str(size), arguments).replace("TOUR", shlex.quote(str(TOUR)))
        shell = ["sh", "-c", f"exec {shlex.quote(str(build / 'entombed'))} {arguments}"]
        runs: list[Run] = []
        while len(runs) % 2 == 0 or (len(runs) < 5 and sum(one.secs for one in runs) < 0.7):
            # No run pays for replacing the frames of an earlier one, or for writing its files to the disk.
            for frame in Path().glob("f*.png"):
                frame.unlink()
            os.sync()
            runs.append(run_once(shell))
        median = median_round(runs, lambda one: one.secs)
        return median.secs, median.mib

    name = line.replace(f" {IMAGE_FLAGS}", "").replace(" >/dev/null", "").replace("|", "\\|")
    return Case(f"`{name}`", sizes, measure, peer, **targets)


def probed(name: str, arguments: str, sizes: tuple[int, int], peer: Peer | None = None, **targets: Any) -> Case:
    """A time that the probe takes within its process."""

    def measure(build: Path, size: int) -> tuple[float, float]:
        measured = run([str(build / "entombed-probe")], f"{arguments.replace('N', str(size))} size={size}")
        return measured.result["secs"], measured.mib

    return Case(name, sizes, measure, peer, **targets)


def frame(name: str, settings: str, **targets: Any) -> Case:
    return probed(f"a frame {name}", f"frame width=1280 height=720 samples=1 renderer=rays {settings}", HUGE, **targets)


def call(name: str, peer: Peer | None = None, sizes: tuple[int, int] = MEDIUM) -> Case:
    return probed(f"library: `{name}`", f"call {name}", sizes, peer, release_target=None)


def action(name: str) -> Case:
    return Case(f"window: {name}", MEDIUM, lambda _, size: window_actions(size)[name], release_target=None)


@cache
def window_actions(size: int) -> Any:
    return run(WINDOW, "actions", *ENTOMBED, f"--size {size}").result


@cache
def input_file(extension: str, side: int) -> str:
    """Pictures and text hold a 2D maze, and the other formats a cubic one."""
    name = f"in-{side}.{extension}"
    if extension in ("npy", "vox"):
        run(ENTOMBED, f"export --size {side} -o {name}")
    elif extension == "pdf":
        run([str(RELEASE / "entombed")], f"render --size {side} --width 88mm -o {name}")
    elif extension in ("png", "csv", "txt"):
        run(PEER, f"convert {flat_array(side)} {name}")
    else:
        run(PEER, f"convert {export_array(side)} {name}")
    return name


@cache
def flat_array(side: int) -> str:
    run(ENTOMBED, f"export --rules paper-2d --size {side} -o flat-{side}.npy")
    return f"flat-{side}.npy"


def peer(name: str, task: str, source: Callable[[int], str] = export_array) -> Peer:
    """A task of peer.py, which is timed without starting Python."""
    return name, lambda size: run(PEER, f"time {source(size)} {task}").result


def reader(name: str, extension: str) -> Peer:
    return peer(name, "read", lambda size: input_file(extension, size))


def new(line: str, sizes: tuple[int, int]) -> Case:
    return command(line, sizes, release_target=None)


@cache
def look_up(size: int) -> float:
    baseline = run(PROBE, f"baseline size={size}")
    if baseline.result != run(ENTOMBED, f"stats --quick --json --size {size}").result:
        raise SystemExit("the baseline counts other cells than entombed")
    return baseline.secs


LOOK_UP: Peer = "a look-up for each cell", look_up
CC3D = peer("cc3d", "label")
ONE_CELL = "--at z=0 --clip x=0:1,y=0:1"
CASES = [
    command("stats --quick --size N", HUGE, LOOK_UP, peer_target=100),
    command("stats --quick --size N --lookahead 3", LARGE, LOOK_UP, peer_target=2),
    command("stats --quick --size N --lookahead 5", LARGE),
    command("stats --quick --size N --backtrack", LARGE, LOOK_UP, peer_target=2),
    command("stats --size N", MEDIUM, CC3D, peer_target=5),
    command("stats --size N", HUGE, CC3D, peer_target=5),
    command("stats --rules paper-2d --size N", FLAT, peer("cc3d", "label", flat_array)),
    command("stats --size N --repair", MEDIUM),
    command("stats --rules paper-2d --size N --repair", FLAT, release_target=3),
    command("stats --size N --by context", LARGE),
    command("stats --quick --size 10 --lookahead 5 --sweep seed=0:N", (100, 1000)),
    new("stats --size 20 --sweep lookahead=0:3 --seeds 0:N -o a.pdf", (100, 1000)),
    command("search --size 20 --seeds 0:N", (10_000, 100_000)),
    new("tune --steps N", (30, 300)),
    command("table --lookahead N", (3, 4)),
    new("table --dpi N -o a.png", (190, 600)),
    command("explain 14,6,1 --size N", (928, 2000)),
    command("explain 14,6,1 --size N -o a.pdf", SMALL),
    command("stream --size 256x256 | head -c N >/dev/null", (10**7, 10**8)),
    command("slice --size N --at z=: >/dev/null", (128, 276), peer("NumPy", "text"), peer_target=2),
    command("slice --size NxNx4 --at z=1 -o a.png", FLAT, peer("Pillow", "picture", flat_array), peer_target=2),
    command("slice --size NxNx4 --at z=1 -o a.tif", FLAT),
    command("slice --size NxNx4 --at z=1 -o a.pdf", (316, 1000)),
    command("slice --size NxNx4 --at z=1 -o a.svg", (316, 1000)),
    command("slice --size NxNx4 --at z=1 --ways -o a.png", (316, 1000)),
    command("slice --size N --at z=: -o a.png", (108, 232), release_target=5),
    command("slice --size 1000 --plane 1,1,1,1500 --clip x=0:N,y=0:N -o a.png", (500, 900), release_target=5),
    command("slice --size N --plane 1,1,1,N -o a.pdf", (100, 316)),
    command(f"render --size N {IMAGE_FLAGS} -o a.png", MEDIUM, peer("VTK", "figure")),
    command("render --size 50 --width N -o a.png", (1600, 5060)),
    command("render --size 50 --width N -o a.tif", (1600, 5060)),
    command("render --size N --width 88mm --annotate axes -o a.pdf", SMALL),
    command("render --size N --width 88mm --annotate axes -o a.svg", SMALL),
    command("render --size N --route corners --color decision -o a.png", LARGE),
    new("render --size N --select 14,6,1 --isolate --camera cell --label 14,6,1:here -o a.pdf", MEDIUM),
    command("compose IN.pdf IN.pdf IN.pdf IN.pdf -o a.pdf", SMALL),
    command(f"render --size 256 {IMAGE_FLAGS} --animate orbit --frames N -o f%d.png", (10, 100), release_target=2),
    command(f"render TOUR {IMAGE_FLAGS} --animate tour --frames N -o a.mp4", (10, 100)),
    command("render --size 15 --width 640 --animate grow --frames N -o a.gif", (10, 100)),
    command("render --size 15 --width 640 --animate sweep --frames N -o a.apng", (10, 100)),
    command("export --size N -o a.npy", LARGE, peer("NumPy", "save")),
    command("export --size N --field decisions -o a.npy", MEDIUM),
    command("export --size N --field contexts -o a.npy", MEDIUM),
    command("export --size N --field regions -o a.npy", MEDIUM, peer("cc3d", "save_labels")),
    command("export --size N -o a.vti", MEDIUM, peer("VTK", "vti")),
    command("export --size N -o a.vox", MEDIUM),
    command("export --size N -o a.csv", LARGE),
    command("export --size N -o a.glb", (46, 100), peer("VTK", "surface")),
    command("export --size N -o a.stl", SMALL, peer("VTK", "stl")),
    command(f"slice IN.npy {ONE_CELL}", LARGE, reader("NumPy", "npy")),
    command(f"slice IN.npz {ONE_CELL}", MEDIUM, reader("NumPy", "npz")),
    command(f"slice IN.tif {ONE_CELL}", LARGE, reader("tifffile", "tif")),
    command(f"slice IN.vox {ONE_CELL}", MEDIUM),
    command(f"slice IN.png {ONE_CELL}", (1449, 4583), reader("Pillow", "png")),
    command(f"slice IN.txt {ONE_CELL}", (1449, 4583), reader("Python", "txt")),
    command(f"slice IN.csv {ONE_CELL}", (1449, 4583), reader("NumPy", "csv"), peer_target=2),
    frame("from outside", ""),
    frame("from inside", "camera=inside"),
    frame("among thin walls", "camera=inside thickness=0.35"),
    frame("with an oblique plane", "plane=1,1,-1,N"),
    frame("with `xray`", "conflicts=xray"),
    frame("with `--show conflicts`", "show=conflicts", release_target=3),
    probed("a step of three sections", "step ways=on ghost=on", HUGE),
    probed("the GPU generator", "make generator=gpu", MEDIUM),
    *map(action, ("new seed", "cut", "next layer", "thin", "next conflict", "step", "undo", "save a figure")),
    probed("library: `Maze::generate`", "generate", HUGE),
    *map(call, ("Counts::of", "Layers", "from_cells", "route", "explain")),
    call("conflict_cells", sizes=LARGE),
    call("walls", peer("NumPy", "unpack")),
    call("Stats::of", CC3D),
    call("region_labels", CC3D),
]


def speed(ours: float, theirs: float, target: float) -> str:
    ratio = theirs / ours
    text = f"{ratio:,.{0 if ratio >= 10 else 1}f}x"
    return text if ratio >= target else f"**{text}, not {target:g}x**"


def row(case: Case) -> str:
    usual, large = (case.measure(BUILD, size) for size in case.sizes)
    growth = " **grows fast**" if large[0] > MAX_GROWTH * usual[0] else ""
    cells = [case.name, ", ".join(map(str, case.sizes))]
    cells += [f"{ms(usual[0])}, {usual[1]:,.0f} MiB", f"{ms(large[0])}, {large[1]:,.0f} MiB{growth}"]
    size = case.sizes[1]
    cells.append(f"{speed(large[0], case.peer[1](size), case.peer_target)} {case.peer[0]}" if case.peer else "")
    target = case.release_target
    cells.append("" if target is None else speed(large[0], case.measure(RELEASE, size)[0], target))
    return f"| {' | '.join(cells)} |"


def print_table(pattern: str) -> None:
    """Prints the rows whose names match a regular expression."""
    print("| Task | N | Usual | Large | Speed against a peer | Against 0.1 |\n|---|---|---|---|---|---|")
    for case in CASES:
        if re.search(pattern, case.name):
            print(row(case), flush=True)
