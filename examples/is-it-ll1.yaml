kind: ll1_check
title: Is the dangling else LL(1)?
prompt: Answer `yes`, or `no` and then each cell of the table that has a conflict.
grammar: |
  S -> if cond then S Else | id = id | id ( )
  Else -> else S | ε
