kind: lr_table
title: The SLR(1) table of expressions
prompt: Fill ACTION and GOTO. Number the states as you like.
grammar: |
  E -> E + T | T
  T -> T * F | F
  F -> ( E ) | id
