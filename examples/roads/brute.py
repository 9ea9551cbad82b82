"""The oracle: the distance from the first town to the last, by Floyd and Warshall."""


def main() -> None:
    towns, roads = map(int, input().split())
    distance = [[10**18] * towns for _ in range(towns)]
    for _ in range(roads):
        one, other, length = map(int, input().split())
        distance[one - 1][other - 1] = distance[other - 1][one - 1] = length
    for middle in range(towns):
        for row in distance:
            for end in range(towns):
                row[end] = min(row[end], row[middle] + distance[middle][end])
    print(distance[0][-1])


main()
