"""The package's one kind of error."""


class InputError(Exception):
    """A file or a request is at fault; the message says how."""
