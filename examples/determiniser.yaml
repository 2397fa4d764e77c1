kind: determinize
locale: fr
title: Déterminiser un automate
prompt: Appliquez la construction des sous-ensembles. Indiquez l’état initial par `->` et les états finaux par `*`.
automaton: |
  état  a    b  ε
  ->0   0,1  0  -
  1     -    2  -
  2     -    -  3
  *3    3    -  -
