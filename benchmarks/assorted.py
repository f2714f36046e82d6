"""More programs in the manner of everyday.py. Between the two, nearly every instruction runs.

WORKLOADS gives, by name: the language, the program, and a function that returns what it prints.
INPUTS gives what some of them read.
"""

import math
from io import StringIO
from itertools import pairwise, permutations

from everyday import roman

WORKLOADS, INPUTS = {}, {}
NUMBERS = "".join([f"{n}\n" for n in range(100_000)])
PROSE = "".join([f"line {n} of a text\n" for n in range(30_000)])


def workload(language, code, input=""):
    def add(function):
        WORKLOADS[function.__name__] = language, code, function
        INPUTS[function.__name__] = input
        return function

    return add


@workload("milkyway", '%{200000£:*"n = ";+!^}')
def milky_labels():
    out = []
    for n in range(200_000):
        out.append(f"n = {n * n}\n")
    return "".join(out)


@workload("milkyway", "%{100000£7/!^}")
def milky_sevenths():
    out = []
    for n in range(100_000):
        out.append(f"{n / 7}\n")
    return "".join(out)


@workload("milkyway", '%{200000£20n"*";*!^}')
def milky_bars():
    out = []
    for n in range(200_000):
        out.append("*" * (n % 20) + "\n")
    return "".join(out)


@workload("milkyway", '""%{200000£+}P!')
def milky_long_string():
    text = ""
    for n in range(200_000):
        text += str(n)
    return f"{len(text.encode())}\n"


@workload("milkyway", '0%{"the quick fox "30000*£?{"aeiou";/_^1+_^}}!')
def milky_vowels():
    count = 0
    for letter in "the quick fox " * 30_000:
        if "aeiou".count(letter):
            count += 1
    return f"{count}\n"


@workload("milkyway", "0%{50000£BC§{A}G;^+}!")
def milky_digit_sums():
    total = 0
    for n in range(50_000):
        total += sum([int(digit) for digit in list(str(n))])
    return f"{total}\n"


@workload("milkyway", "0%{100000£B%{£A3≤+;}^}!")
def milky_digit_loop():
    total = 0
    for n in range(100_000):
        for digit in str(n):
            total += int(digit)
    return f"{total}\n"


@workload("milkyway", "0%{100000£BQHA+}!")
def milky_sorted_digits():
    total = 0
    for n in range(100_000):
        total += int("".join(sorted(str(n)))[::-1])
    return f"{total}\n"


@workload("milkyway", '0%{100000£" and two more"+"o"-" "\\y+}!')
def milky_words():
    total = 0
    for n in range(100_000):
        total += len((str(n) + " and two more").replace("o", "").split(" "))
    return f"{total}\n"


@workload("milkyway", "0%{200000£:7n2ΩQ=-+}!")
def milky_pairs():
    total = 0
    for n in range(200_000):
        low, high = sorted([n, n % 7])
        total += low - high
    return f"{total}\n"


@workload("milkyway", "%{50000£::*2ß!^}")
def milky_tuples():
    out = []
    for n in range(50_000):
        out.append(f"{(n, n * n)}\n")
    return "".join(out)


@workload("milkyway", "0%{100000£10nLHG+}!")
def milky_short_ranges():
    total = 0
    for n in range(100_000):
        total += sum(list(range(n % 10 + 1))[::-1])
    return f"{total}\n"


@workload("milkyway", "%{100000£:1+2Ω!^}")
def milky_printed_pairs():
    out = []
    for n in range(100_000):
        out.append(f"{[n, n + 1]}\n")
    return "".join(out)


@workload("milkyway", '0%{50000£B" 12 7"+" "\\§{A}G;^+}!')
def milky_fields():
    total = 0
    for n in range(50_000):
        total += sum([int(field) for field in (str(n) + " 12 7").split(" ")])
    return f"{total}\n"


@workload("milkyway", "0%{50000£10nK§{:*}G;^+}!")
def milky_short_maps():
    total = 0
    for n in range(50_000):
        total += sum([x * x for x in list(range(n % 10))])
    return f"{total}\n"


