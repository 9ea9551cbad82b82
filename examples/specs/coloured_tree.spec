// A tree on vertices from 0, with words and a string of bits.
Input
n
u_1 v_1 c_1
...
u_{n-1} v_{n-1} c_{n-1}
S

Constraints
1 <= n <= 2*10^5
0 <= u_i < v_i < n
(u, v) is a tree
c_i is one of red green blue
S is a string of length n consisting of 0 and 1
