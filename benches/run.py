"""Measures entombed against its targets. scripts/bench builds what this needs and starts it.

Usage: run.py BUILD_FOLDER EARLIER_BUILD_FOLDER [GROUP...]

Each group prints rows of a Markdown table. Where two things are compared, they are measured in turn for several
rounds, and the round with the median ratio is reported, so that a change in the machine's load affects both.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

BUILD = Path(sys.argv[1]).resolve()
# The release that speed is compared with.
EARLIER = Path(sys.argv[2]).resolve()
ENTOMBED = [str(BUILD / "entombed")]
PROBE = [str(BUILD / "entombed-probe")]
PEER = [sys.executable, str(Path(__file__).resolve().with_name("peer.py"))]
WINDOW = [sys.executable, str(Path(__file__).resolve().with_name("window.py"))]
# This is version 2, so that the earlier release can draw it too.
TOUR = Path(__file__).resolve().with_name("tour.toml")
IMAGE_FLAGS = "--width 1280 --height 720 --samples 1"


@dataclass
class Run:
    """A finished process: its wall-clock time, its peak memory and its standard output."""

    secs: float
    mib: float
    output: str

    @property
    def result(self) -> Any:
        return json.loads(self.output)


def median_round(rounds: Iterable[T], by: Callable[[T], float]) -> T:
    """The round with the median value."""
    ordered = sorted(rounds, key=by)
    return ordered[len(ordered) // 2]


def ratio(pair: tuple[float, float]) -> float:
    return pair[0] / pair[1]


def run_once(command: list[str]) -> Run:
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        process = subprocess.Popen(command, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        secs = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        if status != 0:
            sys.exit(f"{' '.join(command)} failed:\n{err.read()}")
        # macOS counts the peak memory in bytes, and Linux in KiB.
        units_per_mib = 2**20 if sys.platform == "darwin" else 2**10
        return Run(secs, usage.ru_maxrss / units_per_mib, out.read())


def run(program: list[str], arguments: str, *unsplit: str, repeats: int = 1) -> Run:
    """The run of median time. `arguments` are split at spaces, and `unsplit` follow them as they are."""
    command = [*program, *arguments.split(), *unsplit]
    return median_round((run_once(command) for _ in range(repeats)), lambda one: one.secs)


def probe_frame(settings: str, motion: str = "frame", build: Path = BUILD) -> Any:
    """Times a frame with the probe, which also reports its adapter and its camera."""
    return run([str(build / "entombed-probe")], f"{motion} width=1280 height=720 samples=1 {settings}").result


def median_pair(first: Callable[[], float], second: Callable[[], float], rounds: int = 3) -> tuple[float, float]:
    """Measures the two in turn, and gives the round with the median ratio."""
    return median_round(((first(), second()) for _ in range(rounds)), ratio)


def export_array(side: int) -> str:
    """Exports a cubic maze as .npy, and returns the file's name."""
    run(ENTOMBED, f"export --size {side} -o {side}.npy")
    return f"{side}.npy"


def ms(secs: float) -> str:
    decimals = 0 if secs >= 0.02 else 1
    return f"{1000 * secs:,.{decimals}f} ms"


def against(first_secs: float, second_secs: float) -> str:
    return f"{ms(first_secs)} against {ms(second_secs)}"


def report(what: str, detail: str, value: float, unit: str, *, minimum: float = 0, maximum: float = 0) -> None:
    """Prints a row of the table. The target is either a minimum or a maximum."""
    if minimum:
        target = f"≥ {minimum:g}{unit}"
        is_met = value >= minimum
    else:
        target = f"≤ {maximum:g}{unit}"
        is_met = value <= maximum
    verdict = "met" if is_met else "**missed**"
    decimals = 0 if value >= 20 else 2
    print(f"| {what} | {detail} | {value:,.{decimals}f}{unit} | {target} | {verdict} |", flush=True)


