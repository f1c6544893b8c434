//! Makes threads take turns with an OpenGL device.
//!
//! wgpu has a lock of its own around the OpenGL context, and panics if it has to wait long for it: a second on Windows,
//! and six elsewhere. Compiling a shader can take longer. So every use of the device, which includes freeing a
//! resource, first takes this lock, which waits as long as it must.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use parking_lot::ReentrantMutex;

/// Clones share the lock. On the other backends there is none.
#[derive(Clone, Debug)]
pub struct DeviceLock(Option<Arc<ReentrantMutex<()>>>);

impl DeviceLock {
    pub fn new(backend: wgpu::Backend) -> Self {
        Self((backend == wgpu::Backend::Gl).then(Arc::default))
    }

    /// Does work while no other thread uses the device.
    pub fn hold<T>(&self, work: impl FnOnce() -> T) -> T {
        let _guard = self.0.as_ref().map(|mutex| mutex.lock());
        work()
    }

    pub fn guard<T>(&self, resource: T) -> Guarded<T> {
        Guarded { resource: Some(resource), lock: self.clone() }
    }
}

/// A resource that is freed under its device's lock, on whichever thread drops it.
#[derive(Clone, Debug)]
pub struct Guarded<T> {
    /// This is `None` only while it is being dropped.
    resource: Option<T>,
    lock: DeviceLock,
}

impl<T> Guarded<T> {
    pub fn into_inner(mut self) -> T {
        self.resource.take().expect("only dropping takes the resource")
    }
}

impl<T> Deref for Guarded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.resource.as_ref().expect("only dropping takes the resource")
    }
}

impl<T> DerefMut for Guarded<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.resource.as_mut().expect("only dropping takes the resource")
    }
}

impl<T: PartialEq> PartialEq for Guarded<T> {
    fn eq(&self, other: &Self) -> bool {
        self.resource == other.resource
    }
}

impl<T> Drop for Guarded<T> {
    fn drop(&mut self) {
        self.lock.hold(|| self.resource = None);
    }
}
