// Test cases with a bound on their total size.
Input
T
repeat T:
    N K
    P_1 P_2 ... P_N

Constraints
1 <= T <= 10^4
1 <= K <= N <= 2*10^5
P is a permutation
sum of N <= 2*10^5
