// Nested blocks with literal tokens.
Input
G
repeat G:
    "BEGIN" id
    N M
    repeat M:
        a b
    "END"

Constraints
1 <= G, id <= 20
id is distinct
1 <= N <= 100
0 <= M <= 300
1 <= a, b <= N
(a, b) is a bipartite graph
