Input
T
repeat T:
    N Q K M
    e_1 A_1 B_1 C_1
    ...
    e_K A_K B_K C_K

Constraints
1 <= T <= 5
1 <= N <= 1000
1 <= Q <= 20
1 <= K <= 50
1 <= M <= 10^6
1 <= e_i <= Q
1 <= A_i, B_i, C_i <= 10^9
