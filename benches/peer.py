"""What users do today: PyVista draws a finished array, and SciPy labels it."""

import json
import statistics
import sys
import time
from typing import Any

import numpy as np


def plotter_for(path: str, camera: dict[str, Any]) -> Any:
    import pyvista

    walls = np.load(path)
    grid = pyvista.ImageData(dimensions=[side + 1 for side in reversed(walls.shape)])
    grid.cell_data["walls"] = walls.ravel()
    plotter = pyvista.Plotter(off_screen=True, window_size=[1280, 720])
    plotter.disable_anti_aliasing()
    plotter.add_mesh(grid.threshold(0.5).extract_surface(), color="lightgrey")
    aim(plotter, camera["poses"][0], camera["fov"])
    return plotter


def aim(plotter: Any, pose: list[list[float]], fov: float) -> None:
    # Through VTK itself, since PyVista's setters would draw a frame.
    camera = plotter.camera
    camera.SetPosition(pose[0])
    camera.SetFocalPoint(pose[1])
    camera.SetViewUp(0, 0, -1)
    camera.SetViewAngle(fov)
    plotter.renderer.camera_set = True
    plotter.renderer.ResetCameraClippingRange()


def frame(path: str, camera: dict[str, Any]) -> dict[str, Any]:
    plotter = plotter_for(path, camera)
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


def label(path: str) -> dict[str, Any]:
    from scipy import ndimage

    is_open = np.load(path) == 0
    times = []
    for _ in range(5):
        start = time.perf_counter()
        _, regions = ndimage.label(is_open)
        times.append(time.perf_counter() - start)
    return {"secs": statistics.median(times), "regions": int(regions)}


def difference(first: str, second: str) -> float:
    """The percentage of pixels in which some channel differs by more than 8 of 255."""
    from PIL import Image

    pictures = [np.asarray(Image.open(path), dtype=int) for path in (first, second)]
    return float(100 * (np.abs(pictures[0] - pictures[1]).max(axis=2) > 8).mean())


def main(task: str, path: str, *rest: str) -> None:
    if task == "label":
        print(json.dumps(label(path)))
    elif task == "difference":
        print(difference(path, rest[0]))
    elif task == "frame":
        print(json.dumps(frame(path, json.loads(rest[0]))))
    else:
        plotter_for(path, json.loads(rest[0])).screenshot(rest[1])


if __name__ == "__main__":
    main(*sys.argv[1:])
