"""The bars' colours, shared by the window and the exported Gantt sheet."""

# Okabe and Ito's colours for colour-blind readers, then a few more that stay apart from them.
# Bars carry labels too, as colours repeat.
COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00",
    "#F0E442", "#882255", "#999933", "#6A5ACD", "#44AA99", "#999999",
)  # fmt: skip


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def ink_on(background: str) -> str:
    """Black or white, whichever reads better."""
    red, green, blue = ((int(background[k : k + 2], 16) / 255) ** 2.2 for k in (1, 3, 5))
    return "#111111" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.19 else "#FFFFFF"
