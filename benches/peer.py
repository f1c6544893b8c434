"""The tools that the benchmarks compare entombed with. Each is given a finished array, or a file to read."""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cc3d
import numpy as np
import pyvista
import tifffile
from PIL import Image


def image_data(walls: Any) -> Any:
    grid = pyvista.ImageData(dimensions=[side + 1 for side in reversed(walls.shape)])
    grid.cell_data["walls"] = walls.ravel()
    return grid


def surface(walls: Any) -> Any:
    return image_data(walls).threshold(0.5).extract_surface()


def plotter_for(method: str, path: str, camera: dict[str, Any]) -> Any:
    """A plotter that draws the walls as a surface `mesh`, or as a `volume` with VTK's ray caster on the CPU."""
    walls = np.load(path)
    plotter = pyvista.Plotter(off_screen=True, window_size=[1280, 720])
    plotter.disable_anti_aliasing()
    if method == "mesh":
        plotter.add_mesh(surface(walls), color="lightgrey")
    else:
        grid = pyvista.ImageData(dimensions=list(reversed(walls.shape)), origin=(0.5, 0.5, 0.5))
        grid.point_data["walls"] = walls.ravel()
        volume = plotter.add_volume(grid, mapper="fixed_point", shade=True, opacity=[0, 1], show_scalar_bar=False)
        volume.prop.SetInterpolationTypeToNearest()
        # Left to itself, the mapper lowers the resolution to keep up a frame rate.
        volume.mapper.SetAutoAdjustSampleDistances(False)
        volume.mapper.SetSampleDistance(0.25)
    aim(plotter, camera["poses"][0], camera["fov"])
    return plotter


def aim(plotter: Any, pose: list[list[float]], fov: float) -> None:
    # This calls VTK directly, since PyVista's setters would draw a frame.
    camera = plotter.camera
    camera.SetPosition(pose[0])
    camera.SetFocalPoint(pose[1])
    camera.SetViewUp(0, 0, -1)
    camera.SetViewAngle(fov)
    plotter.renderer.camera_set = True
    plotter.renderer.ResetCameraClippingRange()


def time_frames(method: str, path: str, camera: dict[str, Any]) -> dict[str, Any]:
    """The median time of a frame over the camera's poses, and the adapter that drew them."""
    plotter = plotter_for(method, path, camera)
    plotter.show(auto_close=False)
    times = []
    for pose in reversed(camera["poses"]):
        aim(plotter, pose, camera["fov"])
        start = time.perf_counter()
        plotter.render_window.Render()
        plotter.render_window.WaitForCompletion()
        times.append(time.perf_counter() - start)
    report = plotter.render_window.ReportCapabilities().splitlines()
    adapter = next(line.split(":", 1)[1].strip() for line in report if "renderer string" in line)
    return {"secs": statistics.median(times), "adapter": adapter}


def as_text(walls: Any) -> bytes:
    symbols = np.frombuffer(b".#", np.uint8)[walls]
    return bytes(np.pad(symbols, ((0, 0), (0, 0), (0, 1)), constant_values=ord("\n")))


def convert(path: str, target: str) -> None:
    """Writes an array in the format that a file's name asks for."""
    walls = np.load(path)
    writers: dict[str, Callable[[], Any]] = {
        ".npz": lambda: np.savez_compressed(target, walls),
        ".tif": lambda: tifffile.imwrite(target, walls),
        ".png": lambda: Image.fromarray(255 - 255 * walls[0]).save(target),
        ".csv": lambda: np.savetxt(target, walls[0], fmt="%d", delimiter=","),
        ".txt": lambda: Path(target).write_bytes(as_text(walls)),
    }
    writers[Path(target).suffix]()


def read(path: str) -> Any:
    """Reads a file, and tells its walls from its open cells."""
    readers: dict[str, Callable[[], Any]] = {
        ".npy": lambda: np.load(path) > 0,
        ".npz": lambda: np.load(path)["arr_0"] > 0,
        ".tif": lambda: tifffile.imread(path) > 0,
        ".png": lambda: np.asarray(Image.open(path)) < 128,
        ".csv": lambda: np.loadtxt(path, np.uint8, delimiter=",") > 0,
        ".txt": lambda: np.array([list(line) for line in Path(path).read_bytes().splitlines()], np.uint8) == ord("#"),
    }
    return readers[Path(path).suffix]()


def save(array: Any) -> None:
    """Replaces a file as entombed does, so that a crash leaves the old one or the new one."""
    with open("partial.npy", "wb") as file:
        np.save(file, array)
        os.fsync(file.fileno())
    os.replace("partial.npy", "peer.npy")


def time_task(path: str, task: str) -> float:
    """The median time of up to five runs, without loading the array that a task starts from."""
    walls: Any = np.zeros(0, np.uint8) if task == "read" else np.load(path)
    is_open = walls == 0
    packed = np.packbits(walls)
    camera = {"poses": [[[2.7 * len(walls), 3 * len(walls), -len(walls)], [len(walls) / 2] * 3]], "fov": 32}

    def label() -> Any:
        return cc3d.connected_components(is_open, connectivity=6, binary_image=True)

    def picture() -> None:
        colors = np.array([[255, 255, 255], [32, 36, 44]], np.uint8)
        Image.fromarray(colors[walls[0]]).resize((1600, 1600), Image.Resampling.BOX).save("peer.png")

    tasks: dict[str, Callable[[], Any]] = {
        "read": lambda: read(path),
        "label": label,
        "save_labels": lambda: save(label()),
        "text": lambda: as_text(walls),
        "picture": picture,
        "figure": lambda: plotter_for("volume", path, camera).screenshot("peer.png"),
        "unpack": lambda: np.unpackbits(packed),
        "save": lambda: save(np.unpackbits(packed)),
        "vti": lambda: image_data(walls).save("peer.vti"),
        "surface": lambda: surface(walls),
        "stl": lambda: surface(walls).triangulate().save("peer.stl"),
    }
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        start = time.perf_counter()
        tasks[task]()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def difference(first: str, second: str) -> float:
    """The percentage of pixels in which some channel differs by more than 8 of 255."""
    first_pixels, second_pixels = (np.asarray(Image.open(path), dtype=int) for path in (first, second))
    largest_errors = np.abs(first_pixels - second_pixels).max(axis=2)
    return float(100 * (largest_errors > 8).mean())


def main(task: str, path: str, *rest: str) -> None:
    if task == "time":
        print(time_task(path, rest[0]))
    elif task == "convert":
        convert(path, rest[0])
    elif task == "difference":
        print(difference(path, rest[0]))
    else:
        method, camera = rest
        print(json.dumps(time_frames(method, path, json.loads(camera))))


if __name__ == "__main__":
    main(*sys.argv[1:])
