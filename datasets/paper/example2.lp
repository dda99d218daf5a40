\ Example 2 of Iwundu and Ebong (2014). The optimum is -2, on the edge from (2, 0) to (4, 2).
Minimize
 z: - x1 + x2
Subject To
 r1: - x1 + 3 x2 <= 10
 r2: x1 + x2 <= 6
 r3: x1 - x2 <= 2
End
