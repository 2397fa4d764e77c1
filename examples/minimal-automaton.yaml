kind: minimize
title: Minimize an automaton
prompt: Give the classes of equivalent states, and then the minimal automaton.
automaton: |
  state  a  b
  ->0    1  2
  1      1  3
  2      1  2
  3      1  4
  *4     1  2
ask: [classes, automaton]
