// A directed acyclic graph, and two of its vertices.
Input
N M
a_1 b_1
...
a_M b_M
s t

Constraints
2 <= N <= 10^5
0 <= M <= min(N(N-1)/2, 2*10^5)
1 <= a_i, b_i, s, t <= N
s != t
(a, b) is a simple directed acyclic graph
