"""Runs and times the programs that the benchmarks compare. Their folders are the first two arguments."""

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
RELEASE = Path(sys.argv[2]).resolve()
ENTOMBED = [str(BUILD / "entombed")]
PROBE = [str(BUILD / "entombed-probe")]
PEER = [sys.executable, str(Path(__file__).resolve().with_name("peer.py"))]
WINDOW = [sys.executable, str(Path(__file__).resolve().with_name("window.py"))]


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
    if not Path(f"{side}.npy").exists():
        run(ENTOMBED, f"export --size {side} -o {side}.npy")
    return f"{side}.npy"


def ms(secs: float) -> str:
    decimals = 0 if secs >= 0.02 else 1
    return f"{1000 * secs:,.{decimals}f} ms"


def against(first_secs: float, second_secs: float) -> str:
    return f"{ms(first_secs)} against {ms(second_secs)}"
