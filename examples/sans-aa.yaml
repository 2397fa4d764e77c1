kind: regex
locale: fr
title: Pas deux a de suite
prompt: Donnez une expression régulière pour les mots sur `a` et `b` qui ne contiennent pas le facteur `aa`.
alphabet: [a, b]
reference:
  regex: ~(Σ*aaΣ*)
