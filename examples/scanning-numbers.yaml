kind: tokenize
title: Scanning numbers and ranges
prompt: Cut the input into tokens, one `NAME lexeme` a line. Write `ERROR x` where no token matches at `x`.
definitions:
  digit: '[0-9]'
tokens:
  FOR: '"for"'
  IN: '"in"'
  ID: '[a-z][a-z0-9]*'
  INT: '{digit}+'
  REAL: '{digit}+\.{digit}+'
  RANGE: '".."'
  BLANK: '[ \t\n]+'
skip: [BLANK]
input: for index in 1..2.5
