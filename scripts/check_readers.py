"""Compares the .vti and the .glb in a folder with the .npy files beside them."""

import sys
from pathlib import Path

import numpy as np
import pyvista
import trimesh


def main(folder: Path) -> None:
    fields = {name: np.load(folder / f"{name}.npy") for name in ("walls", "conflicts", "decisions")}
    grid = pyvista.read(folder / "maze.vti")
    depth, height, width = fields["walls"].shape
    np.testing.assert_equal(tuple(grid.bounds), (0, width, 0, height, 0, depth))
    for name, values in fields.items():
        np.testing.assert_array_equal(grid.cell_data[name].reshape(values.shape), values)
    print(f"VTK reads all {grid.n_cells} cells of each field as NumPy does")

    meshes = {mesh.visual.material.name: mesh for mesh in trimesh.load(folder / "maze.glb").geometry.values()}
    walls, conflicts = fields["walls"] > 0, fields["conflicts"] > 0
    parts = (
        ("walls", walls, 1),
        ("conflicts", conflicts & walls, 33 / 32),
        ("open conflicts", conflicts & ~walls, 65 / 64),
    )
    for name, cells, side in parts:
        mesh = meshes[name]
        z, y, x = (np.argwhere(cells) + 0.5).mean(axis=0)
        np.testing.assert_allclose(
            [mesh.volume, *mesh.center_mass], [cells.sum() * side**3, x, depth - z, y], rtol=1e-6
        )
        _, uses = np.unique(mesh.edges_sorted, axis=0, return_counts=True)
        np.testing.assert_array_equal(uses % 2, 0)
        print(f"trimesh finds {name} closed, with the volume and the centre of its {cells.sum()} cells")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
