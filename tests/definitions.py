"""The method as plain loops, sharing no code with the library."""

import math
import statistics
from collections import Counter
from fractions import Fraction


def score(a, b):
    return Fraction(1) if a > b else Fraction(1, 2) if a == b else Fraction(0)


def empirical(a, b):
    return sum(score(x, y) for x in a for y in b) / (len(a) * len(b))


def pairwise(a, b):
    return sum(score(x, y) for x, y in zip(a, b, strict=True)) / len(a)


def thinned(values, k=None):
    n = len(values)
    k = k or math.ceil(math.sqrt(n))
    return [sorted(values)[math.ceil((i - Fraction(1, 2)) * n / k) - 1] for i in range(1, k + 1)]


def reduced(a, b):
    return empirical(thinned(a), thinned(b))


def histogram(a, b, width="0.01"):
    bins_a, bins_b = (Counter(Fraction(repr(float(x))) // Fraction(width) for x in side) for side in (a, b))
    wins = sum(
        count_a * count_b * score(i, j) for i, count_a in bins_a.items() for j, count_b in bins_b.items()
    )
    return wins / (len(a) * len(b))


def two_uniforms(low_a, high_a, low_b, high_b):
    low_a, high_a, low_b, high_b = map(Fraction, (low_a, high_a, low_b, high_b))
    width_a, width_b = high_a - low_a, high_b - low_b
    if width_a == width_b == 0:
        return score(low_a, low_b)
    if low_a >= high_b or high_a <= low_b:
        return Fraction(low_a >= high_b)
    if width_a == 0:
        return (low_a - low_b) / width_b
    if width_b == 0:
        return (high_a - low_b) / width_a
    low, high = max(low_a, low_b), min(high_a, high_b)
    inside = (high**2 - low**2) / 2 - (high - low) * low_b
    return inside / (width_a * width_b) + (high_a - high) / width_a


def mean_of(values):
    return sum(map(Fraction, values)) / len(values)


def variance_of(values):
    return statistics.variance(map(Fraction, values)) if len(values) > 1 else 0


def uniform_bounds(a, b):
    return two_uniforms(min(a), max(a), min(b), max(b))


def uniform_moments(a, b):
    half_a, half_b = (Fraction(math.sqrt(3 * variance_of(side))) for side in (a, b))
    return two_uniforms(mean_of(a) - half_a, mean_of(a) + half_a, mean_of(b) - half_b, mean_of(b) + half_b)


def gaussian(a, b):
    spread = math.sqrt(variance_of(a) + variance_of(b))
    if spread == 0:
        return score(a[0], b[0])
    return statistics.NormalDist().cdf(float(mean_of(a) - mean_of(b)) / spread)


PROBABILITIES = {
    "pairwise": pairwise,
    "uniform-bounds": uniform_bounds,
    "uniform-moments": uniform_moments,
    "gaussian": gaussian,
    "histogram": histogram,
    "empirical": empirical,
    "reduced": reduced,
}


def three_stage(a, b, maximize):
    a, b = sorted(map(Fraction, a)), sorted(map(Fraction, b))
    greater_wins = 1 if maximize else -1
    if a[0] > b[-1] or b[0] > a[-1]:
        return greater_wins if a[0] > b[-1] else -greater_wins
    gap = mean_of(a) - mean_of(b)
    if abs(gap) > (max(a + b) - min(a + b)) / 10:
        return greater_wins if gap > 0 else -greater_wins
    width_a, width_b = (side[len(side) * 39 // 40] - side[len(side) // 40] for side in (a, b))
    if abs(width_a - width_b) > max(width_a, width_b) * Fraction(3, 10):
        return 1 if width_a < width_b else -1
    return 0


def ranks(dominates):
    n = len(dominates)
    reaches = [[bool(dominates[i][j]) or i == j for j in range(n)] for i in range(n)]
    for k in range(n):
        for i in range(n):
            for j in range(n):
                reaches[i][j] = reaches[i][j] or (reaches[i][k] and reaches[k][j])
    result = [0] * n
    for _ in range(n):
        for j in range(n):
            above = [result[i] + 1 for i in range(n) if reaches[i][j] and not reaches[j][i]]
            result[j] = max(above, default=0)
    return result
