* A small production plan with made-up figures, a ranged row and a free variable.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  timber
 L  labour
 E  stock
COLUMNS
    chairs    profit    45             timber    5
    chairs    labour    10             stock     1
    tables    profit    80             timber    20
    tables    labour    15             stock     -4
    surplus   profit    -2             stock     -1
RHS
    RHS       timber    400            labour    450
RANGES
    RNG       labour    150
BOUNDS
 FR BND       surplus
 UP BND       chairs    40
ENDATA
