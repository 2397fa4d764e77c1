kind: parse_tree
locale: fr
title: Arbre de dérivation d’une liste
prompt: Donnez l’arbre de dérivation du mot, entre crochets ou sous forme de liste indentée.
grammar: |
  S -> ( L ) | x
  L -> S R | ε
  R -> ; S R | ε
input: (x;())
