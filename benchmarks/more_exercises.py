"""More classic exercises. The compiler was not tuned for these, as a check on the others."""

from everyday import roman
from suite import PROSE, Suite, cartina, counted_down

workload = WORKLOADS = Suite()


@workload("milkyway", "0%{3000£1+&{~?{1b_1-_;1+;?{2n_3*1+_2m^}}}^}!")
def milky_collatz_steps():
    steps = 0
    for n in range(1, 3001):
        while n != 1:
            steps += 1
            n = n * 3 + 1 if n % 2 else n // 2
    return f"{steps}\n"


@workload("milkyway", "%{40000£:0;&{~10m3≤10*+;}^?{b_^!_^}^}")
def milky_reversed_numbers():
    out = []
    for n in range(40_000):
        rest, backwards = n, 0
        while rest:
            rest, digit = divmod(rest, 10)
            backwards = backwards * 10 + digit
        if backwards == n:
            out.append(f"{n}\n")
    return "".join(out)


@workload("milkyway", '%{6000£1+""%{12£1+3≤:4≥*+" "+}!^^}')
def milky_times_table():
    out = []
    for n in range(1, 6001):
        row = ""
        for factor in range(1, 13):
            row += str(factor * n) + " "
        out.append(row + "\n")
    return "".join(out)


@workload("milkyway", "0%{200000£?{4n_^_?{100n_^1+_400na+}}}!")
def milky_leap_years():
    count = 0
    for year in range(200_000):
        if year % 4 == 0 and (year % 100 or year % 400 == 0):
            count += 1
    return f"{count}\n"


@workload("milkyway", '0%{30000£^¢" "-Q"aeefilnott"+:Hb+}!', PROSE)
def milky_sorted_letters():
    count = 0
    for line in PROSE.splitlines():
        letters = "".join(sorted(line.replace(" ", ""))) + "aeefilnott"
        count += letters == letters[::-1]
    return f"{count}\n"


@workload(
    "staxromana",
    "XX{MMM{dIII%¬(.LXX'CV'CXXII'CXXII'I¬).dV%¬(.LXVI'CXVII'CXXII'CXXII'I¬).d#I-}.I-}.",
)
def roman_fizzbuzz():
    out = []
    for _ in range(20):
        for n in range(3000, 0, -1):
            if n % 3 == 0:
                out.append("Fizz")
            if n % 5 == 0:
                out.append("Buzz")
            out.append(roman(n) + "\n")
    return "".join(out) + "\n"


@workload("staxromana", "MMM{I¬I I[.d#d;+dM>]...I-}.")
def roman_fibonacci():
    out = []
    for _ in range(3000):
        a, b = 0, 1
        while b < 1000:
            out.append(roman(b) + "\n")
            a, b = b, a + b
    return "".join(out) + "\n"


FACTORIAL = """push 1; push 10; setVar k; next:; pushVar k; mul; pushVar k; push 1; sub; dupe;
    setVar k; push 1; >; eqJump next; pushVar n; div; add"""
FAHRENHEIT = "pushVar n; push 9; mul; push 5; div; push 32; add; getVar n; top; pop"


@workload("cartinatext", "push 0\n" + counted_down(20_000, cartina(FACTORIAL)) + "top")
def cartina_factorials():
    total, n = 0.0, 20_000.0
    while n > 0:
        product, k = 1.0, 10.0
        while k > 1:
            product *= k
            k -= 1
        total += product / n
        n -= 1
    return f"{total}\n"


@workload("cartinatext", counted_down(60_000, cartina(FAHRENHEIT)))
def cartina_temperatures():
    out, n = [], 60_000.0
    while n > 0:
        out.append(f"{n}\n")
        out.append(f"{n * 9 / 5 + 32}\n")
        n -= 1
    return "".join(out)


@workload("gillian", '5000m1I40"@"F#+}')
def gillian_doubling():
    numbers = []
    for n in range(5000):
        x = 1.0
        for _ in range(40):
            x *= 2
        numbers.append(x + n)
    return "".join([f"{int(x)}\n" for x in numbers])
