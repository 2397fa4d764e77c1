kind: thompson
title: From a regex to an ε-automaton
prompt: Build an automaton for this regex by Thompson's construction.
regex: (a|b)*c
