"""The stack's depth over a run, as a small graph. A loop that leaks a value shows as a ramp."""

from collections.abc import Sequence

from esokernel.engine.errors import counted
from esokernel.insight.trace import Trace
from esokernel.views.markup import View, quiet

BARS = "▁▂▃▄▅▆▇█"
MOST_BARS = 48
WIDTH, HEIGHT = 1000, 100  # of the drawing, which is stretched to the room that it has
COLOUR = "#2f7fd8"  # as an attribute, so that it needs no style sheet


def depth_view(trace: Trace) -> View:
    picture = graph_svg(trace, 'width="460" height="40" style="max-width:100%"')
    return View(f"{graph_caption(trace)}: {_bars(trace)}", quiet(graph_caption(trace)) + picture)


def graph_caption(trace: Trace) -> str:
    return f"Stack depth over the run, up to {counted(trace.depths.greatest, 'value')}"


def graph_svg(trace: Trace, attributes: str = "") -> str:
    """Where a column holds many steps, it is pale between their least and greatest depths.

    Where pictures are stripped, as in a notebook that is not trusted, the bars in `desc` remain.
    """
    lows, highs = zip(*trace.depths.columns, strict=True)
    areas = "".join(
        f'<path d="{_outline(trace, depths)}" fill="{COLOUR}" fill-opacity=".35"/>'
        for depths in (highs, lows)
    )
    return (
        f'<svg {attributes} viewBox="0 0 {WIDTH} {HEIGHT}" preserveAspectRatio="none" role="img"'
        f' aria-label="{graph_caption(trace)}"><desc>{_bars(trace)}</desc>'
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="#888" fill-opacity=".1"/>{areas}</svg>'
    )


def _outline(trace: Trace, depths: Sequence[int]) -> str:
    """Each step is centred on its place along the slider."""
    top, path, height = max(trace.depths.greatest, 1), [f"M0 {HEIGHT}"], HEIGHT
    for column, depth in enumerate(depths):
        if (y := round(HEIGHT * (1 - depth / top))) != height:
            x = max(column * trace.depths.width - 0.5, 0) / max(trace.steps, 1)
            path.append(f"H{round(x * WIDTH)}V{y}")
            height = y
    return "".join(path) + f"H{WIDTH}V{HEIGHT}Z"


def _bars(trace: Trace) -> str:
    highs, top = [high for _, high in trace.depths.columns], max(trace.depths.greatest, 1)
    count = min(len(highs), MOST_BARS)
    groups = (highs[i * len(highs) // count : (i + 1) * len(highs) // count] for i in range(count))
    return "".join(BARS[max(group) * (len(BARS) - 1) // top] for group in groups)
