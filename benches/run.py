"""Measures entombed against its targets. scripts/bench builds what this needs and starts it."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILD = Path(sys.argv[1]).resolve()
ENTOMBED = [str(BUILD / "entombed")]
PROBE = [str(BUILD / "entombed-probe")]
PEER = [sys.executable, str(Path(__file__).resolve().with_name("peer.py"))]
PICTURE = "--width 1280 --height 720 --samples 1"


@dataclass
class Run:
    secs: float
    mib: float
    output: str

    @property
    def result(self) -> Any:
        return json.loads(self.output)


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
    return sorted(runs, key=lambda one: one.secs)[repeats // 2]


def frame(settings: str) -> Any:
    return run(PROBE, f"frame width=1280 height=720 samples=1 {settings}").result


def array(side: int) -> str:
    run(ENTOMBED, f"export --size {side} -o {side}.npy")
    return f"{side}.npy"


def ms(secs: float) -> str:
    return f"{1000 * secs:,.{0 if secs >= 0.02 else 1}f} ms"


def report(what: str, detail: str, value: float, unit: str, *, least: float = 0, most: float = 0) -> None:
    target = f"≥ {least:g}{unit}" if least else f"≤ {most:g}{unit}"
    verdict = "met" if (value >= least if least else value <= most) else "**missed**"
    print(f"| {what} | {detail} | {value:,.{0 if value >= 20 else 2}f}{unit} | {target} | {verdict} |", flush=True)


def frames() -> None:
    for renderer, side, least in (("cubes", 50, 3), ("cubes", 128, 2), ("rays", 256, 200)):
        rounds = []
        for _ in range(3 if side < 256 else 1):
            ours = frame(f"size={side} renderer={renderer}")
            rounds.append((ours, run(PEER, f"frame {array(side)}", json.dumps(ours)).result))
        ours, theirs = sorted(rounds, key=lambda pair: pair[1]["secs"] / pair[0]["secs"])[len(rounds) // 2]
        detail = f"{ms(ours['secs'])} against {ms(theirs['secs'])}"
        report(
            f"`{renderer}` frame at {side}³ against PyVista", detail, theirs["secs"] / ours["secs"], "x", least=least
        )
    print(f"entombed drew with {ours['adapter']}, and PyVista with {theirs['adapter']}", file=sys.stderr)
    for camera in ("iso", "inside"):
        pairs = [[frame(f"size={side} camera={camera}")["secs"] for side in (128, 1024)] for _ in range(5)]
        small, large = sorted(pairs, key=lambda pair: pair[1] / pair[0])[2]
        what = f"`rays` frame at 1024³ against 128³, `--camera {camera}`"
        report(what, f"{ms(large)} against {ms(small)}", large / small, "x", most=1.5)
    differences = []
    for mode in ("", "--camera inside", "--plane 1,1,-1,50 --conflicts xray", "--show conflicts", "--show paths"):
        for renderer in ("cubes", "rays"):
            run(ENTOMBED, f"render --size 50 {PICTURE} {mode} --renderer {renderer} -o {renderer}.png")
        differences.append(run(PEER, "difference cubes.png rays.png").result)
    report("pixels that differ between `cubes` and `rays`", "the worst of five modes", max(differences), "%", most=0.5)


def process() -> None:
    ours = run(ENTOMBED, f"render --size 256 {PICTURE} -o ours.png", repeats=5)
    theirs = run(PEER, f"figure {array(256)}", json.dumps(frame("size=256")), "theirs.png")
    what = "whole `render --size 256` against a PyVista script"
    report(f"{what}: time", f"{ms(ours.secs)} against {ms(theirs.secs)}", theirs.secs / ours.secs, "x", least=20)
    report(f"{what}: memory", f"{ours.mib:.0f} against {theirs.mib:,.0f} MiB", theirs.mib / ours.mib, "x", least=15)


def counting() -> None:
    ours = run(ENTOMBED, "stats --quick --json --size 1024", repeats=9)
    baseline = run(PROBE, "baseline size=1024", repeats=3)
    if ours.result != baseline.result:
        sys.exit(f"the baseline counts {baseline.output}, but entombed counts {ours.output}")
    what = "whole `stats --quick --size 1024`"
    detail = f"{ms(ours.secs)} against {ms(baseline.secs)}"
    report(f"{what} against a look-up for each cell", detail, baseline.secs / ours.secs, "x", least=25)
    report(f"{what}: memory", "", ours.mib, " MiB", most=64)
    run(ENTOMBED, "table -o rules.toml")
    Path("changed.toml").write_text(Path("rules.toml").read_text().replace("*11***01** -> 0", "*11***011* -> 0"))
    changed = run(ENTOMBED, "stats --quick --json --size 1024 --rules changed.toml", repeats=9)
    if changed.result == ours.result:
        sys.exit("the changed rule changed nothing")
    detail = f"{ms(changed.secs)} against {ms(ours.secs)}"
    report("speed with one rule changed, against the built-in rules", detail, ours.secs / changed.secs, "x", least=0.5)


def analysis() -> None:
    ours = run(ENTOMBED, "stats --json --size 256", repeats=5)
    theirs = run(PEER, f"label {array(256)}").result
    if ours.result["regions"] != theirs["regions"]:
        sys.exit(f"SciPy finds {theirs['regions']} regions, but entombed finds {ours.result['regions']}")
    what, detail = "whole `stats --size 256` against `ndimage.label`", f"{ms(ours.secs)} against {ms(theirs['secs'])}"
    report(what, detail, theirs["secs"] / ours.secs, "x", least=1)
    small, large = (run(PROBE, f"generate size={side} repair=on").result["secs"] / side**3 for side in (64, 256))
    detail = f"{1e9 * large:.0f} ns against {1e9 * small:.0f} ns"
    report("repair's time for each cell, 256³ against 64³", detail, large / small, "x", most=2)
    stats = run(ENTOMBED, "stats --json --size 256 --repair").result
    faults = sum(stats[key] for key in ("violations", "uniform_squares", "stranded_patches"))
    if faults:
        sys.exit(f"repair left faults at 256³: {stats}")
    report("cells that repair changes at 256³", "no fault left", 100 * stats["repaired_cells"] / 256**3, "%", most=5)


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
    groups = {group.__name__: group for group in (frames, process, counting, analysis, memory, growth)}
    chosen = sys.argv[2:] or list(groups)
    if not set(chosen) <= set(groups):
        sys.exit(f"the groups are {', '.join(groups)}")
    print("| what | measured | result | target | |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in chosen:
            groups[name]()


if __name__ == "__main__":
    main()
