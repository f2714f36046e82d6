"""What a beginner needs to know of StaxRomana. Code is marked as in Markdown."""

PRIMER = {
    "Numbers": "Roman numerals in capitals, up to 3999, with a space between two: `X V`. "
    "Zero is shown as nulla, and written `I¬`.",
    "Text": "There are no strings. A character is the number of its code point: `LXV'` prints A.",
    "Comments": "Between two backticks: `` `like this` ``",
    "Starting stack": "Empty.",
    "Input": "`,` (read character) and `@` (read line) push the code point of each character.",
    "Output": "`#` (print) pops a value and prints its numeral. `'` prints it as a character.",
    "At the end": "A whole program prints a new line, and then any values that are left: "
    "`Final Memory: [X,V]`",
    "If": "`(body)` runs once if the top is not zero, and leaves the top there. There is no else.",
    "Loops": "`{body}` repeats while the top is not zero: `III{d#I-}` counts down. "
    "`[body]` runs at least once.",
}
