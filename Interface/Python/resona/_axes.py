"""What all plots share: their axes, and the words on them."""

from __future__ import annotations

from typing import Any

from ._display import optional


def axes_or_new(ax: Any) -> Any:
    """Pyplot is left alone if there are axes."""
    return optional("matplotlib.pyplot", "plot()").subplots(layout="constrained")[1] if ax is None else ax


def label(name: str, unit: str = "") -> str:
    """A model's words are never read as TeX."""
    return (("ω" if name == "omega" else name) + (f" ({unit})" if unit else "")).replace("$", r"\$")


def add_legend(ax: Any) -> None:
    """With each label once, although several results may be drawn on the same axes."""
    entries = {name: handle for handle, name in zip(*ax.get_legend_handles_labels())}
    if len(entries) > 1:
        ax.legend(list(entries.values()), list(entries), fontsize="small")
