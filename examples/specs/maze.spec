// A grid with a start and a goal.
Input
H W
C_{1,1}C_{1,2}...C_{1,W}
...
C_{H,1}C_{H,2}...C_{H,W}

Constraints
1 <= H, W <= 1000
2 <= H * W <= 10^5
C_i is a string of ".#SG"
C contains exactly 1 "S"
C contains exactly 1 "G"
