"""Loops that do little but read and print characters or lines."""

from suite import NUMBERS, PROSE, Suite, counted_down

workload = WORKLOADS = Suite()


@workload("milkyway", "0%{100000£^¢+}!", NUMBERS)
def milky_read_numbers():
    total = 0
    for line in NUMBERS.splitlines():
        total += int(line)
    return f"{total}\n"


@workload("milkyway", "%{30000£^¢H!^}", PROSE)
def milky_read_lines():
    out = []
    for line in PROSE.splitlines():
        out.append(line[::-1] + "\n")
    return "".join(out)


@workload("milkyway", """0'"e"/!""", PROSE)
def milky_read_all():
    text = "\n".join(PROSE.splitlines())
    return f"{text.count('e')}\n"


@workload("staxromana", "C{MMM{,I+'I-}.I-}.", PROSE)
def roman_read_characters():
    out = []
    for character in PROSE[:300_000]:
        out.append(chr(ord(character) + 1))
    return "".join(out) + "\n"


@workload("staxromana", "X{MMM{I I-@{.}.I-}.I-}.", PROSE)
def roman_read_lines():
    for line in PROSE.splitlines():
        stack = [0, *map(ord, line)]
        while stack[-1]:
            stack.pop()
    return "\n"


@workload("cartinatext", "push 0\n" + counted_down(100_000, "read\nadd") + "top", NUMBERS)
def cartina_read_numbers():
    total = 0.0
    for line in NUMBERS.splitlines():
        total += float(line)
    return f"{total}\n"


@workload("cartinatext", counted_down(30_000, "read\ntop\npop"), PROSE)
def cartina_read_lines():
    out = []
    for line in PROSE.splitlines():
        out.append(line + "\n")
    return "".join(out)


@workload("staxromana", "C{MMM{,'I-}.I-}.", PROSE)
def roman_cat():
    out = []
    for character in PROSE[:300_000]:
        out.append(character)
    return "".join(out) + "\n"


@workload("staxromana", ",{',}.", PROSE + "\0")
def roman_until_nulla():
    out = []
    for character in PROSE:
        out.append(character)
    return "".join(out) + "\n"


@workload("staxromana", ",dXLVI!{.',dXLVI!}..", PROSE + ".")
def roman_until_a_stop():
    out = []
    for character in PROSE + ".":
        if character == ".":
            break
        out.append(character)
    return "".join(out) + "\n"


@workload("staxromana", "X{MMM{I I-@{'}.X'I-}.I-}.", PROSE)
def roman_reversed_lines():
    out = []
    for line in PROSE.splitlines():
        for character in reversed(line):
            out.append(character)
        out.append("\n")
    return "".join(out) + "\n"


@workload("milkyway", "%{30000£^¢!^}", PROSE)
def milky_cat():
    out = []
    for line in PROSE.splitlines():
        out.append(line + "\n")
    return "".join(out)


@workload("milkyway", "'%{£!^}", PROSE)
def milky_spelling():
    out = []
    for character in PROSE[:-1]:
        out.append(character + "\n")
    return "".join(out)


@workload("milkyway", "%{100000£^¢2*!^}", NUMBERS)
def milky_doubled():
    out = []
    for line in NUMBERS.splitlines():
        out.append(f"{int(line) * 2}\n")
    return "".join(out)


@workload("cartinatext", counted_down(100_000, "read\ntop\npop"), NUMBERS)
def cartina_echo_numbers():
    out = []
    for line in NUMBERS.splitlines():
        out.append(line + "\n")
    return "".join(out)
