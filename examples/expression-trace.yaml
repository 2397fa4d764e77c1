kind: ll1_trace
title: Parsing 3+4*5
prompt: Trace the predictive parser on this input. Numbers are the terminal `nb`.
grammar: |
  E -> T E'
  E' -> + T E' | ε
  T -> F T'
  T' -> * F T' | ε
  F -> ( E ) | nb
input: 3+4*5
tokens:
  nb: "[0-9]+"
