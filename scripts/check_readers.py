"""Compares the .vti and the .glb in a folder with the .npy files beside them, and checks the .stl."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista
import trimesh


def check_vti(path: Path, fields: dict[str, Any]) -> None:
    grid = pyvista.read(path)
    depth, height, width = fields["walls"].shape
    np.testing.assert_equal(tuple(grid.bounds), (0, width, 0, height, 0, depth))
    for name, values in fields.items():
        np.testing.assert_array_equal(grid.cell_data[name].reshape(values.shape), values)
    print(f"VTK reads all {grid.n_cells} cells of each field as NumPy does")


def check_glb(path: Path, fields: dict[str, Any]) -> None:
    meshes = {mesh.visual.material.name: mesh for mesh in trimesh.load(path).geometry.values()}
    walls = fields["walls"] > 0
    conflicts = fields["conflicts"] > 0
    # The sides must match the margins in src/export/data/mesh.rs.
    check_mesh(meshes, "walls", walls, cube_side=1)
    check_mesh(meshes, "conflicts", conflicts & walls, cube_side=33 / 32)
    check_mesh(meshes, "open conflicts", conflicts & ~walls, cube_side=65 / 64)


def check_mesh(meshes: dict[str, Any], name: str, cells: Any, cube_side: float) -> None:
    mesh = meshes[name]
    depth = cells.shape[0]
    z, y, x = (np.argwhere(cells) + 0.5).mean(axis=0)
    np.testing.assert_allclose(mesh.volume, cells.sum() * cube_side**3, rtol=1e-6)
    np.testing.assert_allclose(mesh.center_mass, [x, depth - z, y], rtol=1e-6)
    # In a closed surface, each edge belongs to an even number of triangles.
    _, triangles_per_edge = np.unique(mesh.edges_sorted, axis=0, return_counts=True)
    np.testing.assert_array_equal(triangles_per_edge % 2, 0)
    print(f"trimesh finds {name} closed, with the volume and the centre of its {cells.sum()} cells")


def check_stl(path: Path) -> None:
    mesh = trimesh.load_mesh(path)
    np.testing.assert_equal((mesh.is_watertight, mesh.is_volume), (True, True))
    surface = pyvista.read(path)
    np.testing.assert_equal((surface.is_manifold, surface.n_open_edges), (True, 0))
    np.testing.assert_equal(surface.connectivity("largest").n_cells, surface.n_cells)
    print(f"trimesh and VTK find the thin STL watertight and in one piece, with {surface.n_cells} triangles")


def main(folder: Path) -> None:
    fields = {name: np.load(folder / f"{name}.npy") for name in ("walls", "conflicts", "decisions")}
    check_vti(folder / "maze.vti", fields)
    check_glb(folder / "maze.glb", fields)
    check_stl(folder / "maze.stl")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