@workload("milkyway", "0%{50000£9nK§{?{2n__^}}y;^+}!")
def milky_filters():
    total = 0
    for n in range(50_000):
        total += len([x for x in list(range(n % 9)) if x % 2])
    return f"{total}\n"


@workload("milkyway", '%{50000£B" a bc"+" "\\HG!^}')
def milky_reversed_words():
    out = []
    for n in range(50_000):
        out.append("".join((str(n) + " a bc").split(" ")[::-1]) + "\n")
    return "".join(out)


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


@workload("milkyway", "0%{200000£9n[2,3,5,7];/+}!")
def milky_membership():
    total, primes = 0, [2, 3, 5, 7]
    for n in range(200_000):
        total += n % 9 in primes
    return f"{total}\n"


@workload("milkyway", "[]%{4000£C+}y!")
def milky_growing_list():
    items = []
    for n in range(4000):
        items = [*items, n]
    return f"{len(items)}\n"


@workload("milkyway", "200000K§{7919*1000n}QF!")
def milky_long_list():
    items = sorted([n * 7919 % 1000 for n in list(range(200_000))])
    return f"{[a + b for a, b in pairwise(items)]}\n"


@workload("milkyway", "200000K§{B}G[1]-y!")
def milky_joined():
    text = "".join([str(n) for n in list(range(200_000))])
    return f"{len([letter for letter in text if letter not in [1]])}\n"


@workload("milkyway", "8KN§{=-+*+++-}G!")
def milky_permutations():
    orders = list(permutations(range(8)))
    total = sum([a - (b + (c + (d + e * (f + (g - h))))) for a, b, c, d, e, f, g, h in orders])
    return f"{total}\n"


@workload("milkyway", "0%{100000£2+i+}!")
def milky_primes():
    count = 0
    for n in range(2, 100_002):
        for divisor in range(2, math.isqrt(n) + 1):
            if not n % divisor:
                break
        else:
            count += 1
    return f"{count}\n"


@workload("milkyway", "0%{200000£2;h7n+}%{200000£1/0;gw;^+}!")
def milky_powers():
    total = 0
    for n in range(200_000):
        total += n**2 % 7
    for n in range(200_000):
        total += math.ceil((n / 1) ** 0.5)
    return f"{total}\n"


@workload("milkyway", "0%{100000£:p:r;s+;:t;qk+-5xu+}!")
def milky_angles():
    total = 0
    for n in range(100_000):
        x = math.cos(n)
        y = math.asin(x) + math.acos(x) - (math.atan(n) + -abs(math.tan(n)))
        total += round(int(5 * round(y / 5)))
    return f"{total}\n"


@workload("milkyway", "0 1%{30000£^:3≥+}By!")
def milky_fibonacci():
    a, b = 0, 1
    for _ in range(30_000):
        a, b = b, a + b
    return f"{int(math.log10(b)) + 1}\n"


@workload("staxromana", "C{MMM{dXXVI%LXV+'I-}.X'I-}.")
def roman_letters():
    out, rounds = [], 100
    while rounds:
        n = 3000
        while n:
            out.append(chr(n % 26 + 65))
            n -= 1
        out.append("\n")
        rounds -= 1
    return "".join(out) + "\n"


@workload("staxromana", "C{MMM{dIII%¬$dV%¬$;&(?.#).I-}.I-}.")
def roman_fifteens():
    out, rounds = [], 100
    while rounds:
        n = 3000
        while n:
            if not n % 3 and not n % 5:
                out.append(roman(n) + "\n")
            n -= 1
        rounds -= 1
    return "".join(out) + "\n"


@workload("staxromana", "MMM{XXVI{dLXIV+'I-}.I-}.")
def roman_alphabets():
    out, rounds = [], 3000
    while rounds:
        n = 26
        while n:
            out.append(chr(n + 64))
            n -= 1
        rounds -= 1
    return "".join(out) + "\n"


