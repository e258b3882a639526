"""The functions of the stored journals and runs. Their text is part of what is stored, so leave it alone."""


def plain(x, rng):
    return [x[0] + rng.normal(0, 0.05), 1 - x[0] + x[1] + rng.normal(0, 0.05)]


def rod(x, rng):
    return [x[0], rng.normal(3, 0.5) - x[0]]
