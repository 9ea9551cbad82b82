"""Makes each `+` add a new value, and each `-` remove one that is in the set."""

import sys

members: list[int] = []
places: dict[int, int] = {}
count, *lines = sys.stdin.read().splitlines()
print(count)
for line in lines:
    kind, value = line[0], int(line[2:])
    if kind == "-" and value not in places and members:
        value = members[value % len(members)]
    if kind != "?" and value in places:
        kind, last = "-", members.pop()
        place = places.pop(value)
        if last != value:
            members[place], places[last] = last, place
    elif kind != "?":
        kind, places[value] = "+", len(members)
        members.append(value)
    print(kind, value)
