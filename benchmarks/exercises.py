"""Classic exercises, as a learner would write them."""

from itertools import pairwise

from everyday import roman
from suite import NUMBERS, PROSE, Suite, cartina, counted_down

workload = WORKLOADS = Suite()


@workload("milkyway", "%{30000£:BC§{A3;h}G;^;:3≤b?{_^!_^}^}")
def milky_armstrong():
    out = []
    for n in range(30_000):
        if sum([int(digit) ** 3 for digit in str(n)]) == n:
            out.append(f"{n}\n")
    return "".join(out)


@workload("milkyway", "0%{8000£1+:4e&{~^0;&{~10m:*3≤+;}^:4e}^1b+}!")
def milky_happy():
    count = 0
    for n in range(1, 8001):
        while n > 4:
            total = 0
            while n:
                n, digit = divmod(n, 10)
                total += digit * digit
            n = total
        count += n == 1
    return f"{count}\n"


@workload("milkyway", '%{15000£1+"";&{~2mB3≤+;}^!^}')
def milky_binary():
    out = []
    for n in range(1, 15_001):
        digits = ""
        while n:
            n, bit = divmod(n, 2)
            digits = str(bit) + digits
        out.append(digits + "\n")
    return "".join(out)


@workload("milkyway", "%{1500£^[1]%{14£^[0];+[0]+F}!^}")
def milky_pascal():
    out = []
    for _ in range(1500):
        row = [1]
        for _ in range(14):
            row = [a + b for a, b in pairwise([0, *row, 0])]
        out.append(f"{row}\n")
    return "".join(out)


@workload("milkyway", "%{900£2+0%{;1-£1+?{3≤;n_^_+}}?{b_^!_^}^}")
def milky_perfect():
    out = []
    for n in range(2, 902):
        total = 0
        for divisor in range(1, n):
            if not n % divisor:
                total += divisor
        if total == n:
            out.append(f"{n}\n")
    return "".join(out)


@workload("milkyway", '0%{30000£^¢" "\\;%{;£y?{e_^_;^}};^}!', PROSE)
def milky_longest_word():
    longest = 0
    for line in PROSE.splitlines():
        for word in line.split(" "):
            if len(word) >= longest:
                longest = len(word)
    return f"{longest}\n"


@workload("milkyway", '60000&{~:" bottle"+;?{1b_;_;"s"+}" of beer on the wall"+!^1-}')
def milky_bottles():
    out, n = [], 60_000
    while n:
        out.append(f"{n} bottle{'' if n == 1 else 's'} of beer on the wall\n")
        n -= 1
    return "".join(out)


@workload("milkyway", "0%{200000£:2n2*1;-4*;2*1+/+}!")
def milky_leibniz():
    total = 0
    for n in range(200_000):
        total += (1 - n % 2 * 2) * 4 / (n * 2 + 1)
    return f"{total}\n"


@workload("staxromana", "MD{I+I I[.I+?%].?=(.$d#$I¬)..II-}.")
def roman_primes():
    out, n = [], 1500
    while n:
        n += 1
        divisor = 2
        while n % divisor:
            divisor += 1
        if divisor == n:
            out.append(roman(n) + "\n")
        n -= 2
    return "".join(out) + "\n"


@workload("staxromana", "C{MMM{,dXCVI<(.XXXII-I¬).'I-}.I-}.", PROSE)
def roman_capitals():
    out = []
    for character in PROSE[:300_000]:
        code = ord(character)
        if code > 96:
            code -= 32
        out.append(chr(code))
    return "".join(out) + "\n"


@workload("staxromana", "XX{MMM{dI¬${dX%$X/;+$}.#I-}.I-}.")
def roman_digit_sums():
    out = []
    for _ in range(20):
        for n in range(3000, 0, -1):
            total = 0
            while n:
                total += n % 10
                n //= 10
            out.append(roman(total) + "\n")
    return "".join(out) + "\n"


@workload("staxromana", "C{LXXX{d{XLII'I-}.X'I-}.I-}.")
def roman_triangles():
    out = []
    for _ in range(100):
        for width in range(80, 0, -1):
            for _ in range(width):
                out.append("*")
            out.append("\n")
    return "".join(out) + "\n"


NEWTON = """pushVar n; setVar x; better:; pushVar n; pushVar x; div; pushVar x; add; push 2; div;
    dupe; pushVar x; swap; sub; swap; setVar x; push 0.000001; >; eqJump better; getVar x"""


@workload("cartinatext", counted_down(15_000, cartina(NEWTON)))
def cartina_square_roots():
    out, n = [], 15_000.0
    while n > 0:
        x = n
        while True:
            better = (n / x + x) / 2
            change, x = x - better, better
            if not change > 0.000001:
                break
        out.append(f"{x}\n")
        n -= 1
    return "".join(out)


EUCLID = """pushVar n; setVar a; push 360; setVar b; test:; pushVar a; pushVar b; ==; eqJump done;
    pushVar a; pushVar b; >; eqJump first; pushVar b; pushVar a; sub; setVar b; push 1; eqJump test;
    first:; pushVar a; pushVar b; sub; setVar a; push 1; eqJump test; done:; pushVar a; add"""


@workload("cartinatext", "push 0\n" + counted_down(6000, cartina(EUCLID)) + "top")
def cartina_gcd():
    total, n = 0.0, 6000.0
    while n > 0:
        a, b = n, 360.0
        while a != b:
            if a > b:
                a -= b
            else:
                b -= a
        total += a
        n -= 1
    return f"{total}\n"


LARGEST = "read; dupe; pushVar most; >; neqJump no; dupe; setVar most; no:; add"


@workload(
    "cartinatext",
    cartina("push 0; push -1; setVar most")
    + counted_down(100_000, cartina(LARGEST))
    + cartina("push 100000; div; top; getVar most"),
    NUMBERS,
)
def cartina_mean_and_largest():
    total, most = 0.0, -1.0
    for line in NUMBERS.splitlines():
        number = float(line)
        if number > most:
            most = number
        total += number
    return f"{total / 100_000}\n{int(most)}\n"


@workload("gillian", "400m100RA#A*}")
def gillian_times_table():
    rows = [[(x + 1.0) * (n + 1) for x in range(101)] for n in range(400)]
    return "".join(["[" + " ".join([str(int(x)) for x in row]) + "]\n" for row in rows])


@workload("gillian", "0 100000{p#A+}")
def gillian_triangular():
    numbers = [0.0]
    for n in range(100_000):
        numbers.append(numbers[-1] + (n + 1))
    return "".join([f"{int(x)}\n" for x in numbers])


@workload("gillian", '20000m1I15"#A*"F}')
def gillian_factorials():
    products = []
    for _ in range(20_000):
        product = 1.0
        for n in range(15):
            product *= n + 1
        products.append(product)
    return "".join([f"{int(x)}\n" for x in products])
