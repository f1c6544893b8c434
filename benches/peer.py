"""The tools that run.py compares entombed with: VTK draws a finished array through PyVista, and
connected-components-3d labels its regions.

Each task imports only the libraries that it needs, since run.py also times the whole process.
"""

import json
import statistics
import sys
import time
from typing import Any

import numpy as np


def plotter_for(method: str, path: str, camera: dict[str, Any]) -> Any:
    """A plotter that draws the walls as a surface `mesh`, or as a `volume` with VTK's ray caster on the CPU."""
    import pyvista

    walls = np.load(path)
    plotter = pyvista.Plotter(off_screen=True, window_size=[1280, 720])
    plotter.disable_anti_aliasing()
    if method == "mesh":
        grid = pyvista.ImageData(dimensions=[side + 1 for side in reversed(walls.shape)])
        grid.cell_data["walls"] = walls.ravel()
        plotter.add_mesh(grid.threshold(0.5).extract_surface(), color="lightgrey")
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


def time_labelling(path: str) -> dict[str, Any]:
    """The median time to label the connected regions of open cells, and their number."""
    import cc3d

    is_open = np.load(path) == 0
    times = []
    for _ in range(5):
        start = time.perf_counter()
        _, regions = cc3d.connected_components(is_open, connectivity=6, return_N=True, binary_image=True)
        times.append(time.perf_counter() - start)
    return {"secs": statistics.median(times), "regions": int(regions)}


def difference(first: str, second: str) -> float:
    """The percentage of pixels in which some channel differs by more than 8 of 255."""
    from PIL import Image

    first_pixels, second_pixels = (np.asarray(Image.open(path), dtype=int) for path in (first, second))
    largest_errors = np.abs(first_pixels - second_pixels).max(axis=2)
    return float(100 * (largest_errors > 8).mean())


def main(task: str, path: str, *rest: str) -> None:
    if task == "label":
        print(json.dumps(time_labelling(path)))
    elif task == "difference":
        print(difference(path, rest[0]))
    elif task == "frame":
        method, camera = rest
        print(json.dumps(time_frames(method, path, json.loads(camera))))
    else:
        method, camera, image_path = rest
        plotter_for(method, path, json.loads(camera)).screenshot(image_path)


if __name__ == "__main__":
    main(*sys.argv[1:])
