kind: first_follow
title: FIRST and FOLLOW for expressions
prompt: Compute FIRST and FOLLOW for each nonterminal.
grammar: |
  E -> T E'
  E' -> + T E' | ε
  T -> F T'
  T' -> * F T' | ε
  F -> ( E ) | nb
