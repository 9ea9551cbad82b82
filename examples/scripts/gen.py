"""Prints an array for the maximum-subarray problem. The seed is the last argument."""

import random
import sys

random.seed(int(sys.argv[-1]))
length = random.randint(1, 200)
low, high = -random.randint(1, 1000), random.choice([-1, 10, 1000])
print(length)
print(*(random.randint(low, high) for _ in range(length)))
