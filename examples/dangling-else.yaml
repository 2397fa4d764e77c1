kind: ambiguity
title: The dangling else
prompt: Show that this grammar is ambiguous. Give a word on the first line, then two of its parse trees.
grammar: |
  S -> if c then S | if c then S else S | x
ask: [word, trees]
