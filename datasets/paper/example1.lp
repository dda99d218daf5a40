\ Example 1 of Iwundu and Ebong (2014). The optimum is 21, at (3, 1.5).
Maximize
 z: 5 x1 + 4 x2
Subject To
 r1: 6 x1 + 4 x2 <= 24
 r2: x1 + 2 x2 <= 6
 r3: - x1 + x2 <= 1
 r4: x2 <= 2
End
