// The statement also promises a final cash of at most 10^9. That is left to a validator:
// --validator 'gainsay validate fund'
Input
repeat until end:
    c m n k
    repeat n:
        NAME s k_i
        price_1 ... price_m

Constraints
0.01 <= c <= 10^8
1 <= m <= 100
1 <= n, k <= 8
NAME is a string of A-Z
1 <= |NAME| <= 5
NAME is distinct
1 <= s <= 10^6
1 <= k_i <= k
0.01 <= price <= 999.99
c, price have up to 2 decimals
