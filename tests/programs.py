"""Random programs, as lists of statements. Their loops end, and most of them run without error."""

import random


def staxromana(rng, depth=0):
    def simple():
        numeral = rng.choice(["I", "II", "III", "V", "VII", "X", "C", "I¬", "MM"])
        return rng.choice(
            [
                numeral,
                f"{numeral}{rng.choice('+*%/=!<>&|')}C%",
                f"?{rng.choice('+-*%/=!<>&|')}{rng.choice(['$.', '', ';..'])}",
                rng.choice(["d", "$", ";", "?", "d#", "¬", ".", "d'", ":", "r", ":r", "rr"]),
                rng.choice(["$", ";", "dd+$.C%", "d¬.", "S", "_V X I", "+", ",", "P", "?~V V V"]),
            ]
        )

    def statement():
        if depth >= 3 or rng.random() < 0.65:
            return simple()
        body = " ".join(staxromana(rng, depth + 1))
        count = rng.choice(["II", "III", "V", "IX"])
        # The counter waits at the bottom, or just under the value that the body works on.
        return rng.choice(
            [
                f"({body})",
                f"d II%(.{body} I¬).",
                f"{count}{{:{body} r:r r I-}}.",
                f"{count}{{${body} $I-}}.",
                f"{count}[$d({body})$I-].",
            ]
        )

    start = ["VII III XII V"] if depth == 0 else []
    return start + [statement() for _ in range(rng.randint(1, 5))]


def milkyway(rng, depth=0):
    def simple():
        number = rng.choice(
            ["1", "2", "3", "7", "0", "251", "R", "W", "9l", "40l", "[-3]=", "7 2/"]
        )
        return rng.choice(
            [
                number,
                f"{number}{rng.choice('+-*nm/bcdef')}",
                f"{number}{rng.choice('+-*n')}",
                f":{rng.choice('+*-b')}",
                rng.choice([":", ";", "^", "!", "a", "j", "k", "u", "v", "w", "A", "+", "*", "n"]),
                rng.choice(["<", ">", "3≤", "2≥", "3≥", "1|", "2Ω=", "•", ";", ":", "1-", "g"]),
                rng.choice(
                    ['"a"', "[1,2]", "3K", "y", "G", "B", "=", "i", "¢", "1#", "2 3h", ":^"]
                ),
            ]
        )

    def block():
        return " ".join(milkyway(rng, depth + 1))

    def statement():
        if depth >= 3 or rng.random() < 0.6:
            return simple()
        count = rng.choice("2359")
        probe = rng.choice(["", "2n", "3e", ";", "<", "^", simple(), "+ ?{_1_0}"])
        return rng.choice(
            [
                lambda: f"?{{{probe}_{block()}_{block()}}}",
                lambda: f"?{{{block()}_{simple()}_}}",
                lambda: f"%{{{count}£{block()}}}",
                lambda: f"%{{{count}£+ {block()}}}",
                lambda: f'%{{[1,2.5,"x",40000000000,3]£{block()}}}',
                lambda: f"{count}K§{{{block()}}}{rng.choice(['', 'G;^'])}",
                lambda: f"{count}&{{~;{block()} ;1-~^}}",
                lambda: "?{7n3b_¡_}",
            ]
        )()

    start = ["I 7 3 12 5"] if depth == 0 else []
    return start + [statement() for _ in range(rng.randint(1, 4))]


def gillian(rng, depth=0):
    def simple():
        return rng.choice(
            [
                rng.choice(["1", "2", "3", "0", "7I"]),
                rng.choice(["+", "*", "A", "@", "X", "p", "2P", "3P", "2P+", "p*", "1+", "M"]),
                rng.choice(["_", "#", "_+", "#*"]) if depth else "p",
                rng.choice(["2R", "2.", '"a"', '"A"$', '2"_+"F', '"1+"E', "A", "A", "0*", "+"]),
            ]
        )

    statements = [simple() for _ in range(rng.randint(1, 5))]
    if depth < 3 and rng.random() < 0.8:
        head = rng.choice(["3{", "5{", "4m", "3R{", "7 3.m", "0{", "#{" if depth else "9{"])
        statements.append(head + " ".join(gillian(rng, depth + 1)) + ("" if depth else "}"))
    return statements


