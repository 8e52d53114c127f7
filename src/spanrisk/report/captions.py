"""Captions for `snakemake --report`, which needs a reStructuredText file for each result."""

import re

from spanrisk.report.items import Item

__all__ = ["caption_text"]


def _escape_markup(text: str) -> str:
    """Return the text with its markup escaped. Snakemake reads a caption as Jinja, and then as reStructuredText."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))


def caption_text(item: Item, reduced: str = "") -> str:
    """Return an item's caption and notes as reStructuredText. `reduced` is the label of a reduced run."""
    lead = f"**{item.number}.** " if item.number else ""
    notes = [f"- {_escape_markup(note)}" for note in (*item.notes, reduced) if note]
    return "\n\n".join([lead + _escape_markup(item.caption), *notes]) + "\n"
