// The corners of a strictly convex polygon, counterclockwise. polygon_repair.py makes them so.
Input
N
x_1 y_1
...
x_N y_N
Constraints
3 <= N <= 10^5
|x_i|, |y_i| <= 10^9
