kind: lexer
title: Keywords, names and numbers
prompt: |
  Write a lexer, one `NAME = pattern` a line, with the highest priority first. Its tokens are:

  - `ID`: a small letter, then any small letters and digits;
  - `IF`: the keyword `if`;
  - `NUM`: one digit or more, and then perhaps a dot and one digit or more.
reference:
  tokens:
    IF: '"if"'
    ID: '[a-z][a-z0-9]*'
    NUM: '[0-9]+(\.[0-9]+)?'
