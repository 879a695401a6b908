"""What Nav2's error codes mean. NavigateToPose passes on the code of the step that failed."""

from enum import Enum, auto


class Cause(Enum):
    ROBOT = auto()  # any other goal would fail too
    BLOCKED = auto()  # the robot has a way, and does not get along it
    NO_WAY = auto()
    WALLED_IN = auto()  # no way, from where no robot can stand; Nav2 has no code for it
    UNTOLD = auto()


# Each step's first code, and its codes' names in order, as nav2_msgs' actions define them.
_STEPS = {
    1: ("a server", "GOAL_REJECTED SEND_GOAL_FAILURE"),
    100: (
        "FollowPath",
        "UNKNOWN INVALID_CONTROLLER TF_ERROR INVALID_PATH PATIENCE_EXCEEDED "
        "FAILED_TO_MAKE_PROGRESS NO_VALID_CONTROL CONTROLLER_TIMED_OUT TIMEOUT",
    ),
    200: (
        "ComputePathToPose",
        "UNKNOWN INVALID_PLANNER TF_ERROR START_OUTSIDE_MAP GOAL_OUTSIDE_MAP START_OCCUPIED "
        "GOAL_OCCUPIED TIMEOUT NO_VALID_PATH",
    ),
    500: (
        "SmoothPath",
        "UNKNOWN INVALID_SMOOTHER TIMEOUT SMOOTHED_PATH_IN_COLLISION FAILED_TO_SMOOTH_PATH "
        "INVALID_PATH",
    ),
    700: ("Spin", "UNKNOWN TIMEOUT TF_ERROR COLLISION_AHEAD"),
    710: ("BackUp", "UNKNOWN TIMEOUT TF_ERROR INVALID_INPUT COLLISION_AHEAD"),
    720: ("DriveOnHeading", "UNKNOWN TIMEOUT TF_ERROR COLLISION_AHEAD INVALID_INPUT"),
    740: ("Wait", "UNKNOWN TIMEOUT"),
    9000: ("NavigateToPose", "UNKNOWN FAILED_TO_LOAD_BEHAVIOR_TREE TF_ERROR TIMEOUT"),
}
_CAUSES = {
    Cause.ROBOT: "GOAL_REJECTED SEND_GOAL_FAILURE INVALID_CONTROLLER INVALID_PLANNER "
    "INVALID_SMOOTHER TF_ERROR CONTROLLER_TIMED_OUT START_OUTSIDE_MAP START_OCCUPIED "
    "FAILED_TO_LOAD_BEHAVIOR_TREE",
    Cause.BLOCKED: "PATIENCE_EXCEEDED FAILED_TO_MAKE_PROGRESS NO_VALID_CONTROL COLLISION_AHEAD",
    Cause.NO_WAY: "GOAL_OUTSIDE_MAP GOAL_OCCUPIED NO_VALID_PATH",
}
_NAMES = {
    code: (name, step)
    for first, (step, names) in _STEPS.items()
    for code, name in enumerate(names.split(), first)
}


def describe(code: int, message: str) -> str:
    """Return why a goal failed. Jazzy leaves the message empty."""
    name = f" ({' in '.join(_NAMES[code])})" if code in _NAMES else ""
    text = f"Nav2 failed with error {code}{name}" if code else "Nav2 aborted with no error code"
    return f"{text}: {message}" if message else text


def cause_of(code: int) -> Cause:
    name, _ = _NAMES.get(code, ("", ""))
    return next((cause for cause, names in _CAUSES.items() if name in names.split()), Cause.UNTOLD)
