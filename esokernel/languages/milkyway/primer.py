"""What a beginner needs to know of Milky Way. Code is marked as in Markdown."""

PRIMER = {
    "Numbers": "Digits, with a space between two numbers: `3 4+`. "
    "For -5 write `5k`, and for 3.5 write `7 2/`. Zero is false.",
    "Text and lists": 'As in Python: `"a\\nb"`, `[1, -2.5, "c"]` and `(1, 2)`.',
    "Comments": "From a backtick to the end of the line: `` ` like this ``",
    "Starting stack": 'Two values, `""` and `0`, with the 0 on top. `I` (clear) removes them.',
    "Input": "`¢` reads a line, and `'` pushes all of the input. "
    "Lines are integers if every one is, and strings otherwise.",
    "Output": "`!` (print) prints the top value on a line, and leaves it on the stack.",
    "At the end": "A whole program that has neither printed nor halted prints the bottom of its "
    'stack, which is often that `""`.',
    "If": "`?{probe_then_else}` tries the probe on a copy of the stack, and chooses by its top: "
    '`5?{3e_"big"_"small"}`',
    "Loops": "`%{3£!}` prints 0, 1 and 2. `&{~body}` repeats while the top is true. "
    "`§{body}` maps over a list.",
}
