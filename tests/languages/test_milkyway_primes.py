import pytest

import esokernel


@pytest.mark.parametrize(("exponent", "is_prime"), [(127, 1), (131, 0), (2203, 1), (2207, 0)])
def test_mersenne_numbers_short_and_long(exponent, is_prime):
    assert esokernel.run("milkyway", f"{2**exponent - 1}i").stack[-1] == is_prime
