// Matrices until the file ends.
Input
repeat until end:
    R C coin
    t_{1,1} ... t_{1,C}
    ...
    t_{R,1} ... t_{R,C}

Constraints
1 <= R, C <= 30
coin is one of 1 5 10
0 <= t_{i,j} <= 1000
t_{i,j} >= t_{i,j+1}
t_{1,1} >= coin
