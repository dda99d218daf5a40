\ Example 1, with its objective turned by 135 degrees.
Maximize
 z: -6.363961 x1 +0.707107 x2
Subject To
 r1: 6 x1 + 4 x2 <= 24
 r2: x1 + 2 x2 <= 6
 r3: - x1 + x2 <= 1
 r4: x2 <= 2
End
