kind: ast
title: The abstract syntax tree of 8-3-2*2
prompt: Give the abstract syntax tree, with operators for inner nodes and numbers for leaves.
grammar: |
  E -> E - T | T
  T -> T * F | F
  F -> ( E ) | nb
input: 8-3-2*2
tokens:
  nb: "[0-9]+"
reference:
  tree: "[- [- 8 3] [* 2 2]]"
