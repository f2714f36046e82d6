"""The stack at the cursor, as one line."""

from esokernel.engine.source import place_in, printable
from esokernel.insight.preview.cursor import Preview

ROOM = 30


def cursor_line(preview: Preview, source: str) -> str:
    remark = preview.remark
    if preview.kind == "gave up":
        remark = f"gave up{_place(preview, source)}: {remark}"
    if preview.stacks and remark:
        remark = f"then {remark}"
    end = preview.at_the_end and f"at the end: {preview.at_the_end}"
    return printable("   ".join(filter(None, [*preview.stacks, remark, end])))


def _place(preview: Preview, source: str) -> str:
    if not (preview.span and (text := preview.span.of(source).strip())):
        return ""
    return f" at {text[:ROOM]} ({place_in(source, preview.span.start)})"
