kind: lr_trace
title: Shifting and reducing id * id
prompt: Trace the SLR(1) parser on this input.
grammar: |
  E -> E + T | T
  T -> T * F | F
  F -> ( E ) | id
input: id * id
