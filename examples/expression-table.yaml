kind: ll1_table
title: The LL(1) table for expressions
prompt: Fill the LL(1) table of this grammar.
grammar: |
  E -> T E'
  E' -> + T E' | ε
  T -> F T'
  T' -> * F T' | ε
  F -> ( E ) | nb
