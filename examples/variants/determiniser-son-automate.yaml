kind: determinize
title: Déterminiser son automate
locale: fr
prompt: Chacun a son propre automate. Attention aux ε-transitions.
generate:
  states: 5
  subsets: 5-6
  traps: [epsilon_chain]
