"""What the figures share: colours, and labels that do not overlap."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, SKY, ORANGE, RED, GREY = "#0072B2", "#56B4E9", "#E69F00", "#D55E00", "#666666"
GREEN, PURPLE = "#009E73", "#CC79A7"
PLUM = "#8F2D68"  # the purple, dark enough for thin lines
MOST_LABELS = 30
LONGEST_NAME = 24  # letters
_OFFSETS = [(4, 3), (-4, 3), (4, -10), (-4, -10), (4, 13), (-4, 13), (4, 23), (-4, 23)]  # points


def short_names(names: Iterable[str], most: int) -> dict[str, str]:
    """Return each name without its middle if it is too long, unless two would then read alike."""
    head = most // 3
    tail = most - head - 1
    forms = {name: name if len(name) <= most else f"{name[:head]}…{name[-tail:]}" for name in names}
    uses = Counter(forms.values())
    return {name: form if uses[form] == 1 else name for name, form in forms.items()}


def label_points(axes: Axes, labels: Iterable[tuple[str, Any]]) -> None:
    """Label each point where there is room, the first ones first. The layout must be final."""
    labels = list(labels)
    forms = short_names((text for text, _ in labels), LONGEST_NAME)
    frame = axes.get_window_extent().padded(6)
    taken: list[Bbox] = []
    for text, point in labels:
        for right, up in _OFFSETS:
            leader = (
                {"arrowstyle": "-", "linewidth": 0.4, "color": GREY, "relpos": (right < 0, 0)}
                if up > 3
                else None
            )
            label = axes.annotate(
                forms[text],
                point,
                (right, up),
                textcoords="offset points",
                fontsize=8,
                ha="left" if right > 0 else "right",
                arrowprops=leader,
                in_layout=False,
                path_effects=[withStroke(linewidth=2, foreground="white")],  # legible on a wall
            )
            box = label.get_window_extent()
            if (
                frame.contains(*box.min)
                and frame.contains(*box.max)
                and not box.count_overlaps(taken)
            ):
                taken.append(box)
                break
            label.remove()


def legend_below(axes: Axes) -> None:
    legend = axes.legend(
        frameon=False, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=4
    )
    for line in legend.get_lines():  # those of a large mission are hairlines
        line.set_linewidth(max(line.get_linewidth(), 1.5))
