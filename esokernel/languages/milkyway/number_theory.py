"""Primes and exact roots, for integers of any size."""

from itertools import compress, islice
from math import isqrt, log

from esokernel.engine.limits import budget, paced, reserve

# As Miller-Rabin bases, these decide every number below 3.3e24. Beyond, a pass is near certain.
_BASES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)
_SIEVE_BLOCK = 1 << 18
_QUICK_BITS = 512


def _modular_power(base: int, exponent: int, modulus: int) -> int:
    if modulus.bit_length() <= _QUICK_BITS:
        return pow(base, exponent, modulus)
    # One long call of pow would hold up every other thread, and so the kernel's messages.
    result = 1
    for bit in paced(f"{exponent:b}"):
        result = result * result * base ** int(bit) % modulus
    return result


def is_prime(number: int) -> bool:
    for base in _BASES:
        if number % base == 0:
            return number == base
    if number < 43 * 43:
        return number > 1
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    is_long = number >= 1_373_653  # below that, two bases are enough
    for base in paced(_BASES) if is_long else _BASES[:2]:
        witness = _modular_power(base, (number - 1) >> twos, number)
        if witness == 1:
            continue
        for _ in paced(range(twos)) if is_long else range(twos):
            if witness == number - 1:
                break
            witness = witness * witness % number
        else:
            return False
    return True


def first_primes(count: int) -> list[int]:
    """Sieves block by block, so that it needs little memory and an interrupt is felt at once."""
    reserve(count)
    ceiling = int(count * (log(count) + log(log(count)))) + 1 if count > 5 else 12
    divisors = list(filter(is_prime, range(isqrt(ceiling) + 1)))
    primes: list[int] = []
    for start in paced(range(2, ceiling, _SIEVE_BLOCK)):
        block = range(start, min(start + _SIEVE_BLOCK, ceiling))
        sieve = bytearray([1]) * len(block)
        for divisor in divisors:
            first = max(divisor * divisor - start, -start % divisor)
            sieve[first::divisor] = bytes(len(block[first::divisor]))
        primes += islice(compress(block, sieve), count - len(primes))
    return primes


def exact_root(number: int, degree: int) -> int | None:
    if number in (0, 1) or degree == 1:
        return number
    if number < 0 or degree >= number.bit_length():
        return None
    if degree == 2:
        root = isqrt(number)
        return root if root * root == number else None
    # Newton's method, from a float's estimate that is just too large.
    shift = max(0, number.bit_length() // degree - 50)
    root = int(2 ** (log(number, 2) / degree - shift) * 1.000001 + 1) << shift
    while (better := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        budget().check_time()
        root = better
    return root if root**degree == number else None
