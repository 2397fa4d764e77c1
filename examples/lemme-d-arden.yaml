kind: arden
locale: fr
title: De l’automate à l’expression, par le lemme d’Arden
prompt: >
  Écrivez le système d’équations de cet automate, où `L0` désigne les mots acceptés depuis l’état 0, puis
  résolvez-le, une étape par ligne. L’union se note `+`.
plus: union
automaton: |
  état  a  b
  ->0   1  0
  1     1  2
  *2    -  0
