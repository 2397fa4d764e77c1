kind: classify
title: Classer la grammaire des affectations
locale: fr
prompt: À quelles classes cette grammaire appartient-elle ?
grammar: |
  S -> L = R | R
  L -> * R | id
  R -> L
