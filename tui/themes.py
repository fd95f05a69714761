"""The daylight and dark themes, and the styles that text names by its role."""

from functools import cache

import rich.theme
from rich.console import Console
from textual.theme import Theme

DAYLIGHT = Theme(
    name="daylight",
    foreground="#000000",
    background="#ffffff",
    surface="#ffffff",
    panel="#e4e4e4",
    boost="#ffff87",
    primary="#00005f",
    secondary="#444444",
    success="#005f00",
    warning="#875f00",
    accent="#5f00af",
    error="#af0000",
    dark=False,
)
DARK = Theme(
    name="dark",
    foreground="#ffffff",
    background="#000000",
    surface="#000000",
    panel="#262626",
    boost="#00005f",
    primary="#87d7ff",
    secondary="#bcbcbc",
    success="#5fff5f",
    warning="#ffd700",
    accent="#d7afff",
    error="#ff8787",
)
THEMES = {theme.name: theme for theme in (DAYLIGHT, DARK)}


@cache
def console_for(name: str) -> Console:
    """Return a console with a theme's text styles. Most also show without colour."""
    theme = THEMES[name]
    verdicts = {
        "pass": theme.success,
        "watch": theme.warning,
        "incomplete": theme.accent,
        "fail": theme.error,
    }
    roles = {
        "title": f"bold reverse {theme.primary}",
        "heading": f"bold {theme.primary}",
        "faint": f"{theme.secondary}",
        "entry": f"underline on {theme.panel}",
        "current": f"bold underline on {theme.boost}",
        "offer": f"not bold italic {theme.secondary}",
        "band": f"bold {theme.primary} on {theme.panel}",
        "chosen": "bold reverse",
        **{word: f"bold {colour}" for word, colour in verdicts.items()},
        **{f"{word}.zone": f"{colour} on {theme.panel}" for word, colour in verdicts.items()},
        **{f"{word}.banner": f"bold reverse {colour}" for word, colour in verdicts.items()},
    }
    return Console(theme=rich.theme.Theme(roles), markup=False, emoji=False, highlight=False)
