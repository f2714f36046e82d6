"""What a beginner needs to know of CartinaText. Code is marked as in Markdown."""

PRIMER = {
    "Numbers": "One command a line. `push 5` pushes text, which arithmetic reads as a number: "
    "0, -2 and 1.5 work too.",
    "Text": '`push two words` pushes the rest of the line. Quotes keep spaces: `push " a "`',
    "Comments": "A line that starts with a tilde: `~ like this`",
    "Starting stack": "Empty, with no variables or arrays.",
    "Input": "`read` pushes a line, as text.",
    "Output": "`top` prints the top value, and leaves it there. `print Hi` prints Hi.",
    "At the end": "A whole program prints nothing more.",
    "If": "Compare with `==` or `<`. Then `eqJump done` goes to the line `done:` on 1, "
    "and `neqJump done` on zero.",
    "Loops": "Jump back: put `again:` above the body, and below it a test and `eqJump again`.",
}
