// Sorted rows of their own lengths.
Input
N M
K_1 B_{1,1} ... B_{1,K_1}
...
K_N B_{N,1} ... B_{N,K_N}

Constraints
1 <= N, M <= 1000
0 <= K_i <= M
1 <= B_{i,1} < B_{i,2} < ... < B_{i,K_i} <= M
sum of K <= 5000
