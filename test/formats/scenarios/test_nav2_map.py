import io

import numpy as np
import pytest
from PIL import Image

from mompda_planner import InputError, load_scenario, save_scenario, solve
from mompda_planner.formats.scenarios.nav2_map import load_keepout, load_map
from mompda_planner.model.travel.occupancy import Occupancy


@pytest.fixture
def load(tmp_path):
    def load(image=b"P5 2 2 255\n" + bytes([0, 205, 254, 254]), **changes):
        fields = {
            "image": "m.pgm",
            "resolution": 0.5,
            "origin": [-1, 3, 0],
            "negate": 0,
            "occupied_thresh": 0.65,
            "free_thresh": 0.196,
            **changes,
        }
        (tmp_path / "m.pgm").write_bytes(image)
        (tmp_path / "m.yaml").write_text(
            "\n".join(f"{key}: {value}" for key, value in fields.items())
        )
        return load_map(tmp_path / "m.yaml")

    return load


def test_the_images_top_row_is_the_maps_last(load):
    grid = load()
    assert grid.occupied.tolist() == [[False, False], [True, False]]
    assert grid.cell((-0.9, 3.6)) == (1, 0)


def test_grey_205_is_unknown_or_free_by_the_threshold(load):
    assert [bool(load(free_thresh=limit).free[1, 1]) for limit in (0.196, 0.25)] == [False, True]


def test_negate_and_raw_mode(load):
    assert load(negate=1).free.tolist() == [[False, False], [True, False]]
    raw = load(b"P5 3 1 255\n" + bytes([0, 100, 255]), mode="raw")
    assert (raw.free.tolist(), raw.occupied.tolist()) == (
        [[True, False, False]],
        [[False, True, False]],
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"image": b"P5 9 9 255\n\0"}, "not a whole PGM"),
        ({"image": b"P5 9000 9000 255\n"}, "past the limit"),
        ({"resolution": 0}, "resolution"),
        ({"origin": [0, 0]}, "origin"),
        ({"mode": "trinry"}, "did you mean 'trinary'"),
    ],
)
def test_a_bad_map_is_named(load, changes, message):
    with pytest.raises(InputError, match=f"m.yaml: .*{message}"):
        load(**changes)


def png(pixels):
    file = io.BytesIO()
    Image.fromarray(np.array([pixels], dtype=np.uint8)).save(file, "PNG")
    return file.getvalue()


# The percentages are worked by hand from Nav2's map_io.cpp, at thresholds of 0.196 and 0.65.
@pytest.mark.parametrize(
    ("mode", "negate", "image", "published"),
    [
        ("trinary", 0, png([255, 206, 205, 90, 89]), [0, 0, -1, -1, 100]),
        ("scale", 0, png([206, 200, 176, 175, 130, 89]), [0, 4, 25, 26, 65, 100]),
        ("scale", 1, png([49, 79, 80, 166]), [0, 25, 26, 100]),
        ("scale", 0, png([(255, 255), (255, 254)]), [0, -1]),
        ("raw", 1, png([(0, 0), (25, 255), (26, 255), (65, 9), (101, 255)]), [0, 25, 26, 65, -1]),
        # Yellow's grey is 225 and magenta's 105, where the mean of either's channels is 170.
        (
            "trinary",
            0,
            png([(255, 255, 0), (255, 0, 255), (0, 255, 0), (255, 0, 0)]),
            [0, -1, -1, 100],
        ),
    ],
)
def test_a_file_gives_the_cells_that_its_topic_would(load, mode, negate, image, published):
    heard = Occupancy.from_percentages(np.array([published], dtype=np.int8), 0.5, (-1, 3, 0))
    assert load(image, mode=mode, negate=negate) == heard


