"""A dataclass of settings as a node's parameters, with descriptions, ranges and checks."""

from collections.abc import Callable, Sequence
from dataclasses import Field, fields, replace
from typing import Any, Generic, TypeVar, get_args

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.exceptions import ParameterException

from ...model.errors import InputError, quoted
from ...model.settings import check_ranges

T = TypeVar("T")

_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    tuple: "a list of numbers",
}


class Parameters(Generic[T]):
    """`value` always holds settings that have passed their checks.

    Without `on_change`, the parameters can be set only at start.
    """

    def __init__(
        self, node: Any, kind: type[T], on_change: Callable[[T], None] | None = None
    ) -> None:
        self._fields = {spec.name: spec for spec in fields(kind)}  # type: ignore[arg-type]
        self._on_change = on_change
        values = {}
        for name, spec in self._fields.items():
            default = None if isinstance(spec.default, tuple) else spec.default
            try:
                value = node.declare_parameter(
                    name, default, _descriptor(spec, on_change is None)
                ).value
            except ParameterException:
                least, most = spec.metadata["range"]
                raise InputError(f"parameter {name} must be from {least:g} to {most:g}") from None
            if value is not None:
                values[name] = _converted(spec, value)
        self.value = kind(**values)
        check_ranges(self.value)  # rclpy holds a whole number to no range of floats
        if on_change:
            node.add_on_set_parameters_callback(self._check)
            node.add_post_set_parameters_callback(self._apply)

    def _changed(self, parameters: Sequence[Any]) -> T:
        changes = {
            p.name: _converted(self._fields[p.name], p.value)
            for p in parameters
            if p.name in self._fields
        }
        return replace(self.value, **changes)  # type: ignore[type-var]

    def _check(self, parameters: Sequence[Any]) -> Any:
        try:
            self._changed(parameters)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _apply(self, parameters: Sequence[Any]) -> None:
        self.value = self._changed(parameters)
        if self._on_change:
            self._on_change(self.value)


def _descriptor(spec: "Field[Any]", fixed: bool) -> Any:
    # Typing is dynamic so that `time_limit: 2` is accepted; _converted checks the type instead.
    descriptor = ParameterDescriptor(
        description=spec.metadata["description"], read_only=fixed, dynamic_typing=True
    )
    least, most = spec.metadata["range"]
    if least is not None and isinstance(spec.default, float):
        descriptor.floating_point_range = [
            FloatingPointRange(from_value=float(least), to_value=float(most))
        ]
    elif least is not None:
        descriptor.integer_range = [IntegerRange(from_value=least, to_value=most)]
    return descriptor


def _converted(spec: "Field[Any]", value: Any) -> Any:
    kind: Any = get_args(spec.type)[0] if spec.default is None else type(spec.default)
    if type(value) is kind or (kind is float and type(value) is int):
        return kind(value)
    if kind is int and type(value) is float and value.is_integer():
        return int(value)
    if (
        kind is tuple
        and isinstance(value, Sequence)
        and all(type(item) in (int, float) for item in value)
    ):
        return tuple(map(float, value))
    advice = ": put it in quotes, as in \"'007'\"" if kind is str else ""
    raise InputError(f"parameter {spec.name} must be {_KINDS[kind]}, not {quoted(value)}{advice}")
