"""Tests check_imports.py, which must find a cycle however it is spelt."""

import tempfile
import unittest
from pathlib import Path

from check_imports import find_errors

VALID_TREE = {
    "lib.rs": "mod high; mod low;",
    "low/mod.rs": "mod a; mod b; pub use a::A; pub use b::{B, C};",
    "low/a.rs": 'pub struct A; // crate::high::H\nconst T: &str = "super::B";\n#[cfg(test)]\nmod tests { use super::B; }',
    "low/b.rs": "use super::A;",
    "high.rs": "use crate::low::{self, B};",
}


def errors_with(changes: dict[str, str]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (VALID_TREE | changes).items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, name).write_text(text)
        return "\n".join(find_errors(Path(folder), {(): ["low", "high"]}))


class Imports(unittest.TestCase):
    def test_a_valid_tree_passes(self) -> None:
        self.assertEqual(errors_with({}), "")

    def test_a_cycle_is_found(self) -> None:
        for text in ("use super::b::B;", "use crate::low::{a::{self}, C};", "fn f(_: super::B) {}"):
            self.assertIn("cycle", errors_with({"low/a.rs": text}))
        owner = "mod a; mod b; pub use a::A; pub struct M(A);"
        self.assertIn("cycle", errors_with({"low/mod.rs": owner, "low/a.rs": "use super::M;"}))

    def test_a_module_must_keep_to_its_layer(self) -> None:
        self.assertIn("does not come before", errors_with({"low/a.rs": "use crate::high::H;", "high.rs": ""}))
        self.assertIn("no place", errors_with({"new.rs": ""}))


if __name__ == "__main__":
    unittest.main()
