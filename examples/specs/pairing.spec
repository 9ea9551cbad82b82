// A row of twice the length, with values of 64 bits.
Input
N
x_1 ... x_{2N}
D

Constraints
1 <= N <= 50,000
|x_i| <= 10^18
x is distinct
max of x >= 1
0 <= D <= 10^6
D % 2 = 0
