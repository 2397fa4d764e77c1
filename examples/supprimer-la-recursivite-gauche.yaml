kind: grammar
locale: fr
title: Rendre une grammaire LL(1)
prompt: Éliminez la récursivité à gauche de cette grammaire, puis factorisez-la, pour obtenir une grammaire LL(1) équivalente.
grammar: |
  L -> L , A | A
  A -> id | id ( L ) | nb
require: [ll1]
