"""Measures entombed against its targets. scripts/bench builds what this needs and starts it."""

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
PICTURE = "--width 1280 --height 720 --samples 1"


@dataclass
class Run:
    secs: float
    mib: float
    output: str

    @property
    def result(self) -> Any:
        return json.loads(self.output)


def middle(rounds: Iterable[T], by: Callable[[T], float]) -> T:
    """The round with the median value."""
    ordered = sorted(rounds, key=by)
    return ordered[len(ordered) // 2]


def ratio(pair: tuple[float, float]) -> float:
    return pair[0] / pair[1]


def run(program: list[str], arguments: str, *more: str, repeats: int = 1) -> Run:
    """The run of median time, with the peak memory of the whole process."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        command = [*program, *arguments.split(), *more]
        with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=out, stderr=err).pid, 0)
            secs = time.perf_counter() - start
            out.seek(0)
            err.seek(0)
            if status != 0:
                sys.exit(f"{' '.join(command)} failed:\n{err.read()}")
            runs.append(Run(secs, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), out.read()))
    return middle(runs, lambda one: one.secs)


def frame(settings: str, motion: str = "frame", build: Path = BUILD) -> Any:
    return run([str(build / "entombed-probe")], f"{motion} width=1280 height=720 samples=1 {settings}").result


def middle_pair(first: Callable[[], float], second: Callable[[], float], rounds: int = 3) -> tuple[float, float]:
    """Measures the two in turn, and gives the round with the median ratio."""
    return middle(((first(), second()) for _ in range(rounds)), ratio)


def array(side: int) -> str:
    run(ENTOMBED, f"export --size {side} -o {side}.npy")
    return f"{side}.npy"


def ms(secs: float) -> str:
    return f"{1000 * secs:,.{0 if secs >= 0.02 else 1}f} ms"


def report(what: str, detail: str, value: float, unit: str, *, least: float = 0, most: float = 0) -> None:
    target = f"≥ {least:g}{unit}" if least else f"≤ {most:g}{unit}"
    verdict = "met" if (value >= least if least else value <= most) else "**missed**"
    print(f"| {what} | {detail} | {value:,.{0 if value >= 20 else 2}f}{unit} | {target} | {verdict} |", flush=True)


def flying() -> None:
    def in_window(task: str, flags: str, build: Path = BUILD) -> Any:
        return run(WINDOW, task, str(build / "entombed"), flags).result

    for side in (32, 256):
        rounds = [[in_window("fly", f"--size {side}", build) for build in (BUILD, EARLIER)] for _ in range(5)]
        for measure, (name, least) in enumerate((("frames a second", 2), ("sharpness", 1))):
            new, old = middle(((ours[measure], theirs[measure]) for ours, theirs in rounds), ratio)
            what = f"flying inside {side}³ in the window, against the earlier release: {name}"
            report(what, f"{new:.1f} against {old:.1f}", new / old, "x", least=least)
    Path("empty.toml").write_text('context = "3d"\n')
    quickest = in_window("help", "--size 8")
    for flags in ("--size 200 --renderer cubes", "--size 4096x160x160 --show conflicts --rules empty.toml"):
        worst = in_window("help", flags)
        detail = f"{ms(worst)} against {ms(quickest)}"
        report(f"worst wait for F1 with `{flags}`, against `--size 8`", detail, worst / quickest, "x", most=3)


def frames() -> None:
    for renderer, side, least in (("cubes", 50, 4), ("cubes", 128, 10), ("rays", 256, 1000)):
        rounds = []
        for _ in range(3 if side < 256 else 1):
            ours = frame(f"size={side} renderer={renderer}", "orbit")
            rounds.append((ours, run(PEER, f"frame {array(side)}", json.dumps(ours)).result))
        ours, theirs = middle(rounds, lambda pair: pair[1]["secs"] / pair[0]["secs"])
        what, detail = (
            f"`{renderer}` frame at {side}³ against PyVista",
            f"{ms(ours['secs'])} against {ms(theirs['secs'])}",
        )
        report(what, detail, theirs["secs"] / ours["secs"], "x", least=least)
    print(f"entombed drew with {ours['adapter']}, and PyVista with {theirs['adapter']}", file=sys.stderr)

    def timed(*settings: str) -> Callable[[], float]:
        return lambda: sum(frame(one, "orbit")["secs"] for one in settings)

    parts = timed("size=128 renderer=cubes", "size=128 camera=inside renderer=rays")
    inside, both = middle_pair(timed("size=128 camera=inside renderer=cubes"), parts)
    what = "`cubes` inside 128³, against `cubes` outside plus `rays` inside"
    report(what, f"{ms(inside)} against {ms(both)}", inside / both, "x", most=1)
    for camera in ("iso", "inside"):
        large, small = middle_pair(timed(f"size=1024 camera={camera}"), timed(f"size=128 camera={camera}"), 5)
        what = f"`rays` frame at 1024³ against 128³, `--camera {camera}`"
        report(what, f"{ms(large)} against {ms(small)}", large / small, "x", most=1.5)

    differences = []
    modes = ("camera=iso", "camera=inside", "plane=1,1,-1,50 conflicts=xray", "show=conflicts", "show=paths")
    for mode in (*modes, "projection=orthographic"):
        orbit = frame(f"size=50 {mode}", "orbit")
        flags = " ".join(f"--{setting}" for setting in mode.split() if not setting.startswith("camera"))
        for pose in orbit["poses"]:
            eye, look_at = (",".join(map(str, point)) for point in pose)
            picture = f"--size 50 {PICTURE} {flags} --eye={eye} --look-at={look_at} --fov {orbit['fov']}"
            for renderer in ("cubes", "rays"):
                run(ENTOMBED, f"render {picture} --renderer {renderer} -o {renderer}.png")
            differences.append(run(PEER, "difference cubes.png rays.png").result)
    what = "pixels that differ between `cubes` and `rays`"
    report(what, "the worst frame of an orbit in six modes", max(differences), "%", most=0.1)


def earlier() -> None:
    def compare(what: str, measure: Callable[[Path], float], least: float = 1) -> None:
        ours, theirs = middle_pair(lambda: measure(BUILD), lambda: measure(EARLIER), 5)
        report(
            f"{what}, against the earlier release", f"{ms(ours)} against {ms(theirs)}", theirs / ours, "x", least=least
        )

    def framed(settings: str) -> Callable[[Path], float]:
        return lambda build: frame(settings, build=build)["secs"]

    def whole(arguments: str) -> Callable[[Path], float]:
        return lambda build: run([str(build / "entombed")], arguments, repeats=3).secs

    for side in (128, 1024):
        compare(f"frame with `--show conflicts` at {side}³", framed(f"size={side} show=conflicts"), least=2)
    for settings in ("camera=iso", "camera=inside", "plane=1,1,-1,256", "conflicts=xray"):
        compare(f"frame at 256³ with `--{settings.replace('=', ' ')}`", framed(f"size=256 {settings}"))
    for side in (64, 256):
        compare(f"whole `render --size {side}`", whole(f"render --size {side} {PICTURE} -o figure.png"))
    compare("whole `stats --quick --size 1024`", whole("stats --quick --size 1024"))


def process() -> None:
    ours = run(ENTOMBED, f"render --size 256 {PICTURE} -o ours.png", repeats=5)
    theirs = run(PEER, f"figure {array(256)}", json.dumps(frame("size=256")), "theirs.png")
    what = "whole `render --size 256` against a PyVista script"
    report(f"{what}: time", f"{ms(ours.secs)} against {ms(theirs.secs)}", theirs.secs / ours.secs, "x", least=20)
    report(f"{what}: memory", f"{ours.mib:.0f} against {theirs.mib:,.0f} MiB", theirs.mib / ours.mib, "x", least=15)


def vectors() -> None:
    def whole(name: str) -> Callable[[], float]:
        return lambda: run(ENTOMBED, f"render --size 50 --width 88mm --annotate axes -o {name}", repeats=3).secs

    pdf, png = middle_pair(whole("figure.pdf"), whole("figure.png"))
    report("50³ at 88 mm as a PDF, against a PNG", f"{ms(pdf)} against {ms(png)}", pdf / png, "x", most=3)
    report("that PDF's size", "", Path("figure.pdf").stat().st_size / 2**20, " MiB", most=1)


def counting() -> None:
    ours = run(ENTOMBED, "stats --quick --json --size 1024", repeats=9)
    baseline = run(PROBE, "baseline size=1024", repeats=3)
    if ours.result != baseline.result:
        sys.exit(f"the baseline counts {baseline.output}, but entombed counts {ours.output}")
    what = "whole `stats --quick --size 1024`"
    detail = f"{ms(ours.secs)} against {ms(baseline.secs)}"
    report(f"{what} against a look-up for each cell", detail, baseline.secs / ours.secs, "x", least=100)
    report(f"{what}: memory", "", ours.mib, " MiB", most=64)
    run(ENTOMBED, "table -o rules.toml")
    Path("changed.toml").write_text(Path("rules.toml").read_text().replace("*11***01** -> 0", "*11***011* -> 0"))
    changed = run(ENTOMBED, "stats --quick --json --size 1024 --rules changed.toml", repeats=9)
    if changed.result == ours.result:
        sys.exit("the changed rule changed nothing")
    detail = f"{ms(changed.secs)} against {ms(ours.secs)}"
    report("speed with one rule changed, against the built-in rules", detail, ours.secs / changed.secs, "x", least=0.5)


def lookahead() -> None:
    for rounds, least in ((3, 2), (5, 0.125)):
        counted = f"stats --quick --size 512 --lookahead {rounds}"
        pairs = [(run(ENTOMBED, counted), run(PROBE, "baseline size=512")) for _ in range(7)]
        ours, baseline = middle(pairs, lambda pair: pair[0].secs / pair[1].secs)
        what = f"whole `{counted}`"
        detail = f"{ms(ours.secs)} against {ms(baseline.secs)}"
        report(f"{what} against the paper's look-up for each cell", detail, baseline.secs / ours.secs, "x", least=least)
        deep = run(ENTOMBED, f"stats --quick --size 512x512x5120 --lookahead {rounds}", repeats=3)
        detail = f"{ms(deep.secs)} against {ms(ours.secs)}"
        report("at ten times the layers: time for each cell", detail, deep.secs / ours.secs / 10, "x", most=1.2)
        detail = f"{deep.mib:.0f} against {ours.mib:.0f} MiB"
        report("at ten times the layers: memory", detail, deep.mib / ours.mib, "x", most=1.2)


def analysis() -> None:
    ours = run(ENTOMBED, "stats --json --size 256", repeats=5)
    theirs = run(PEER, f"label {array(256)}").result
    if ours.result["regions"] != theirs["regions"]:
        sys.exit(f"SciPy finds {theirs['regions']} regions, but entombed finds {ours.result['regions']}")
    what, detail = "whole `stats --size 256` against `ndimage.label`", f"{ms(ours.secs)} against {ms(theirs['secs'])}"
    report(what, detail, theirs["secs"] / ours.secs, "x", least=1)
    read, made = (run(ENTOMBED, f"stats {source}", repeats=3) for source in (array(512), "--size 512"))
    what = "`stats` of a 512³ `.npy` against the same maze generated"
    report(f"{what}: time", f"{ms(read.secs)} against {ms(made.secs)}", read.secs / made.secs, "x", most=2)
    report(f"{what}: memory", f"{read.mib:.0f} against {made.mib:.0f} MiB", read.mib / made.mib, "x", most=2)
    small, large = (run(PROBE, f"generate size={side} repair=on").result["secs"] / side**3 for side in (64, 256))
    detail = f"{1e9 * large:.0f} ns against {1e9 * small:.0f} ns"
    report("repair's time for each cell, 256³ against 64³", detail, large / small, "x", most=2)
    stats = run(ENTOMBED, "stats --json --size 256 --repair").result
    faults = sum(stats[key] for key in ("violations", "uniform_squares", "stranded_patches"))
    if faults:
        sys.exit(f"repair left faults at 256³: {stats}")
    report("cells that repair changes at 256³", "no fault left", 100 * stats["repaired_cells"] / 256**3, "%", most=5)


def sections() -> None:
    def step(side: int) -> Callable[[], float]:
        return lambda: run(PROBE, f"step size={side} ways=on ghost=on").result["secs"]

    large, small = middle_pair(step(1024), step(128), 5)
    report(
        "a step through the layers at 1024³ against 128³",
        f"{ms(large)} against {ms(small)}",
        large / small,
        "x",
        most=2,
    )


def memory() -> None:
    for arguments, output, most in (
        ("stats --size 512", "", 1024),
        ("render --size 1024x1024x1100", "-o figure.png", 1100),
        ("render --size 50 --width 16000 --height 12000", "-o figure.png", 512),
    ):
        measured = run(ENTOMBED, f"{arguments} {output}")
        report(f"`{arguments}`: memory", f"takes {measured.secs:.1f} s", measured.mib, " MiB", most=most)


def growth() -> None:
    sides = (64, 128, 256, 512, 1024)

    def whole(arguments: str) -> Callable[[int], str]:
        def measure(side: int) -> str:
            measured = run(ENTOMBED, f"{arguments} --size {side}", repeats=3 if side < 1024 else 1)
            return f"{ms(measured.secs)}, {measured.mib:.0f} MiB"

        return measure

    def framed(settings: str) -> Callable[[int], str]:
        return lambda side: ms(frame(f"renderer=rays size={side} {settings.format(d=side)}")["secs"])

    rows: dict[str, Callable[[int], str]] = {
        "`stats --quick`": whole("stats --quick"),
        "`stats`": whole("stats"),
        "`render`": whole(f"render {PICTURE} -o figure.png"),
        "CPU generator, into a volume": lambda side: ms(run(PROBE, f"generate size={side}").result["secs"]),
        "GPU generator": lambda side: ms(run(PROBE, f"make generator=gpu size={side}").result["secs"]),
        "frame from outside": framed(""),
        "frame from inside": framed("camera=inside"),
        "frame with an oblique plane": framed("plane=1,1,-1,{d}"),
        "frame with `xray`": framed("conflicts=xray"),
        "frame with `--show conflicts`": framed("show=conflicts"),
    }
    print("\n| | " + " | ".join(f"{side}³" for side in sides) + " |\n|" + "---|" * (len(sides) + 1))
    for name, measure in rows.items():
        print(f"| {name} | " + " | ".join(measure(side) for side in sides) + " |", flush=True)


def main() -> None:
    every = (flying, frames, earlier, process, vectors, counting, lookahead, analysis, sections, memory, growth)
    groups = {group.__name__: group for group in every}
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