@workload("staxromana", "C{MMM{,I+'I-}.I-}.", PROSE)
def roman_read_characters():
    out, rounds, text = [], 100, StringIO(PROSE)
    while rounds:
        n = 3000
        while n:
            out.append(chr(ord(text.read(1)) + 1))
            n -= 1
        rounds -= 1
    return "".join(out) + "\n"


@workload("staxromana", "X{MMM{I I-@{.}.I-}.I-}.", PROSE)
def roman_read_lines():
    for line in PROSE.splitlines():
        stack = [0, *map(ord, line)]
        while stack[-1]:
            stack.pop()
    return "\n"


def counted_down(count, body):
    step = "pushVar n\npush 1\nsub\ndupe\nsetVar n\npush 0\n>\neqJump again"
    return f"arr a\npush {count}\npush 0\nadd\nsetVar n\nagain:\n{body}\n{step}\n"


@workload("cartinatext", counted_down(150_000, 'print "Next:"\ngetVar n'))
def cartina_printing():
    out, n = [], 150_000.0
    while True:
        out.append("Next:\n")
        out.append(f"{n}\n")
        n -= 1
        if not n > 0:
            return "".join(out)


@workload("cartinatext", counted_down(150_000, "pushVar n\narr.append a") + "getArr a")
def cartina_array():
    items, n = [], 150_000.0
    while True:
        items.append(n)
        n -= 1
        if not n > 0:
            return "".join([f"{item} " for item in items]) + "\n"


@workload("cartinatext", counted_down(100_000, "string s ab\narr.append s c\ngetStr s"))
def cartina_strings():
    out, n = [], 100_000.0
    while True:
        parts = ["ab"]
        parts.append("c")
        out.append("".join(parts) + "\n")
        n -= 1
        if not n > 0:
            return "".join(out)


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


@workload("gillian", '3000m"ab"_*}')
def gillian_triangle():
    return "".join([text + "\n" for text in ["ab" * n for n in range(3000)]])


@workload("gillian", "30000m3R@A}")
def gillian_short_ranges():
    rows = [[x + 1.0 for x in [x * 2.0 for x in range(4)]] for _ in range(30_000)]
    return "".join(["[" + " ".join([str(int(x)) for x in row]) + "]\n" for row in rows])


@workload("gillian", '100000m"ab"#0*3+*}')
def gillian_strings():
    return "".join([text + "\n" for text in ["ab" * int(n * 0.0 + 3) for n in range(100_000)]])


@workload("gillian", "1 10. 50000{A1*}")
def gillian_short_lists():
    items = [1.0] * 10
    for _ in range(50_000):
        items = [x + 1.0 for x in items]
        items = [x * 1.0 for x in items]
    return "".join([f"{int(x)}\n" for x in items])


@workload("gillian", "20000m10m_p*")
def gillian_table():
    rows = [[x * x for x in map(float, range(10))] for _ in range(20_000)]
    return "".join(["[" + " ".join([str(int(x)) for x in row]) + "]\n" for row in rows])


@workload("gillian", "0 100000{#3.{_+")
def gillian_copies():
    total = 0.0
    for n in range(100_000):
        for x in [float(n)] * 3:
            total += x
    return f"{int(total)}\n"


@workload("gillian", "0 100000{4R{_+")
def gillian_ranges():
    total = 0.0
    for _ in range(100_000):
        for x in range(5):
            total += x
    return f"{int(total)}\n"


@workload("gillian", "0 1 200000{2P*0*#+}")
def gillian_deep_stack():
    stack = [0.0, 1.0]
    for n in range(200_000):
        stack.append(stack[-2] * stack[-1] * 0.0 + n)
    return "".join([f"{int(x)}\n" for x in stack])


@workload("gillian", '1000000{"1I2+"E+}')
def gillian_executed():
    total = 0.0
    for _ in range(1_000_000):
        total += 1.0 + 2.0
    return f"{int(total)}\n"
