kind: derivation
title: A leftmost derivation of 2*(3+4)
prompt: Give the leftmost derivation of the input, one rule a step. Numbers are the terminal `nb`.
grammar: |
  E -> E + T | T
  T -> T * F | F
  F -> ( E ) | nb
input: 2*(3+4)
tokens:
  nb: "[0-9]+"
