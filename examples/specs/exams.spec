// The statement has no bound on T, but a generator needs one.
Input
T
repeat T:
    n H
    t_{1,1} ... t_{1,10}
    ...
    t_{n,1} ... t_{n,10}

Constraints
1 <= T <= 1000
1 <= n <= 10
0 <= H <= 100
0 <= t_{i,j} <= 10^9
t_{i,j} >= t_{i,j+1}
