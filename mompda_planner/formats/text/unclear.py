"""The error that asks, where reading on would be a guess."""

from ...model.errors import InputError


class UnclearError(InputError):
    """A value with several readings. Its row is not bad, so no option skips it."""
