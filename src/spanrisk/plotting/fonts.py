"""A font with Chinese, Japanese and Korean (CJK) characters, for machines that have no such font installed."""

import base64
import io
import re
from importlib.resources import files
from pathlib import Path

__all__ = ["FONT_FILE", "WIDE_LETTERS", "with_own_letters"]

FONT_FILE = Path(str(files("noto_cjk_sans_otc") / "NotoSansCJK-Regular.ttc"))
SIMPLIFIED_CHINESE = 2  # The index of this font in the collection.
WIDE_LETTERS = re.compile("[\u2e80-\ud7af\uf900-\ufaff\ufe30-\ufe4f\uff00-\uffef\U00020000-\U0003ffff]")


def with_own_letters(page: str) -> str:
    """Embed the CJK characters of an HTML page in the page, as a font named `letters`.

    Without it, a machine that has no CJK font shows them as boxes. A style must list that font first, because Chromium
    skips it when it comes after `system-ui`.

    Args:
        page: The HTML text. The font is added to its first `<style>` element.

    Returns:
        The page with the font, or the unchanged page if it has no CJK characters.
    """
    if not (letters := set(WIDE_LETTERS.findall(page))):
        return page
    from fontTools import subset, ttLib  # fontTools is slow to import.

    subsetter, file = subset.Subsetter(subset.Options(layout_features=[], hinting=False)), io.BytesIO()
    subsetter.populate(text="".join(sorted(letters)))
    with ttLib.TTFont(FONT_FILE, fontNumber=SIMPLIFIED_CHINESE, recalcTimestamp=False, lazy=True) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(file)
    source = f"url(data:font/woff;base64,{base64.b64encode(file.getvalue()).decode()})"
    return page.replace("<style>", f"<style>@font-face {{ font-family: letters; src: {source}; }}", 1)
