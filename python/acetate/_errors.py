"""What can go wrong, by who can mend it."""


class Error(Exception):
    """Its text names the file or setting, the cause and, where there is one, the cure."""


class UsageError(Error, ValueError):
    """An option, name or setting is wrong."""


class InputError(Error):
    """A file could not be read or understood."""


class OutputError(Error):
    """A file could not be written."""


class DeviceError(Error):
    """There is no usable Vulkan device, or the work is beyond it."""


class ForkError(DeviceError):
    """This process was forked from one that had drawn."""


class ModelWarning(UserWarning):
    """Something was wrong with a model, such as a missing texture, but it is drawn all the same."""
