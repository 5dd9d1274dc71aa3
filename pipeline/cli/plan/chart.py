"""Draw the method study's chart in greyscale."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from pipeline.cli.plan.answer import amount, percent
from pipeline.stats.lab.simulation import WEIBAYES
from pipeline.stats.lab.study import LEVEL, PERCENTS, Study

_GREYS = dict(zip(PERCENTS, ("0", "0.35", "0.62", "0.86"), strict=True))


def draw(study: Study, path: Path) -> None:
    figure, plan = Figure(figsize=(11, 5), layout="constrained"), study.plan
    panels = figure.subplots(1, 4, sharey=True)
    methods = list(study.methods.values())
    _nested_bars(panels[0], "Shape", [m.shape.within if m.shape else None for m in methods])
    _nested_bars(panels[1], "Scale", [m.scale.within for m in methods])
    _nested_bars(panels[2], "Both", [m.pair_within if m.shape else None for m in methods])
    _coverage(panels[3], study)
    labels = [
        f"{name}\n(given shape {amount(plan.weibayes_shape)})" if name == WEIBAYES else name
        for name in study.methods
    ]
    panels[0].set_yticks(range(len(methods)), labels)
    panels[0].set_ylim(len(methods) - 0.4, -0.6)
    for label, name in zip(panels[0].get_yticklabels(), study.methods, strict=True):
        label.set_fontweight("bold" if name == study.recommended else "normal")
    for panel in panels:
        panel.set_xlim(0, 1.03)
        panel.xaxis.set_major_formatter(PercentFormatter(1))
        panel.spines[["top", "right"]].set_visible(False)
        panel.set_xlabel("Share of tests")
    handles = [*panels[1].get_legend_handles_labels()[0][::-1], *panels[3].get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False, fontsize=9)
    figure.suptitle(
        f"{study.runs:,} tests simulated: {plan.units:,} units, duration {amount(plan.duration)}, "
        f"inspections {plan.inspections}, shape {amount(plan.shape)}, scale {amount(plan.scale)}\n"
        f"Recommended: {study.recommended or 'none'}"
    )
    figure.savefig(path, dpi=130)


def _nested_bars(panel: Axes, title: str, shares: list[dict[int, float] | None]) -> None:
    for near in reversed(PERCENTS):
        widths = [own[near] if own else 0 for own in shares]
        label = f"within {near}%"
        panel.barh(range(len(shares)), widths, 0.65, color=_GREYS[near], edgecolor="0", lw=0.4, label=label)
    for row in (row for row, own in enumerate(shares) if own is None):
        panel.text(0.03, row, "shape assumed", va="center", style="italic", fontsize=9)
    panel.set_title(f"{title} near the truth", fontsize=10)


def _coverage(panel: Axes, study: Study) -> None:
    for name, marker, face, shift in (("shape", "o", "0", -0.14), ("scale", "s", "1", 0.14)):
        owns = (getattr(method, name) for method in study.methods.values())
        points = {
            row + shift: own.coverage for row, own in enumerate(owns) if own and own.coverage is not None
        }
        panel.plot(list(points.values()), list(points), marker, color="0", mfc=face, ms=5, label=name)
    panel.axvline(LEVEL, color="0.4", linestyle="--", linewidth=0.8)
    panel.set_title(f"{percent(LEVEL)} limits hold the truth", fontsize=10)
