// A rooted tree by its parents, and queries of three kinds.
Input
N Q
p_2 ... p_N
a_1 ... a_N
repeat Q:
    one of:
        1 v x
        2 v
        3 l r

Constraints
1 <= N, Q <= 10^5
1 <= p_i < i
|a_i| <= 10^9
1 <= v <= N
0 <= x <= 10^9
1 <= l <= r <= N
count of "2" >= 1
