"""What a beginner needs to know of Gillian. Code is marked as in Markdown."""

PRIMER = {
    "Numbers": "Digits, with a space between two numbers: `3 4+`. None is below zero.",
    "Text and lists": '`"abc"` is a string, with no escapes. '
    "`7 3.` makes the list [7 7 7], and `+` and `*` work on each element.",
    "Comments": "There are none.",
    "Starting stack": "Empty. A value that is missing counts as 0. "
    "To delete a small number from the top, write `{}`.",
    "Input": "There is none: a program cannot read. Start it with the values that it needs.",
    "Output": "No instruction prints. What is left on the stack is the output.",
    "At the end": "A whole program prints each value on a line, bottom first, "
    "or the elements of a list that is alone.",
    "If": "There is none, but a loop of 0 rounds skips its body: `0{7}` leaves nothing.",
    "Loops": "`3{body}` runs three times, with `_` as 0, 1 and 2. `3m_p*}` gathers [0 1 4]. "
    "One `}` closes every open loop.",
}
