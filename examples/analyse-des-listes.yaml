kind: ll1_analysis
locale: fr
title: Analyse LL(1) des listes
prompt: Calculez PREMIER et SUIVANT, remplissez la table, puis déroulez l’analyse de l’entrée.
grammar: |
  S -> ( L ) | nb
  L -> S R | ε
  R -> ; S R | ε
input: ( nb ; nb )
