//! The library's errors as the package's exceptions.

use acetate::ErrorKind;
use pyo3::{PyErr, import_exception};

import_exception!(acetate._errors, Error);
import_exception!(acetate._errors, UsageError);
import_exception!(acetate._errors, InputError);
import_exception!(acetate._errors, OutputError);
import_exception!(acetate._errors, DeviceError);
import_exception!(acetate._errors, ForkError);

pub fn exception(error: acetate::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Usage => UsageError::new_err(message),
        ErrorKind::Input => InputError::new_err(message),
        ErrorKind::Output => OutputError::new_err(message),
        ErrorKind::Device => DeviceError::new_err(message),
        _ => Error::new_err(message),
    }
}

pub fn crashed() -> PyErr {
    Error::new_err("the work crashed, which is a bug in Acetate")
}

pub fn forked() -> PyErr {
    ForkError::new_err(
        "this process was forked from one that had drawn, and a Vulkan driver does not survive a fork; start workers \
         with multiprocessing.get_context(\"spawn\"), or draw only in the workers",
    )
}
