kind: grammar
title: More a than b
prompt: Give a grammar for the words aⁿbᵐ with n > m ≥ 0.
reference:
  grammar: S -> a S b | a S | a
