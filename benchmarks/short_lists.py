"""Loops that do little but make short lists: splitting, pairing, nesting and arithmetic."""

from itertools import pairwise, permutations

from suite import Suite

workload = WORKLOADS = Suite()


def _row(numbers):
    return "[" + " ".join([str(int(x)) for x in numbers]) + "]"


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


@workload("gillian", "30000m3R@A}")
def gillian_short_ranges():
    rows = [[x + 1.0 for x in [x * 2.0 for x in range(4)]] for _ in range(30_000)]
    return "".join(["[" + " ".join([str(int(x)) for x in row]) + "]\n" for row in rows])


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


@workload("milkyway", "0%{30000£5n[1,2,3,4,0,2,1];\\y+}!")
def milky_split_lists():
    total, items = 0, [1, 2, 3, 4, 0, 2, 1]
    for n in range(30_000):
        parts, separator = [[]], n % 5
        for item in items:
            if item == separator:
                parts.append([])
            else:
                parts[-1].append(item)
        total += len(parts)
    return f"{total}\n"


@workload("milkyway", "0%{30000£7nLFG+}!")
def milky_pair_sums():
    total = 0
    for n in range(30_000):
        total += sum([a + b for a, b in pairwise(list(range(n % 7 + 1)))])
    return f"{total}\n"


@workload("milkyway", "0%{50000£::1+2Ω;:2*2Ω2ΩGG+}!")
def milky_matrices():
    total = 0
    for n in range(50_000):
        rows = [[n, n + 1], [n, n * 2]]
        total += sum([x for row in rows for x in row])
    return f"{total}\n"


@workload("milkyway", "0%{20000£5nL§{L}§{G}G;^;^+}!")
def milky_lists_of_lists():
    total = 0
    for n in range(20_000):
        rows = [list(range(x + 1)) for x in list(range(n % 5 + 1))]
        total += sum([sum(row) for row in rows])
    return f"{total}\n"


@workload("milkyway", "%{20000£4nL§{:1+2Ω}!^^}")
def milky_printed_tables():
    out = []
    for n in range(20_000):
        out.append(f"{[[x, x + 1] for x in list(range(n % 4 + 1))]}\n")
    return "".join(out)


@workload("milkyway", "0%{100000£:B2ΩH=^y+}!")
def milky_mixed_pairs():
    total = 0
    for n in range(100_000):
        text, _ = [n, str(n)][::-1]
        total += len(text)
    return f"{total}\n"


@workload("milkyway", "0%{100000£:1+2ßH=-+}!")
def milky_swapped_tuples():
    total = 0
    for n in range(100_000):
        a, b = (n, n + 1)[::-1]
        total += a - b
    return f"{total}\n"


@workload("milkyway", "0%{10000£:1+:1+3ΩN§{=-*}G;^+}!")
def milky_short_orders():
    total = 0
    for n in range(10_000):
        total += sum([a * (b - c) for a, b, c in list(permutations([n, n + 1, n + 2]))])
    return f"{total}\n"


@workload("milkyway", "0%{10000£8nEG+}!")
def milky_first_primes():
    total = 0
    for n in range(10_000):
        primes, candidate = [], 2
        while len(primes) < n % 8:
            for prime in primes:
                if not candidate % prime:
                    break
            else:
                primes.append(candidate)
            candidate += 1
        total += sum(primes)
    return f"{total}\n"


@workload("gillian", "10000m2R#+3R*}")
def gillian_every_pair():
    rows = []
    for n in range(10_000):
        row = [x + n for x in map(float, range(3))]
        rows.append([x * y for y in range(4) for x in row])
    return "".join([_row(row) + "\n" for row in rows])


@workload("gillian", "1I3. 2. 20000{A1*}")
def gillian_matrix():
    rows = [[1.0] * 3] * 2
    for _ in range(20_000):
        rows = [[x + 1.0 for x in row] for row in rows]
        rows = [[x * 1.0 for x in row] for row in rows]
    return "".join([_row(row) + "\n" for row in rows])


@workload("gillian", "10000m#2. 2.@}")
def gillian_squares_of_copies():
    tables = [[[x * 2.0 for x in row] for row in [[float(n)] * 2] * 2] for n in range(10_000)]
    return "".join(["[" + " ".join([_row(row) for row in table]) + "]\n" for table in tables])
