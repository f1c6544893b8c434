"""Drives the real window on an X server of its own, and measures what appears on that screen."""

import contextlib
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

WIDTH = 1440
HEIGHT = 900
# One row of the 3D view, which is enough to tell frames apart.
VIEW_ROW = np.s_[405, 340:1090]
# Some rows that the list of controls covers, and its background as blue, green and red.
HELP_ROWS = np.s_[395:425:6, 340:1090]
HELP_BACKGROUND = (50, 41, 36)
TIMEOUT_SECS = 120
POLL_SECS = 0.002


@dataclass
class Window:
    display: str
    process: subprocess.Popen[bytes]
    # A live view of the framebuffer, as rows of blue, green and red.
    screen: Any
    log: Path

    def send(self, arguments: str) -> None:
        command = ["xdotool", *arguments.split()]
        subprocess.run(command, env=os.environ | {"DISPLAY": self.display}, check=True, stdout=subprocess.DEVNULL)

    def processor_secs(self) -> float:
        """The user and system time that the program has used."""
        ticks = Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    def resident_mib(self) -> float:
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20

    def wait_until_idle(self) -> None:
        before = None
        while (secs := self.processor_secs()) != before:
            before = secs
            time.sleep(0.6)

    def shows_help(self) -> bool:
        has_help_background = (self.screen[HELP_ROWS] == HELP_BACKGROUND).all(axis=2)
        return bool(has_help_background.sum() > 200)


@contextlib.contextmanager
def opened(program: Path, flags: str) -> Iterator[Window]:
    """Starts an X server and the program, and yields the window once it is idle."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        log = Path(folder, "log")
        log_file = stack.enter_context(log.open("w"))

        def start(command: str, **options: Any) -> subprocess.Popen[bytes]:
            process = stack.enter_context(subprocess.Popen(command.split(), stderr=log_file, **options))
            stack.callback(process.terminate)
            return process

        size = f"{WIDTH}x{HEIGHT}x24"
        server = start(
            f"Xvfb -displayfd 1 -screen 0 {size} -nolisten tcp -noreset -fbdir {folder}", stdout=subprocess.PIPE
        )
        assert server.stdout
        display = f":{server.stdout.readline().decode().strip()}"
        variables = os.environ | {"DISPLAY": display, "WAYLAND_DISPLAY": "", "XDG_CONFIG_HOME": folder}
        variables["RUST_LOG"] = "entombed=debug"
        # The file ends with the pixels.
        pixels = np.memmap(Path(folder, "Xvfb_screen0"), mode="r")[-4 * WIDTH * HEIGHT :]
        process = start(f"entombed {flags}", executable=program, env=variables)
        window = Window(display, process, pixels.reshape(HEIGHT, WIDTH, 4)[..., :3], log)
        window.send("search --sync --onlyvisible --name ^entombed.*seed windowfocus --sync mousemove 400 700")
        window.wait_until_idle()
        yield window


def fly(program: Path, flags: str, secs: float = 3) -> tuple[float, float]:
    """The number of distinct frames a second while W is held, and the fewest samples that a pixel got."""
    with opened(program, flags) as window:
        window.send("key g sleep 1 keydown w sleep 1.5 keyup w key g")
        window.wait_until_idle()
        window.send("keydown w sleep 0.5")
        start = time.perf_counter()
        last_row = None
        frames = 0
        log_start = window.log.stat().st_size
        while time.perf_counter() - start < secs:
            row = window.screen[VIEW_ROW].tobytes()
            if last_row is not None and row != last_row:
                frames += 1
            last_row = row
            time.sleep(POLL_SECS)
        window.send("keyup w")
        densities = re.findall(rb"draft at (\S+) samples a side", window.log.read_bytes()[log_start:])
    return frames / secs, min(map(float, densities)) ** 2


def time_actions(program: Path, flags: str) -> dict[str, tuple[float, float]]:
    """For each action, the processor time until the window is idle again, and its memory in MiB by then."""
    keys = {
        "new seed": "r",
        "cut": "3",
        "next layer": "Next",
        "thin": "t",
        "undo": "ctrl+z",
        "save a figure": "F12",
        "next conflict": "n",
        "step": "period",
    }
    costs = {}
    with opened(program, flags) as window:
        for name, key in keys.items():
            before = window.processor_secs()
            window.send(f"key {key}")
            window.wait_until_idle()
            costs[name] = (window.processor_secs() - before, window.resident_mib())
    return costs


def time_until(is_done: Callable[[], bool]) -> float:
    start = time.perf_counter()
    while not is_done():
        if time.perf_counter() - start > TIMEOUT_SECS:
            raise TimeoutError("the window does not answer")
        time.sleep(POLL_SECS)
    return time.perf_counter() - start


def wait_for_help(program: Path, flags: str) -> float:
    """The worst time from F1 to the list of controls, at all stages of drawing after a turn of the wheel."""
    waits = []
    with opened(program, flags) as window:
        for turn, delay in enumerate(2 * (0.0, 0.03, 0.1, 0.2, 0.3, 0.4, 0.55, 0.7, 0.9, 1.2)):
            # X11 reports the wheel as buttons 4 and 5. Turning it to and fro keeps the camera in place.
            wheel_button = 4 + turn % 2
            window.send(f"click {wheel_button} sleep {delay} key F1")
            waits.append(time_until(window.shows_help))
            window.send("key F1")
            time_until(lambda: not window.shows_help())
    return max(waits)


def memory_under_random_input(program: Path, flags: str, minutes: int = 20) -> list[float]:
    """The resident memory in MiB at the start, and after each minute of random keys, flights, clicks and drags."""
    keys = [*"1230crghntvb", "Return", "Escape", "Next", "Prior", "Up", "Down", "ctrl+z", "ctrl+y", "F1"]
    chance = random.Random(1)
    with opened(program, flags) as window:
        readings = [window.resident_mib()]
        for _ in range(minutes):
            end = time.perf_counter() + 60
            while time.perf_counter() < end:
                # The pointer keeps clear of the tabs, where it could ask for a huge maze.
                point = f"mousemove {chance.randrange(340, 1090)} {chance.randrange(100, 760)}"
                direction = chance.choice("wasdqe")
                gestures = [
                    f"key {chance.choice(keys)}",
                    f"keydown {direction} sleep 0.3 keyup {direction}",
                    f"{point} click {chance.choice((1, 4, 5))}",
                    f"{point} mousedown 1 sleep 0.05 mousemove_relative 60 40 sleep 0.05 mouseup 1",
                ]
                window.send(chance.choices(gestures, weights=(5, 1, 2, 1))[0] + " sleep 0.1")
            readings.append(window.resident_mib())
    return readings


if __name__ == "__main__":
    task, program, flags = sys.argv[1:]
    tasks: dict[str, Callable[[Path, str], Any]] = {
        "fly": fly,
        "actions": time_actions,
        "help": wait_for_help,
        "memory": memory_under_random_input,
    }
    print(json.dumps(tasks[task](Path(program), flags)))
