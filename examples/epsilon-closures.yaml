kind: epsilon_closure
title: Closures under ε-moves
prompt: Give the ε-closure of state `0`, of state `3`, and of the set `{2, 4}`.
automaton: |
  state  a  b  ε
  ->0    -  -  1
  1      2  -  3
  2      -  -  1
  3      -  4  5
  4      -  -  -
  *5     5  -  -
sets: [0, 3, [2, 4]]
