kind: nfa
title: The third letter from the end
prompt: Give an automaton of at most four states for the words whose third letter from the end is `a`.
alphabet: [a, b]
max_states: 4
reference:
  regex: (a|b)*a(a|b){2}
