"""A study's results as tables and plots."""

from collections.abc import Mapping
from pathlib import Path

from ..formats.text.files import write_text
from . import tables
from .comparison import compare
from .design import Study
from .indicators import Indicators
from .plots import plot_convergence, plot_fronts
from .results import Result

_INDICATORS = {
    "igd": ("IGD (lower is better)", Indicators.igd, False),
    "hypervolume": ("Hypervolume (higher is better)", Indicators.hypervolume, True),
    "log_gap": ("Gap in log makespan (lower is better)", Indicators.log_gap, False),
}


def summarise(study: Study, found: Mapping[str, Result], folder: Path) -> str:
    """Write the tables and plots for the results by trial key, and return the Markdown."""
    results: dict[str, dict[str, list[Result]]] = {
        instance: {name: [] for name in study.algorithms} for instance in study.instances
    }
    for trial in study.trials():
        if trial.key in found:
            results[trial.instance][trial.algorithm].append(found[trial.key])
    pools = {
        instance: [run.front for runs in row.values() for run in runs]
        for instance, row in results.items()
    }
    yardsticks = {
        instance: Indicators(study.instances[instance], pool)
        for instance, pool in pools.items()
        if pool
    }

    limits = [f"{study.evaluations:,} evaluations"] if study.evaluations else []
    limits += [f"{study.time_limit:g} s"] if study.time_limit else []
    parts = [
        f"# {tables.markdown_text(study.name)}\n",
        f"Mean (standard deviation) over {len(study.seeds)} seeds, at {' or '.join(limits)} a run. "
        "+, ≈ and − mean better than, no different from and worse than "
        f"{tables.markdown_text(study.reference)}, "
        "by Wilcoxon's rank-sum test at 5% with Bonferroni's correction.\n",
    ]
    for stem, (title, measure, higher_is_better) in _INDICATORS.items():
        samples = {
            instance: {
                name: [measure(yardsticks[instance], run.front) for run in runs]
                for name, runs in row.items()
            }
            for instance, row in results.items()
        }
        comparison = compare(
            title, samples, study.algorithms, study.reference, higher_is_better=higher_is_better
        )
        parts.append(tables.markdown(comparison))
        write_text(folder / f"{stem}.csv", tables.as_csv(comparison), "utf-8-sig")
        write_text(folder / f"{stem}.tex", tables.latex(comparison))
    write_text(folder / "tables.md", text := "\n".join(parts))
    plot_fronts(results, yardsticks, folder / "fronts.png")
    plot_convergence(
        results, yardsticks, folder / "convergence.png", by_time=study.evaluations is None
    )
    return text
