"""The YAML parser's errors, with the line and the cause as a person would look for them."""

import re

import yaml

from ...model.errors import shortened

_LONGEST_PROBLEM = 120  # characters
_LONGEST_LINE = 1000  # of which the start is looked at
_TAB_INDENT = re.compile(r"[ -]*\t")
_NO_SPACE_AFTER_COLON = re.compile(r"[ -]*\w+:[^\s/]")
_NO_SPACE_AFTER_DASH = re.compile(r" *-\w+:")
_STARTS_ENTRY = re.compile(r" *(- +)?(\{.*\}|\w+:( +([^\s\"'\[{].*|\[.*\]))?) *")  # and is sound
_SECOND_COLON = re.compile(r"[ -]*\w+: +[^\s\"'\[{#][^#]*:(\s|$)")
_BRACKETS = {"while parsing a flow sequence": "[", "while parsing a flow mapping": "{"}


def syntax_error_in_words(error: yaml.MarkedYAMLError, text: str) -> str:
    mark = error.problem_mark or error.context_mark
    number = mark.line if mark else 0
    begun = error.context_mark.line if error.context_mark else number
    lines = text.split("\n", number + 1)[: number + 1]
    if error.context == "while scanning a simple key":  # it is found out only on a later line
        number = begun
    problem = shortened(str(error.problem), _LONGEST_PROBLEM)
    advice = _advice(error, lines, number, begun)
    return f"line {number + 1}: not YAML: {problem}{'; ' if advice else ''}{advice}"


def _advice(error: yaml.MarkedYAMLError, lines: list[str], number: int, begun: int) -> str:
    """Return the cause, where the text shows one. Lines are counted from 0."""

    def line(index: int) -> str:
        return lines[index][:_LONGEST_LINE] if 0 <= index < len(lines) else ""

    problem, context = str(error.problem), str(error.context)
    if _TAB_INDENT.match(line(number)):
        return "indent with spaces, not tabs"
    if context in _BRACKETS:
        return f"the '{_BRACKETS[context]}' on line {begun + 1} lacks a comma, or is not closed"
    if "quoted scalar" in context and "end of stream" in problem:
        return f"the quote on line {begun + 1} is not closed"
    if "escape" in problem or "hexdecimal" in problem:
        return "put text with a backslash in single quotes"
    for index in (number, number - 1):
        if _NO_SPACE_AFTER_COLON.match(line(index)):
            return f"put a space after the colon on line {index + 1}"
        if _NO_SPACE_AFTER_DASH.match(line(index)):
            return f"put a space after the '-' on line {index + 1}"
    if "mapping values are not allowed" in problem and _SECOND_COLON.match(line(number)):
        return "put text that holds a colon in quotes, and each key on a line of its own"
    if "cannot start any token" in problem and "\t" not in line(number):
        return "put text that starts with a symbol in quotes"
    is_shifted = _indent(line(number)) != _indent(line(number - 1))
    if (
        is_shifted
        and _STARTS_ENTRY.fullmatch(line(number))
        and ("block" in context or "mapping values" in problem)
    ):
        return "is it indented as far as the lines that it belongs with?"
    return ""


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(" "))
