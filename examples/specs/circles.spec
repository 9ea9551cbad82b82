// Decimals, and datasets up to a last line.
Input
repeat until 0 0:
    n r
    x_1 y_1
    ...
    x_n y_n

Constraints
1 <= n <= 50
1 <= r <= 1000
-100 <= x_i, y_i <= 100
x_i, y_i have up to 2 decimals
(x, y) is distinct
