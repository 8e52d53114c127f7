"""The style of every figure. Importing this module applies it."""

import logging
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from spanrisk.notes import Note, warn
from spanrisk.outputs import atomic
from spanrisk.plotting.fonts import FONT_FILE, WIDE_LETTERS

__all__ = [
    "COLOURS",
    "DOUBLE",
    "GREY",
    "LINES",
    "MARKERS",
    "SINGLE",
    "legible",
    "new_figure",
    "panel_title",
    "plain",
    "published",
    "save_figure",
]

# Okabe and Ito's colour-blind-safe set: blue, vermilion, green, purple, orange, sky blue, black.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DPI = 220
GREY = "#666666"
LINES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
SINGLE, DOUBLE = 3.5, 7.2  # The widths of one and two journal columns, in inches.
# Both fonts are installed with spanrisk, so figures are the same on every machine. An older matplotlib reads only the
# first font of a collection, which has the same characters in their Japanese forms.
font_manager.fontManager.addfont(FONT_FILE)
FONTS = ["DejaVu Sans", "Noto Sans CJK " + ("SC" if "Noto Sans CJK SC" in font_manager.get_font_names() else "JP")]
# The CJK font has no bold weight, so matplotlib's warnings about it are hidden.
logging.getLogger(font_manager.__name__).addFilter(lambda record: FONTS[1] not in record.getMessage())

mpl.rcParams.update(
    {
        "font.family": FONTS,
        "font.size": 8,
        "axes.titlesize": 8.5,
        "axes.titlelocation": "left",
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.prop_cycle": cycler(color=COLOURS),
        "grid.color": "#E3E3E3",
        "grid.linewidth": 0.5,
        "legend.fontsize": 7.5,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.markersize": 4,
        "xtick.labelsize": 7.5,
        "ytick.labelsize": 7.5,
        "xtick.major.width": 0.6,
        "ytick.major.width": 0.6,
        "pdf.fonttype": 42,
    }
)


def new_figure(
    rows: int = 1, columns: int = 1, *, width: float = DOUBLE, height: float = 3.0, **options: Any
) -> tuple[Figure, Any]:
    """Create a figure with a grid of panels.

    Args:
        rows: The number of rows of panels.
        columns: The number of columns of panels.
        width: The width of the figure in inches.
        height: The height of the figure in inches.
        **options: Further arguments of `Figure.subplots`.

    Returns:
        The figure, and its axes as `Figure.subplots` returns them.
    """
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def panel_title(axes: Axes, index: int, title: str) -> None:
    """Set the title of a panel to "(a) title", where `index` 0 gives (a), 1 gives (b), and so on."""
    axes.set_title(f"({ascii_lowercase[index % 26] * (index // 26 + 1)}) {title}")


def published(colour: str = "black", marker: str = "o") -> dict[str, Any]:
    """Return the keyword arguments of `Axes.plot` that draw published values as hollow markers with no line."""
    return {"linestyle": "none", "marker": marker, "markerfacecolor": "none", "markeredgecolor": colour}


def plain(text: str) -> str:
    """Return a user's text with its dollar signs escaped, so that matplotlib does not read it as mathematics."""
    return text.replace("$", r"\$")


def legible(name: str, stand_in: str) -> str:
    """Return a user's name for something in a form that a figure can show.

    Args:
        name: The user's text.
        stand_in: The text to return, with a warning, if the fonts lack any character of `name`.
    """
    fonts = [font_manager.get_font(font_manager.findfont(family)) for family in FONTS]
    if all(any(font.get_char_index(ord(letter)) for font in fonts) for letter in name):
        return plain(name)
    warn(Note("missing_letters", f"the fonts of the figures lack the letters of {name}, so they call it {stand_in}"))
    return stand_in


def save_figure(figure: Figure, path: str | Path, *, label: str = "") -> None:
    """Write a figure as a PNG and a PDF file. Neither file records the date.

    Args:
        figure: The figure to write.
        path: The path of the files. Its suffix is replaced by .png and .pdf.
        label: A note to print below the figure, for example that the run is a reduced one.
    """
    # The layout is found once for both files, because it takes longer than the drawing. Fixing it also keeps a legend
    # below the axes from moving onto the label.
    engine, dpi = figure.get_layout_engine(), figure.dpi
    figure.set_dpi(DPI)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    if label:
        for legend in figure.legends:
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
        figure.text(1, 0, plain(label), ha="right", va="top", fontsize=6.5, color=GREY)
    # The second font has PostScript outlines, which a PDF cannot embed as TrueType.
    wide = any(WIDE_LETTERS.search(text.get_text()) for text in figure.findobj(Text))
    box = figure.get_tightbbox().padded(0.05)
    for suffix, metadata in ((".png", {"Software": None}), (".pdf", {"CreationDate": None})):
        with atomic(Path(path).with_suffix(suffix)) as partial, mpl.rc_context({"pdf.fonttype": 3 if wide else 42}):
            figure.savefig(partial, dpi=DPI, bbox_inches=box, metadata=metadata)
    figure.set_dpi(dpi)
    figure.set_layout_engine(engine or "none")
