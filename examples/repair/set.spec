// A set that starts empty. Its statement also promises that `+ x` comes only if x is not in the
// set, and `- x` only if it is. set_repair.py keeps that promise.
Input
Q
repeat Q:
    one of:
        + x
        - x
        ? x
Constraints
1 <= Q <= 2*10^5
1 <= x <= 10^9
