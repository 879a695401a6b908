"""package.xml names all that the code, the launch files and the tests use, by rosdep's keys."""

import ast
import re
import sys
from xml.etree import ElementTree

from builders import ROOT

# Checked against rosdistro's rosdep/python.yaml, for Ubuntu 24.04. A ROS package is its own key.
KEYS = {"PIL": "python3-pil", "paho": "python3-paho-mqtt"} | {
    name: f"python3-{name}"
    for name in (
        *(
            "dateutil",
            "matplotlib",
            "numpy",
            "pyproj",
            "scipy",
            "shapely",
            "tornado",
            "tqdm",
            "yaml",
        ),
        *("hypothesis", "jsonschema", "pytest"),
    )
}
# rosdep lacks these. They belong to extras, and the command that needs one says what to install.
EXTRAS = {"dask", "distributed", "moocore", "pymoo", "pyogrio", "python_calamine"}
SUITE = ROOT / "config/examples/test_my_mission_launch.py"
SOURCES = [
    path
    for name in ("mompda_planner", "launch", "config")
    for path in (ROOT / name).rglob("*.py")
    if path != SUITE
]
MANIFEST = ElementTree.parse(ROOT / "package.xml").getroot()
DECLARED = {item.text for item in MANIFEST if item.tag in ("depend", "exec_depend")}
FOR_TESTS = DECLARED | {item.text for item in MANIFEST.findall("test_depend")}
TESTS = sorted((ROOT / "test").rglob("*.py"))


def outside_functions(node):
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef):
            yield from outside_functions(child)


def imported(path, walk=ast.walk):
    for node in walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.partition(".")[0]


def test_every_import_is_declared():
    modules = {name for path in SOURCES for name in imported(path)}
    outside = modules - sys.stdlib_module_names - EXTRAS - {"mompda_planner"}
    assert {"rclpy", "nav2_msgs", "ament_index_python"} <= outside
    assert {KEYS.get(name, name) for name in outside} - DECLARED == set()


def test_the_suite_to_copy_needs_only_what_is_declared_and_our_messages():
    outside = set(imported(SUITE)) - sys.stdlib_module_names - {"mompda_planner"}
    assert {KEYS.get(name, name) for name in outside} - FOR_TESTS == set()
    assert re.findall(r"(?:from|import) (mompda_planner\S*)", SUITE.read_text()) == [
        "mompda_planner.msg"
    ]


def undeclared_in_tests(walk):
    ours = {"mompda_planner", *(path.stem for path in TESTS)}
    return {
        (name, path.name)
        for path in TESTS
        for name in set(imported(path, walk)) - sys.stdlib_module_names - ours
        if KEYS.get(name, name) not in FOR_TESTS
    }


def test_collecting_the_tests_imports_only_what_is_declared():
    assert "hypothesis" in imported(ROOT / "test/formats/test_any_bytes.py", outside_functions)
    assert undeclared_in_tests(outside_functions) == set()


def test_whatever_else_a_test_imports_is_a_reason_to_skip():
    text = "".join(path.read_text() for path in TESTS)
    optional = set(re.findall(r'importorskip\(\s*"(\w+)', text))
    optional.add("timetable_referee")  # of the outside data, which `needs_shared` asks for
    later = undeclared_in_tests(ast.walk)
    assert ("mavsdk", "test_exports.py") in later
    assert {(name, file) for name, file in later if name not in optional} == set()


def test_every_package_that_is_launched_is_declared():
    text = "".join(path.read_text() for path in SOURCES)
    launched = set(re.findall(r'package="(\w+)"', text))
    assert {"rviz2", "ros_gz_bridge"} <= launched <= DECLARED


def test_every_package_that_the_interfaces_use_is_needed_to_build():
    paths = [path for name in ("msg", "srv", "action") for path in (ROOT / name).iterdir()]
    used = {name for path in paths for name in re.findall(r"^(\w+)/", path.read_text(), re.M)}
    assert {"std_msgs"} <= used <= {item.text for item in MANIFEST.findall("depend")}
