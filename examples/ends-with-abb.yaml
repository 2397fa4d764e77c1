kind: dfa
title: Words that end in abb
prompt: Give a deterministic automaton for the words over `a` and `b` that end in `abb`.
alphabet: [a, b]
reference:
  regex: (a|b)*abb
