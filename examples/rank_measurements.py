"""Which of twelve server configurations are worth keeping? The measurements are synthetic."""

from importlib import resources

import probdom

with resources.files("probdom.tables").joinpath("example.csv").open("rb") as file:
    table = probdom.read_table(file)

ranks = probdom.rank_table(table, by="configuration", minimize="latency_ms", maximize="throughput_rps")
print(*ranks.attrs["notes"][:2], sep="\n")
print(ranks[ranks["rank"] == 0].round(1))

latency = table.groupby("configuration").latency_ms
a, b = latency.get_group("4 workers + batching"), latency.get_group("8 workers + cache")
low, high = probdom.prob_interval(a, b)
print(f"Pr(the first is slower) = {probdom.prob_greater(a, b):.2f}, 95% interval {low:.2f} to {high:.2f}")