def cartinatext(rng, depth=0):
    def label():
        return f"l{rng.getrandbits(40)}"

    def operand():
        return rng.choice(["push 1", "push 2", "push 0", "push 2.5", "pushVar x", "pushVar y"])

    def simple():
        operator = rng.choice(["add", "sub", "mul", "div", "==", "<", ">", "<=", ">="])
        return rng.choice(
            [
                f"{operand()}\n{operator}",
                f"{operand()}\n{operand()}\n{operator}\nsetVar {rng.choice('xy')}",
                f"dupe\nsetVar {rng.choice('xyz')}",
                rng.choice(["dupe", "swap", "pop", "top", operand(), "getVar x", "arr.append a"]),
                rng.choice(
                    ["push w", "var z", "pushVar z", "display", "read", "getArr a"] + 9 * ["top"]
                ),
            ]
        )

    def statement():
        if depth >= 3 or rng.random() < 0.55:
            return simple()
        head, end, counter = label(), label(), f"n{depth}"
        body = "\n".join(cartinatext(rng, depth + 1))
        jump = rng.choice(["eqJump", "neqJump"])
        test = f"pushVar {rng.choice([counter, 'x', 'y'])}\n{operand()}\n{rng.choice(['<', '=='])}"
        begin = f"push {rng.choice('2357')}\nsetVar {counter}\n"
        count = f"pushVar {counter}\npush 1\nsub\ndupe\nsetVar {counter}\npush 0\n<=\n"
        count = count.replace("<=", "==")
        return rng.choice(
            [
                f"{test}\n{jump} {end}\n{body}\n{end}:",
                f"{test}\n{jump} {head}\n{body}\npush 1\neqJump {end}\n{head}:\n{simple()}\n{end}:",
                f"{begin}{head}:\n{body}\n{count}neqJump {head}",
                f"{begin}{head}:\n{count}eqJump {end}\n{body}\npush 0\nneqJump {head}\n{end}:",
                f"{begin}{head}:\n{count}eqJump {end}\n{test}\n{jump} {head}\n{body}\n"
                f"{test}\n{jump} {end}x\npush 1\neqJump {head}\n{end}x:\n{simple()}\n{end}:",
                f"{begin}{test}\n{jump} {end}\n{head}:\n{body}\n{end}:\n{count}neqJump {head}",
            ]
        )

    names = "".join(f"push 3\nsetVar {name}\n" for name in ["x", "y", "n0", "n1", "n2"])
    start = [names + "arr a\npush 4\npush 9\npush 1"] if depth == 0 else []
    return start + [statement() for _ in range(rng.randint(1, 4))]


def tangled_cartinatext(rng):
    """Jumps from anywhere to anywhere, kept finite by a shared allowance."""
    labels = [f"l{number}" for number in range(5)]
    lines = ["push 40\nsetVar fuel\npush 0"]
    for name in labels:
        lines += [f"{name}:\npush {rng.randint(1, 3)}\nadd"]
        lines += ["pushVar fuel\npush 1\nsub\ndupe\nsetVar fuel\nneqJump out"]
        for _ in range(rng.randint(0, 2)):
            test = f"pushVar fuel\npush {rng.randint(1, 40)}\n{rng.choice('<>')}"
            lines += [f"{test}\neqJump {rng.choice(labels)}\n{rng.choice(['top', 'dupe', ''])}"]
    return "\n".join([*lines, "out:"])


GENERATORS = {f.__name__: f for f in (staxromana, milkyway, gillian, cartinatext)}


def statements(language, seed):
    return GENERATORS[language](random.Random(seed))
