"""The oracle: tries every non-empty run."""

length = int(input())
values = list(map(int, input().split()))
print(max(sum(values[start:end]) for end in range(length + 1) for start in range(end)))
