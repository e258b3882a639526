"""A year of a shop's stock, as a program of its own: stock_simulator.py REORDER_LEVEL ORDER_SIZE SEED"""

import random
import sys

DAYS, HOLDING_COST, ORDER_COST = 365, 0.05, 20

level, size, seed = map(float, sys.argv[1:])
random.seed(seed)
stock, arrivals = level + size, []
cost = lost = demanded = 0.0
for day in range(DAYS):
    stock += size * arrivals.count(day)
    arrivals = [arrival for arrival in arrivals if arrival > day]
    demand = random.gammavariate(2, 5)
    demanded, lost, stock = demanded + demand, lost + max(demand - stock, 0), max(stock - demand, 0)
    if stock + size * len(arrivals) <= level:
        arrivals.append(day + random.randint(2, 9))
        cost += ORDER_COST
    cost += HOLDING_COST * stock
print(f'{{"cost": {cost / DAYS}, "lost": {100 * lost / demanded}}}')
