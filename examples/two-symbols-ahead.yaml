kind: first_follow
title: FIRST and FOLLOW, two symbols ahead
prompt: Compute FIRST and FOLLOW for each nonterminal, with k = 2.
k: 2
grammar: S -> a S b | ε
