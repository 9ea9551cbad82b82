Input
N M
u_1 v_1 w_1
...
u_M v_M w_M

Constraints
2 <= N <= 2*10^5
N-1 <= M <= 2*10^5
1 <= u_i, v_i <= N
1 <= w_i <= 10^9
(u, v) is a simple connected graph
