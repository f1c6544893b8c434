"""Measures entombed. scripts/bench builds what this needs and starts it.

Usage: run.py BUILD_FOLDER RELEASE_BUILD_FOLDER [GROUP | table=PATTERN ...]

`table` times every feature, and the other groups hold figures against their targets. Where two things are compared,
they are measured in turn, and the round with the median ratio is reported, so that a change in the load affects both.
"""

import json
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import ENTOMBED, PEER, WINDOW, against, export_array, median_pair, median_round, probe_frame, run
from table import IMAGE_FLAGS, print_table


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

    def in_window(task: str, flags: str) -> Any:
        return run(WINDOW, task, *ENTOMBED, flags).result

    for walls, flags in (("whole", "--thickness 1"), ("thin", "")):
        rate, fewest = median_round((in_window("fly", f"--size 256 {flags}") for _ in range(3)), lambda one: one[0])
        what = f"flying among {walls} walls inside 256³"
        report(what, "in the window", rate, " a second", minimum=60)
        report(f"{what}: samples for each pixel", "the fewest in any frame", fewest, "", minimum=1)


def latency() -> None:
    """How soon the window answers a key while it draws."""
    Path("empty.toml").write_text('context = "3d"\n')
    quickest = run(WINDOW, "help", *ENTOMBED, "--size 8").result
    for flags in ("--size 200 --renderer cubes", "--size 4096x160x160 --show conflicts --rules empty.toml"):
        worst = run(WINDOW, "help", *ENTOMBED, flags).result
        detail = against(worst, quickest)
        report(f"worst wait for F1 with `{flags}`, against `--size 8`", detail, worst / quickest, "x", maximum=3)


def long_use() -> None:
    """Whether the window's memory levels off."""
    readings = run(WINDOW, "memory", *ENTOMBED, "").result
    detail = ", ".join(f"{mib:.0f}" for mib in readings) + " MiB, minute by minute"
    growth = readings[-1] / readings[len(readings) // 2]
    report("the window's memory after 20 minutes of random input, against 10", detail, growth, "x", maximum=1.05)


def frames() -> None:
    """Frame times against VTK's, and against each other."""
    frames_against_vtk()
    frames_against_each_other()
    thin_frames()


def frames_against_vtk() -> None:
    peers = {"cubes": ("mesh", "VTK's surface mesh"), "rays": ("volume", "VTK's ray caster")}
    for renderer, side, minimum in (("cubes", 50, 1), ("cubes", 128, 1), ("rays", 256, 5)):
        method, peer = peers[renderer]
        rounds = []
        for _ in range(3):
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


def agreement() -> None:
    """How well the renderers agree."""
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


def tuning() -> None:
    """The tables that a default search finds, and the cost of using one."""
    for coins, maximum in ((28, 0.28), (23, 0.08), (16, 0.03)):
        search = run(ENTOMBED, f"tune --coins {coins}% --json -o tuned.toml")
        result = search.result["result"]
        what = f"`tune --coins {coins}%`"
        detail = f"{100 * result['coin_share']:.1f}% coins, {len(search.result['prevention'])} rules"
        report(f"{what}: conflicts", detail, 100 * result["conflict_rate"], "%", maximum=maximum)
        report(f"{what}: time", "", search.secs, " s", maximum=20)
        deep = run(ENTOMBED, "stats --json --size 128x128x1000 --rules tuned.toml").result
        report(f"{what}: coins in 1,000 layers", "", 100 * deep["random_choices"] / deep["cells"], "%", minimum=coins)
        connected = 100 * deep["largest_region"] / (deep["cells"] - deep["walls"])
        report(f"{what}: open cells in one region", "", connected, "%", minimum=99)

    def counter(rules: str) -> Callable[[], float]:
        return lambda: run(ENTOMBED, f"stats --quick --size 2048 --rules {rules}").secs

    run(ENTOMBED, "table -o rules.toml")
    Path("changed.toml").write_text(Path("rules.toml").read_text().replace("*11***01** -> 0", "*11***011* -> 0"))
    for name, rules, minimum in (("`tuned-3d`", "tuned-3d", 0.25), ("one rule changed", "changed.toml", 0.5)):
        paper, other = median_pair(counter("paper-3d"), counter(rules), 5)
        what = f"speed of counting with {name}, against the paper's rules"
        report(what, against(other, paper), paper / other, "x", minimum=minimum)


def limits() -> None:
    """What must stay small, whatever the size."""
    for arguments, maximum in (
        ("explain 14,6,1 --size 2000", 64),
        ("slice --size 2000 --at z=1900 -o figure.png", 128),
        ("stats --quick --size 512x512x5120 --lookahead 3", 64),
        ("stats --quick --size 512x512x5120 --backtrack", 64),
        ("render --size 1024x1024x1100 -o figure.png", 1100),
        ("render --size 50 --width 16000 --height 12000 -o figure.png", 512),
    ):
        measured = run(ENTOMBED, arguments)
        report(f"`{arguments}`: memory", f"takes {measured.secs:.2f} s", measured.mib, " MiB", maximum=maximum)
    run(ENTOMBED, "render --size 50 --width 88mm --annotate axes -o figure.pdf")
    report("50³ at 88 mm as a PDF", "", Path("figure.pdf").stat().st_size / 2**20, " MiB", maximum=1)
    arguments = f"render --size 50 {IMAGE_FLAGS} -o figure.png"
    default, on_cpu = (run(ENTOMBED, arguments + flags, repeats=5).secs for flags in ("", " --adapter cpu"))
    what = "what a default `render` takes longer than `--adapter cpu`"
    report(what, against(default, on_cpu), default - on_cpu, " s", maximum=0.1)
    study = "stats --quick --size 10 --lookahead 5"
    swept, seeded = (run(ENTOMBED, f"{study} {way}0:1000", repeats=5).secs for way in ("--sweep seed=", "--seeds "))
    report("`--sweep seed=0:1000` against `--seeds`", against(swept, seeded), swept / seeded, "x", maximum=1.2)


def main() -> None:
    quick = (flying, frames, tuning, limits)
    groups = {group.__name__: group for group in (*quick, latency, agreement, long_use)}
    chosen = sys.argv[3:] or ["table", *(group.__name__ for group in quick)]
    patterns = [name.partition("=")[2] for name in chosen if name.partition("=")[0] == "table"]
    names = [name for name in chosen if name.partition("=")[0] != "table"]
    if not set(names) <= set(groups):
        sys.exit(f"the groups are table, {', '.join(groups)}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for pattern in patterns:
            print_table(pattern)
        if names:
            print("\n| what | measured | result | target | |\n|---|---|---|---|---|")
        for name in names:
            groups[name]()


if __name__ == "__main__":
    main()