def flying() -> None:
    """Frame rate, resolution and latency in the real window."""

    def in_window(task: str, flags: str, build: Path = BUILD) -> Any:
        return run(WINDOW, task, str(build / "entombed"), flags).result

    for side in (32, 256):
        builds = ((f"--size {side} --thickness 1", BUILD), (f"--size {side}", EARLIER))
        rounds = [[in_window("fly", flags, build) for flags, build in builds] for _ in range(5)]
        new, old = median_round(((ours[0], theirs[0]) for ours, theirs in rounds), ratio)
        what = f"flying among whole walls inside {side}³ in the window"
        report(
            f"{what}, against the earlier release", f"{new:.1f} against {old:.1f} a second", new / old, "x", minimum=2
        )
        fewest = min(ours[1] for ours, _ in rounds)
        report(f"{what}: samples for each pixel", "the fewest in any frame", fewest, "", minimum=1)
        rate, fewest = median_round((in_window("fly", f"--size {side}") for _ in range(3)), lambda flight: flight[0])
        detail = f"with at least {fewest:g} samples for each pixel"
        report(f"flying among thin walls inside {side}³ in the window", detail, rate, " a second", minimum=30)
    Path("empty.toml").write_text('context = "3d"\n')
    quickest = in_window("help", "--size 8")
    for flags in ("--size 200 --renderer cubes", "--size 4096x160x160 --show conflicts --rules empty.toml"):
        worst = in_window("help", flags)
        detail = against(worst, quickest)
        report(f"worst wait for F1 with `{flags}`, against `--size 8`", detail, worst / quickest, "x", maximum=3)


