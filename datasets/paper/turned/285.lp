\ Example 1, with its objective turned by 285 degrees.
Maximize
 z: 5.157799 x1 -3.794353 x2
Subject To
 r1: 6 x1 + 4 x2 <= 24
 r2: x1 + 2 x2 <= 6
 r3: - x1 + x2 <= 1
 r4: x2 <= 2
End
