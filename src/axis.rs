//! The three axes of a maze's space.

use std::ops::{Index, IndexMut};

use crate::named::{Named, named_enum};

named_enum! {
    /// Seen from above, x runs right and y runs down the page. z points down into the maze.
    ///
    /// An axis indexes any array of three and any 3D vector, as in `cell[axis]`.
    pub enum Axis { X = "x", Y = "y", Z = "z" }
}

impl Axis {
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// The two other axes, in the order that makes a right-handed frame after this one.
    pub fn others(self) -> [Self; 2] {
        match self {
            Self::X => [Self::Y, Self::Z],
            Self::Y => [Self::Z, Self::X],
            Self::Z => [Self::X, Self::Y],
        }
    }

    /// The step of `distance` cells along this axis.
    pub fn step(self, distance: i32) -> [i32; 3] {
        let mut step = [0; 3];
        step[self] = distance;
        step
    }
}

impl std::fmt::Display for Axis {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name())
    }
}

impl<T> Index<Axis> for [T; 3] {
    type Output = T;

    #[inline]
    fn index(&self, axis: Axis) -> &T {
        &self[axis as usize]
    }
}

impl<T> IndexMut<Axis> for [T; 3] {
    #[inline]
    fn index_mut(&mut self, axis: Axis) -> &mut T {
        &mut self[axis as usize]
    }
}

/// The parts that need `glam`, which the core library does without.
#[cfg(feature = "explorer")]
mod vectors {
    use std::ops::{Index, IndexMut};

    use glam::{DVec3, IVec3};

    use crate::axis::Axis;

    impl Axis {
        pub fn unit_vector(self) -> DVec3 {
            DVec3::AXES[self]
        }

        /// The axis along which a vector is longest.
        pub fn dominant(vector: DVec3) -> Self {
            Self::ALL[vector.abs().max_position()]
        }
    }

    macro_rules! index_by_axis {
        ($vector:ty, $element:ty) => {
            impl Index<Axis> for $vector {
                type Output = $element;

                #[inline]
                fn index(&self, axis: Axis) -> &$element {
                    &self[axis as usize]
                }
            }

            impl IndexMut<Axis> for $vector {
                #[inline]
                fn index_mut(&mut self, axis: Axis) -> &mut $element {
                    &mut self[axis as usize]
                }
            }
        };
    }

    index_by_axis!(DVec3, f64);
    index_by_axis!(IVec3, i32);
}