def long_use() -> None:
    """Whether the window's memory levels off."""
    readings = run(WINDOW, "memory", *ENTOMBED, "").result
    detail = ", ".join(f"{mib:.0f}" for mib in readings) + " MiB, minute by minute"
    growth = readings[-1] / readings[len(readings) // 2]
    report("the window's memory after 20 minutes of random input, against 10", detail, growth, "x", maximum=1.05)


def frames() -> None:
    """Frame times, and how well the renderers agree."""
    frames_against_vtk()
    frames_against_each_other()
    thin_frames()
    renderer_agreement()


def frames_against_vtk() -> None:
    peers = {"cubes": ("mesh", "VTK's surface mesh"), "rays": ("volume", "VTK's ray caster")}
    for renderer, side, minimum in (("cubes", 50, 1), ("cubes", 128, 1), ("rays", 256, 5)):
        method, peer = peers[renderer]
        rounds = []
        for _ in range(5):
            ours = probe_frame(f"size={side} renderer={renderer}", "orbit")
            rounds.append((ours, run(PEER, f"frame {export_array(side)} {method}", json.dumps(ours)).result))
        ours, theirs = median_round(rounds, lambda pair: pair[1]["secs"] / pair[0]["secs"])
        what = f"`{renderer}` frame at {side}³ against {peer}"
        detail = against(ours["secs"], theirs["secs"])
        report(what, detail, theirs["secs"] / ours["secs"], "x", minimum=minimum)
    print(f"entombed drew with {ours['adapter']}, and VTK with {theirs['adapter']}", file=sys.stderr)


def frames_against_each_other() -> None:
    def orbit_timer(*settings: str) -> Callable[[], float]:
        return lambda: sum(probe_frame(one, "orbit")["secs"] for one in settings)

    for camera in ("iso", "inside"):
        large, small = median_pair(
            orbit_timer(f"size=1024 camera={camera}"), orbit_timer(f"size=128 camera={camera}"), 5
        )
        what = f"`rays` frame at 1024³ against 128³, `--camera {camera}`"
        report(what, against(large, small), large / small, "x", maximum=1.5)


def thin_frames() -> None:
    def timer(side: int, thickness: float) -> Callable[[], float]:
        return lambda: probe_frame(f"size={side} camera=inside renderer=rays thickness={thickness}")["secs"]

    thin, whole = median_pair(timer(256, 0.35), timer(256, 1), 7)
    report("a frame inside 256³ at thickness 0.35, against 1", against(thin, whole), thin / whole, "x", maximum=4)
    large, small = median_pair(timer(1024, 0.35), timer(128, 0.35), 5)
    what = "a frame at thickness 0.35 inside 1024³, against 128³"
    report(what, against(large, small), large / small, "x", maximum=1.5)


def renderer_agreement() -> None:
    ways = {"`cubes`": "--renderer cubes", "`rays` in the shaders": "--renderer rays --adapter 0"}
    differences: dict[str, list[float]] = {name: [] for name in ways}
    modes = ("camera=iso", "camera=inside", "plane=1,1,-1,50 conflicts=xray", "show=conflicts", "show=paths")
    thin = ("camera=inside thickness=0.35", "thickness=0.2 cutaway=x=25:,y=25:,z=:25")
    for mode in (*modes, *thin, "projection=orthographic", "color=decision clip=z=20:", "color=layer grown=70000"):
        orbit = probe_frame(f"size=50 {mode}", "orbit")
        flags = " ".join(f"--{setting}" for setting in mode.split() if not setting.startswith("camera"))
        for pose in orbit["poses"]:
            eye, look_at = (",".join(map(str, point)) for point in pose)
            scene_flags = f"--size 50 {IMAGE_FLAGS} {flags} --eye={eye} --look-at={look_at} --fov {orbit['fov']}"
            run(ENTOMBED, f"render {scene_flags} --adapter cpu -o cpu.png")
            for name, way in ways.items():
                run(ENTOMBED, f"render {scene_flags} {way} -o shaders.png")
                differences[name].append(run(PEER, "difference cpu.png shaders.png").result)
    for name, percentages in differences.items():
        what = f"pixels that differ between the ray caster and {name}"
        report(what, "the worst frame of an orbit in ten modes", max(percentages), "%", maximum=0.1)


def earlier() -> None:
    """Speed against the earlier release."""

    def compare(what: str, measure: Callable[[Path], float], minimum: float = 1, rounds: int = 5) -> None:
        ours, theirs = median_pair(lambda: measure(BUILD), lambda: measure(EARLIER), rounds)
        report(f"{what}, against the earlier release", against(ours, theirs), theirs / ours, "x", minimum=minimum)

    def frame_timer(settings: str) -> Callable[[Path], float]:
        return lambda build: probe_frame(settings, build=build)["secs"]

    def process_timer(arguments: str) -> Callable[[Path], float]:
        return lambda build: run([str(build / "entombed")], arguments, repeats=3).secs

    def tour_timer(build: Path) -> float:
        arguments = "render --animate tour --frames 50 --width 1280 --height 720 -o tour.mp4"
        return run([str(build / "entombed")], arguments, str(TOUR)).secs

    for settings, minimum in (
        ("size=256 camera=inside", 4),
        ("size=256", 2.5),
        ("size=256 plane=1,1,-1,256", 1),
        ("size=256 conflicts=xray", 1),
        ("size=128 show=conflicts", 1),
        ("size=1024 show=conflicts", 1),
    ):
        compare(f"frame with `{settings}`", frame_timer(settings), minimum)
    for side, minimum in ((64, 1.5), (256, 1.5)):
        arguments = f"render --size {side} {IMAGE_FLAGS} -o figure.png"
        compare(f"whole `render --size {side}`", process_timer(arguments), minimum)
    compare("a tour of 50 frames as an MP4", tour_timer, minimum=3, rounds=3)
    compare("whole `stats --quick --size 1024`", process_timer("stats --quick --size 1024"))


def process() -> None:
    """A whole `render` against `--adapter cpu`, and against a script for VTK's ray caster."""
    for side in (15, 50, 256):
        arguments = f"render --size {side} {IMAGE_FLAGS} -o ours.png"
        default, on_cpu = (run(ENTOMBED, arguments + flags, repeats=5).secs for flags in ("", " --adapter cpu"))
        what = f"what a default `render --size {side}` takes longer than `--adapter cpu`"
        report(what, against(default, on_cpu), default - on_cpu, " s", maximum=0.1)
    ours = run(ENTOMBED, f"render --size 256 {IMAGE_FLAGS} -o ours.png", repeats=5)
    theirs = run(PEER, f"figure {export_array(256)} volume", json.dumps(probe_frame("size=256")), "theirs.png")
    what = "whole `render --size 256` against a script for VTK's ray caster"
    report(f"{what}: time", against(ours.secs, theirs.secs), theirs.secs / ours.secs, "x", minimum=17)
    report(f"{what}: memory", f"{ours.mib:.0f} against {theirs.mib:,.0f} MiB", theirs.mib / ours.mib, "x", minimum=1)


def vectors() -> None:
    """The time and the size of a vector figure."""

    def process_timer(name: str) -> Callable[[], float]:
        return lambda: run(ENTOMBED, f"render --size 50 --width 88mm --annotate axes -o {name}", repeats=3).secs

    pdf, png = median_pair(process_timer("figure.pdf"), process_timer("figure.png"))
    report("50³ at 88 mm as a PDF, against a PNG", against(pdf, png), pdf / png, "x", maximum=3)
    report("that PDF's size", "", Path("figure.pdf").stat().st_size / 2**20, " MiB", maximum=1)


def counting() -> None:
    """`stats --quick` against a table look-up for each cell."""
    ours = run(ENTOMBED, "stats --quick --json --size 1024", repeats=9)
    baseline = run(PROBE, "baseline size=1024", repeats=3)
    if ours.result != baseline.result:
        sys.exit(f"the baseline counts {baseline.output}, but entombed counts {ours.output}")
    what = "whole `stats --quick --size 1024`"
    detail = against(ours.secs, baseline.secs)
    report(f"{what} against a look-up for each cell", detail, baseline.secs / ours.secs, "x", minimum=100)
    report(f"{what}: memory", "", ours.mib, " MiB", maximum=64)
    run(ENTOMBED, "table -o rules.toml")
    Path("changed.toml").write_text(Path("rules.toml").read_text().replace("*11***01** -> 0", "*11***011* -> 0"))
    changed = run(ENTOMBED, "stats --quick --json --size 1024 --rules changed.toml", repeats=9)
    if changed.result == ours.result:
        sys.exit("the changed rule changed nothing")
    detail = against(changed.secs, ours.secs)
    what = "speed with one rule changed, against the built-in rules"
    report(what, detail, ours.secs / changed.secs, "x", minimum=0.5)


def lookahead() -> None:
    """The cost of lookahead, and how it grows with the number of layers."""
    for rounds, minimum in ((3, 2), (5, 0.125)):
        counted = f"stats --quick --size 512 --lookahead {rounds}"
        pairs = [(run(ENTOMBED, counted), run(PROBE, "baseline size=512")) for _ in range(7)]
        ours, baseline = median_round(pairs, lambda pair: pair[0].secs / pair[1].secs)
        what = f"whole `{counted}` against the paper's look-up for each cell"
        detail = against(ours.secs, baseline.secs)
        report(what, detail, baseline.secs / ours.secs, "x", minimum=minimum)
        deep = run(ENTOMBED, f"stats --quick --size 512x512x5120 --lookahead {rounds}", repeats=3)
        detail = against(deep.secs, ours.secs)
        report("at ten times the layers: time for each cell", detail, deep.secs / ours.secs / 10, "x", maximum=1.2)
        detail = f"{deep.mib:.0f} against {ours.mib:.0f} MiB"
        report("at ten times the layers: memory", detail, deep.mib / ours.mib, "x", maximum=1.2)


def backtracking() -> None:
    """The cost of backtracking, and how it grows with the number of layers."""

    def count(size: str, flags: str = "") -> Run:
        return run(ENTOMBED, f"stats --quick --json --backtrack --size {size} {flags}")

    pairs = [(count("512"), run(PROBE, "baseline size=512")) for _ in range(7)]
    ours, baseline = median_round(pairs, lambda pair: pair[0].secs / pair[1].secs)
    what = "whole `stats --quick --backtrack --size 512` against a look-up for each cell, which does not backtrack"
    report(what, against(ours.secs, baseline.secs), baseline.secs / ours.secs, "x", minimum=2)

    def compare_depths(what: str, sizes: tuple[str, str], flags: str = "") -> Run:
        pairs = [(count(sizes[1], flags), count(sizes[0], flags)) for _ in range(3)]
        deep, shallow = median_round(pairs, lambda pair: pair[0].secs / pair[1].secs)
        detail = against(deep.secs, shallow.secs)
        report(f"{what}: time for each cell", detail, deep.secs / shallow.secs / 10, "x", maximum=1.1)
        detail = f"{deep.mib:.0f} against {shallow.mib:.0f} MiB"
        report(f"{what}: memory", detail, deep.mib / shallow.mib, "x", maximum=1.1)
        return deep

    compare_depths("at ten times the layers", ("512", "512x512x5120"))
    # These two rules oppose each other wherever the cell to the left is a wall, as it always is at the side.
    Path("opposed.toml").write_text(
        'context = "3d"\ninvariant_1 = ["*********1 -> 0"]\ninvariant_2 = ["*********1 -> 1"]\n'
    )
    what = "at ten times the layers, with conflicts that nothing avoids"
    if compare_depths(what, ("8x8x10", "8x8x100"), "--rules opposed.toml").result["conflicts"] == 0:
        sys.exit("backtracking avoided the conflicts that nothing should avoid")


def analysis() -> None:
    """Statistics of a whole maze, and repair."""
    statistics()
    repair()


def statistics() -> None:
    ours = run(ENTOMBED, "stats --json --size 256", repeats=5)
    theirs = run(PEER, f"label {export_array(256)}").result
    if ours.result["regions"] != theirs["regions"]:
        sys.exit(
            f"connected-components-3d finds {theirs['regions']} regions, but entombed finds {ours.result['regions']}"
        )
    what = "whole `stats --size 256` against connected-components-3d"
    detail = against(ours.secs, theirs["secs"])
    report(what, detail, theirs["secs"] / ours.secs, "x", minimum=1)
    imported, generated = (run(ENTOMBED, f"stats {source}", repeats=3) for source in (export_array(512), "--size 512"))
    what = "`stats` of a 512³ `.npy` against the same maze generated"
    report(f"{what}: time", against(imported.secs, generated.secs), imported.secs / generated.secs, "x", maximum=2)
    detail = f"{imported.mib:.0f} against {generated.mib:.0f} MiB"
    report(f"{what}: memory", detail, imported.mib / generated.mib, "x", maximum=2)


def repair() -> None:
    small, large = (run(PROBE, f"generate size={side} repair=on").result["secs"] / side**3 for side in (64, 256))
    detail = f"{1e9 * large:.0f} ns against {1e9 * small:.0f} ns"
    report("repair's time for each cell, 256³ against 64³", detail, large / small, "x", maximum=2)
    stats = run(ENTOMBED, "stats --json --size 256 --repair").result
    defects = sum(stats[key] for key in ("violations", "uniform_squares", "stranded_patches"))
    if defects:
        sys.exit(f"repair left defects at 256³: {stats}")
    report("cells that repair changes at 256³", "all repaired", 100 * stats["repaired_cells"] / 256**3, "%", maximum=5)


def sections() -> None:
    """The time to step a section through the layers."""

    def step(side: int) -> Callable[[], float]:
        return lambda: run(PROBE, f"step size={side} ways=on ghost=on").result["secs"]

    large, small = median_pair(step(1024), step(128), 5)
    report("a step through the layers at 1024³ against 128³", against(large, small), large / small, "x", maximum=2)


def memory() -> None:
    """Peak memory for large mazes and figures."""
    for arguments, output, maximum in (
        ("stats --size 512", "", 1024),
        ("render --size 1024x1024x1100", "-o figure.png", 1100),
        ("render --size 50 --width 16000 --height 12000", "-o figure.png", 512),
    ):
        measured = run(ENTOMBED, f"{arguments} {output}")
        report(f"`{arguments}`: memory", f"takes {measured.secs:.1f} s", measured.mib, " MiB", maximum=maximum)


def growth() -> None:
    """A second table, of how each cost grows with the maze's side."""
    sides = (64, 128, 256, 512, 1024)

    def process_timer(arguments: str) -> Callable[[int], str]:
        def measure(side: int) -> str:
            measured = run(ENTOMBED, f"{arguments} --size {side}", repeats=3 if side < 1024 else 1)
            return f"{ms(measured.secs)}, {measured.mib:.0f} MiB"

        return measure

    def frame_timer(settings: str) -> Callable[[int], str]:
        return lambda side: ms(probe_frame(f"renderer=rays size={side} {settings.format(d=side)}")["secs"])

    rows: dict[str, Callable[[int], str]] = {
        "`stats --quick`": process_timer("stats --quick"),
        "`stats`": process_timer("stats"),
        "`render`": process_timer(f"render {IMAGE_FLAGS} -o figure.png"),
        "CPU generator, into a volume": lambda side: ms(run(PROBE, f"generate size={side}").result["secs"]),
        "GPU generator": lambda side: ms(run(PROBE, f"make generator=gpu size={side}").result["secs"]),
        "frame from outside": frame_timer(""),
        "frame from inside": frame_timer("camera=inside"),
        "frame with an oblique plane": frame_timer("plane=1,1,-1,{d}"),
        "frame with `xray`": frame_timer("conflicts=xray"),
        "frame with `--show conflicts`": frame_timer("show=conflicts"),
    }
    print("\n| | " + " | ".join(f"{side}³" for side in sides) + " |")
    print("|" + "---|" * (len(sides) + 1))
    for name, measure in rows.items():
        print(f"| {name} | " + " | ".join(measure(side) for side in sides) + " |", flush=True)


def main() -> None:
    drawing = (flying, long_use, frames, earlier, process, vectors)
    functions = (*drawing, counting, lookahead, backtracking, analysis, sections, memory, growth)
    groups = {group.__name__: group for group in functions}
    chosen = sys.argv[3:] or list(groups)
    if not set(chosen) <= set(groups):
        sys.exit(f"the groups are {', '.join(groups)}")
    print("| what | measured | result | target | |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in chosen:
            groups[name]()


if __name__ == "__main__":
    main()