def saved_map(folder, name, greys, **fields):
    Image.fromarray(np.array(greys, dtype=np.uint8)).save(folder / f"{name}.pgm")
    usual = {"image": f"{name}.pgm", "resolution": 1, "origin": "[0, 0, 0]", "free_thresh": 0.196}
    lines = [f"{key}: {value}" for key, value in (usual | fields).items()]
    (folder / f"{name}.yaml").write_text("\n".join([*lines, "occupied_thresh: 0.65"]))
    return folder / f"{name}.yaml"


@pytest.mark.parametrize(
    ("fault", "warning", "free"),
    [
        ({}, "", [True, False, False]),
        ({"origin": "[0, 0, -nan]"}, "yaw is -nan", [True, False, False]),
        ({"image": "/no/such/folder/room.pgm"}, "there is no image at", [True, False, False]),
        ({"image": r"C:\maps\room.pgm"}, "there is no image at", [True, False, False]),
        ({"free_thresh": 0.25}, "set free_thresh: 0.196", [True, True, False]),
    ],
)
def test_a_map_with_a_common_fault_loads_with_a_warning(tmp_path, caplog, fault, warning, free):
    grid = load_map(saved_map(tmp_path, "room", [[254, 205, 0]], **fault))
    assert (grid.free.tolist(), grid.origin) == ([free], (0, 0, 0))
    assert warning in caplog.text and bool(caplog.text) == bool(warning)


@pytest.mark.parametrize(
    ("greys", "resolution", "origin"),
    [
        ([[0], [0], [0]], 1, "[3, 0, 0]"),
        ([[254, 0]] * 30, 0.1, "[3, 0, 0]"),
        ([[0, 0, 0]], 1, "[4, 0, 1.5707963]"),
    ],
    ids=["shifted", "finer", "turned"],
)
def test_paths_stay_out_of_a_keepout_mask_on_any_grid(tmp_path, greys, resolution, origin):
    saved_map(tmp_path, "floor", [[254] * 7] * 4)
    saved_map(tmp_path, "mask", greys, resolution=resolution, origin=origin)
    (tmp_path / "s.yaml").write_text(
        "map: floor.yaml\nkeepout: mask.yaml\n"
        "depots: [{id: base, position: [0.5, 0.5], ability: 1, speed: 1}]\n"
        "tasks: [{id: a, position: [6.5, 0.5], demand: 1, growth_rate: 0}]"
    )
    (plan,) = solve(load_scenario(tmp_path / "s.yaml"), evaluations=10)
    assert plan.makespan == pytest.approx(2 * np.hypot(2, 3) + 2 + 1)


def test_a_saved_scenario_keeps_the_part_of_its_keepout_that_is_off_the_map(tmp_path):
    saved_map(tmp_path, "floor", [[254] * 2], resolution=1)
    saved_map(tmp_path, "mask", [[254, 0, 254, 0]], resolution=1)
    (tmp_path / "s.yaml").write_text(
        "map: floor.yaml\nkeepout: mask.yaml\ntasks: []\n"
        "depots: [{id: base, position: [0.5, 0.5], ability: 1, speed: 1}]"
    )
    save_scenario(load_scenario(tmp_path / "s.yaml"), tmp_path / "saved.yaml")
    travel = load_scenario(tmp_path / "saved.yaml").travel
    assert travel.grid.free.tolist() == [[True, False]]
    assert travel.keepout.free.tolist() == [[True, False, True, False]]


@pytest.mark.parametrize("read", [load_map, load_keepout])
@pytest.mark.parametrize(("yaw", "shift"), [(1.0472, "50.00 m"), (0.001, ""), (6.2832, "")])
def test_a_yaw_that_nav2_would_ignore_is_kept_and_named(tmp_path, caplog, read, yaw, shift):
    grid = read(saved_map(tmp_path, "room", [[254] * 40] * 30, origin=f"[0, 0, {yaw}]"))
    assert grid.origin == (0, 0, yaw)
    assert bool(caplog.text) == bool(shift)
    assert not shift or (f"yaw of {yaw} rad" in caplog.text and shift in caplog.text)
