kind: lr_items
title: L’automate LR(0) des listes
locale: fr
prompt: Construisez la collection canonique des ensembles d’items LR(0).
method: lr0
grammar: |
  S -> ( L ) | x
  L -> S | L , S
