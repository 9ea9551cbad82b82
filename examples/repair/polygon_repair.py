"""Prints a strictly convex polygon with as many corners as the input has points.

The hull of random points has few corners. So each point is taken as a direction instead, and sides
in different directions, sorted by angle, make a convex chain.
"""

import math
import random
import sys

LIMIT = 10**9

random.seed(1)
count, *numbers = map(int, sys.stdin.read().split())
reach = LIMIT // (2 * count)
sides: dict[tuple[int, int], tuple[int, int]] = {}
for x, y in zip(numbers[2::2], numbers[3::2]):
    # Every side points to the right, so that one more side closes the chain.
    x, y = abs(x) % reach + 1, (y + reach) % (2 * reach) - reach
    while (direction := (x // math.gcd(x, y), y // math.gcd(x, y))) in sides:
        x, y = random.randint(1, reach), random.randint(-reach, reach)
    sides[direction] = (x, y)

x, y = (max(-LIMIT // 2, min(start, LIMIT // 2)) for start in numbers[:2])
print(count)
print(x, y)
for dx, dy in sorted(sides.values(), key=lambda side: side[1] * LIMIT**2 // side[0]):
    x, y = x + dx, y + dy
    print(x, y)
