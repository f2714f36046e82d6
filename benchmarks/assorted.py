"""More programs in the manner of everyday.py. Over all the sets, nearly every instruction runs."""

import math
from itertools import pairwise, permutations

from everyday import roman
from suite import Suite, counted_down

workload = WORKLOADS = Suite()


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


@workload("gillian", '3000m"ab"_*}')
def gillian_triangle():
    return "".join([text + "\n" for text in ["ab" * n for n in range(3000)]])


@workload("gillian", '100000m"ab"#0*3+*}')
def gillian_strings():
    return "".join([text + "\n" for text in ["ab" * int(n * 0.0 + 3) for n in range(100_000)]])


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
