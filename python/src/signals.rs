//! Work without the GIL that Ctrl-C can end.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rainbow_count::{Error, Observer, Progress};

use crate::error::to_python;

const TICK: Duration = Duration::from_millis(40);

fn check() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// Runs `work`, and stops it as soon as a signal handler raises.
pub fn interruptible<T: Send>(
    py: Python,
    work: impl FnOnce(&mut dyn Observer) -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(|| {
        let mut signals = Ok(());
        let result = work(&mut |_: Progress| {
            if signals.is_ok() {
                signals = check();
            }
            if signals.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        // A stopped estimate still has a result, but the exception must reach the caller.
        signals.and_then(|()| result.map_err(to_python))
    })
}

/// Runs `work`, which takes no observer, on a thread of its own. A signal leaves it to end unseen.
pub fn abandonable<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().stack_size(8 << 20).spawn(move || drop(sender.send(work())))?;
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(result) => return result.map_err(to_python),
                Err(RecvTimeoutError::Timeout) => check()?,
                Err(_) => return Err(PyRuntimeError::new_err("the library panicked")),
            }
        }
    })
}
