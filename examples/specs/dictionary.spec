// Different words, and a text.
Input
N
S_1
...
S_N
T

Constraints
1 <= N <= 1000
S_i is a string of a-z
1 <= |S_i| <= 20
S is distinct
sum of |S| <= 3000
T is a string of a-z A-Z 0-9
1 <= |T| <= 100
