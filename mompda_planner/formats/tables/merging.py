"""Near spots as one task."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay

from ...model.checks import MAX_ROBOTS
from ...model.task import Task


def merged(tasks: Sequence[Task], standing: Sequence[Task | None], distance: float) -> list[Task]:
    """Return one task for each chain of tasks, made of what stands of them.

    An earlier sighting adds nothing, but still shows that its neighbours are one fire.
    """
    chained = ([standing[number] for number in chain] for chain in chains(tasks, distance))
    groups = ([task for task in chain if task] for chain in chained)
    return [_as_one(group) if len(group) > 1 else group[0] for group in groups if group]


def chains(tasks: Sequence[Task], distance: float) -> list[list[int]]:
    """Return the tasks' numbers, in groups of which each is within a distance of the next."""
    if len(tasks) < 2:
        return [[0]] * len(tasks)
    points, index = np.unique([task.position[:2] for task in tasks], axis=0, return_inverse=True)
    if distance == 0:
        pairs = np.empty((0, 2), dtype=int)
    elif len(points) < 5:
        pairs = np.array(list(combinations(range(len(points)), 2)), dtype=int).reshape(-1, 2)
    else:  # its edges join each such chain, and there are only three a point
        centred = points - points.mean(axis=0)
        triangles = Delaunay(centred / np.abs(centred).max(), qhull_options="QJ").simplices
        pairs = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    near = pairs[np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T) <= distance]
    links = coo_matrix((np.ones(len(near)), tuple(near.T)), shape=(len(points),) * 2)
    labels = connected_components(links, directed=False)[1][index.ravel()]
    groups: dict[int, list[int]] = {}
    for number, label in enumerate(labels.tolist()):
        groups.setdefault(label, []).append(number)
    return list(groups.values())


def _as_one(tasks: Sequence[Task]) -> Task:
    demands = [task.demand for task in tasks]
    shares = demands if any(demands) else None
    # The work adds up, and so does the room for robots, or the whole might outgrow its crew.
    crews = [task.max_crew for task in tasks if task.max_crew]
    return Task(
        tasks[0].id,
        np.average([t.position for t in tasks], axis=0, weights=shares).tolist(),
        sum(demands),
        sum(task.growth_rate for task in tasks),
        deadline=min((task.deadline for task in tasks if task.deadline), default=None),
        needs=[skill for task in tasks for skill in task.needs],
        max_crew=min(sum(crews), MAX_ROBOTS) if len(crews) == len(tasks) else None,
        # The whole then does damage as fast as its parts did.
        weight=float(np.average([t.weight for t in tasks], weights=shares)),
    )
