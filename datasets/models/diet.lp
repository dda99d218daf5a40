\ A small diet problem with made-up figures. Its region is unbounded, and it has an equality.
Minimize
 cost: 0.6 oats + 1.4 beans + 2.1 cheese + 0.9 greens
Subject To
 energy: 3.9 oats + 3.4 beans + 4 cheese + 0.3 greens >= 22
 protein: 13 oats + 21 beans + 25 cheese + 3 greens >= 95
 calcium: 0.5 oats + 1.4 beans + 7 cheese + 1.5 greens >= 10
 balance: oats - 2 beans = 0
Bounds
 greens >= 1
End
