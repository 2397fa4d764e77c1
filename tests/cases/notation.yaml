- id: grammar-latex
  exercise: {kind: first_follow, grammar: '$$\begin{cases} E \rightarrow TE'' \\ E'' \rightarrow +TE'' \mid -TE'' \mid \varepsilon \\ T \rightarrow
      FT'' \\ T'' \rightarrow *FT'' \mid /FT'' \mid \varepsilon \\ F \rightarrow (E) \mid \text{nb} \end{cases}$$'}
  answer: |
    FIRST(E) = {(, nb}
    FIRST(E') = {+, -, ε}
    FIRST(T) = {(, nb}
    FIRST(T') = {*, /, ε}
    FIRST(F) = {(, nb}
    FOLLOW(E) = {$, )}
    FOLLOW(E') = {$, )}
    FOLLOW(T) = {$, ), +, -}
    FOLLOW(T') = {$, ), +, -}
    FOLLOW(F) = {$, ), *, +, -, /}
  expect: {verdict: correct}

- id: grammar-no-spaces
  exercise:
    kind: first_follow
    grammar: |
      E→TE’
      E’→+TE’|λ
      T→(E)|id
  answer: |
    FIRST(E) = {(, id}
    FIRST(E') = {+, ε}
    FIRST(T) = {(, id}
    FOLLOW(E) = {$, )}
    FOLLOW(E') = {$, )}
    FOLLOW(T) = {$, ), +}
  expect: {verdict: correct}

- id: grammar-slashes
  exercise:
    kind: first_follow
    grammar: |
      S → ABc / aSc
      A → ε / aAB
      B → bC / ε
      C → Bc / aC / ε
  answer: |
    FIRST(S) = {a, b, c}
    FIRST(A) = {a, ε}
    FIRST(B) = {b, ε}
    FIRST(C) = {a, b, c, ε}
    FOLLOW(S) = {$, c}
    FOLLOW(A) = {b, c}
    FOLLOW(B) = {b, c}
    FOLLOW(C) = {b, c}
  expect: {verdict: correct}

- id: sets-french
  exercise:
    kind: first_follow
    grammar: |
      E -> T E'
      E' -> + T E' | ε
      T -> ( E ) | id
  answer: |
    Exercice 2

    Début(E) = Début(T) = {(, id}
    Début(E') = {+, ϵ}
    SUIVANT(E) = {), #}
    Suiv(E') = Suiv(E) = {#, )}
    suivant(T) = {+; ); #}
  expect: {verdict: correct}

- id: sets-grid
  exercise:
    kind: first_follow
    grammar: |
      E -> T E'
      E' -> + T E' | ε
      T -> ( E ) | id
  answer: "\tPremier\tSuivant\nE\t( id\t) $\nE'\t+ ε\t) $\nT\t( id\t+ ) $\n"
  expect: {verdict: correct}

- id: sets-hash-is-a-terminal
  exercise:
    kind: first_follow
    grammar: |
      S -> A # | b A
      A -> a
    ask: [follow]
  answer: |
    FOLLOW(S) = {$}
    FOLLOW(A) = {#}
  expect:
    verdict: incorrect
    findings:
    - code: missing_symbol
      at: [FOLLOW, A]
      symbol: $

- id: sets-given-twice
  exercise:
    kind: first_follow
    grammar: |
      E -> T E'
      E' -> + T E' | ε
      T -> ( E ) | id
  answer: |
    FIRST(E) = {(, id}
    FIRST(E') = {+, ε}
    FIRST(T) = {(, id}
    FOLLOW(E) = {$, )}
    FOLLOW(E') = {$, )}
    FOLLOW(T) = {$, ), +}
    FIRST(T) = {id}
  expect: {verdict: invalid}

- id: table-markdown-latex
  exercise:
    kind: ll1_table
    grammar: |
      E -> T E'
      E' -> + T E' | ε
      T -> ( E ) | id
  answer: |
    | | id | + | ( | ) | \$ |
    |--|--|--|--|--|--|
    | E | $E \rightarrow TE'$ | | $E \rightarrow TE'$ | | |
    | E' | | $E' \rightarrow +TE'$ | | $E' \rightarrow \epsilon$ | $E' \rightarrow \epsilon$ |
    | T | $T \rightarrow id$ | | $T \rightarrow (E)$ | | |
  expect: {verdict: correct}

- id: table-rule-numbers
  exercise:
    kind: ll1_table
    grammar: |
      E -> T E'
      E' -> + T E' | ε
      T -> ( E ) | id
  answer: |
    Table LL(1)
    ;id;+;(;);$
    E;1;Err;1;Err;Err
    E';;2;;3;3
    T;5;;4;;
  expect: {verdict: correct}

- id: trace-french
  exercise:
    kind: ll1_trace
    grammar: |
      E -> T E'
      E' -> + T E' | ε
      T -> ( E ) | id
    input: id + id
  answer: "Pile\tEntrée\tSortie\n$E\tid+id$\tE → TE'\n$E'T\tid+id$\tT → id\n$E'id\tid+id$\t\n$E'\t+id$\tE' → +TE'\n$E'T+\t+id$\t\n$E'T\tid$\t\
    T → id\n$E'id\tid$\t\n$E'\t$\tE' → ε\n$\t$\tACCEPTER\n"
  expect: {verdict: correct}

- id: trace-top-on-the-left
  exercise:
    kind: ll1_trace
    grammar: |
      E -> T E'
      E' -> + T E' | ε
      T -> ( E ) | id
    input: id + id
  answer: |
    stack | input | action
    E $ | id + id $ | E -> T E'
    T E' $ | id + id $ | T -> id
    id E' $ | id + id $ | match id
    E' $ | + id $ | E' -> + T E'
    + T E' $ | + id $ | match +
    T E' $ | id $ | T -> id
    id E' $ | id $ | match id
    E' $ | $ | E' -> ε
    $ | $ | accept
  expect: {verdict: correct}

- id: trace-without-matches
  exercise:
    kind: ll1_trace
    grammar: |
      E -> T E'
      E' -> + T E' | ε
      T -> ( E ) | id
    input: id + id
  answer: |
    stack | input | action
    $ E | id + id $ | E -> T E'
    $ E' T | id + id $ | T -> id
    $ E' | + id $ | E' -> + T E'
    $ E' T | id $ | T -> id
    $ E' | $ | E' -> ε
    $ | $ | accept
  expect: {verdict: correct}

- id: trace-lexemes
  exercise:
    kind: ll1_trace
    grammar: |
      E -> T E'
      E' -> + T E' | - T E' | ε
      T -> F T'
      T' -> * F T' | / F T' | ε
      F -> ( E ) | nb
    input: 3+4*5
    tokens: {nb: '[0-9]+'}
  answer: |
    stack | input | action
    $E | 3+4*5$ | E -> T E'
    $E'T | 3+4*5$ | T -> F T'
    $E'T'F | 3+4*5$ | F -> nb
    $E'T'nb | 3+4*5$ | match nb
    $E'T' | +4*5$ | T' -> ε
    $E' | +4*5$ | E' -> + T E'
    $E'T+ | +4*5$ | match +
    $E'T | 4*5$ | T -> F T'
    $E'T'F | 4*5$ | F -> nb
    $E'T'nb | 4*5$ | match nb
    $E'T' | *5$ | T' -> * F T'
    $E'T'F* | *5$ | match *
    $E'T'F | 5$ | F -> nb
    $E'T'nb | 5$ | match nb
    $E'T' | $ | T' -> ε
    $E' | $ | E' -> ε
    $ | $ | accept
  expect: {verdict: correct}

- id: automaton-french-table
  exercise:
    kind: nfa
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: "état\ta\tb\n0\t0,1\t0\n1\t-\t2\n2\t-\t3\n3\t-\t-\n\ne0 = 0 et T = {3}\n"
  expect: {verdict: correct}

- id: automaton-delta
  exercise:
    kind: nfa
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: |
    start: 0
    final: 3
    Δ(0, a) = {0, 1}
    Δ(0, b) = {0}
    Δ(1, b) = {2}
    Δ(2, b) = {3}
  expect: {verdict: correct}

- id: automaton-dot
  exercise:
    kind: nfa
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: |
    digraph { rankdir=LR
     "" [shape=none]
     node [shape=doublecircle]; d
     node [shape=circle]
     "" -> s
     s -> s [label="a, b"]
     s -> p [label=a]
     p -> q [label=b]
     q -> d [label=b]
    }
  expect: {verdict: correct}

- id: automaton-json
  exercise:
    kind: nfa
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: '{"states": ["p", "q", "r", "s"], "input_symbols": ["a", "b"], "transitions": {"p": {"a": ["p", "q"], "b": ["p"]}, "q": {"b": ["r"]},
    "r": {"b": ["s"]}}, "initial_state": "p", "final_states": ["s"]}'
  expect: {verdict: correct}

- id: automaton-tikz
  exercise:
    kind: nfa
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: |
    \begin{tikzpicture}
    \node[state,initial] (p) {$q_0$};
    \node[state] (q) [right=of p] {$q_1$};
    \node (r) [state,right=of q] {$q_2$};
    \node[state,accepting] (s) [right=of r] {$q_3$};
    \path[->] (p) edge[loop above] node {$a,b$} ()
      edge node {$a$} (q)
     (q) edge node[above] {$b$} (r)
     (r) edge node {$b$} (s);
    \end{tikzpicture}
  expect: {verdict: correct}

- id: regex-latex
  exercise:
    kind: regex
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: $(a \cup b)^{*} \cdot a b^2$
  expect: {verdict: correct}

- id: regex-plus-is-union
  exercise:
    kind: regex
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
    plus: union
  answer: (a+b)*abb
  expect: {verdict: correct}

- id: regex-dots
  exercise:
    kind: regex
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: (a|b)∗.a.b.b
  expect: {verdict: correct}

- id: regex-plus-mistaken
  exercise:
    kind: regex
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: (a+b)*abb
  expect:
    verdict: incorrect
    findings:
    - code: missing_word
      word: [a, a, b, b]
    - {code: plus_dialect}

- id: regex-definitions
  exercise:
    kind: regex
    alphabet: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', ., E]
    reference: {regex: '[0-9]+(.[0-9]+(E[0-9]{2})?)?'}
  answer: |
    ch = [0-9]
    entier = ch ch*
    entier (ε | . entier (E ch ch |))
  expect: {verdict: correct}

- id: regex-recursive-definition
  exercise:
    kind: regex
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: |
    x = a x | b
    x
  expect: {verdict: invalid}

- id: regex-blow-up
  exercise:
    kind: regex
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: (a|b)*a(a|b){40}{40}{40}{40}
  expect:
    verdict: too_large
    findings:
    - {code: limit_exceeded}

- id: xml-entities
  exercise:
    kind: dfa
    alphabet: [a, b]
    reference: {regex: (a|b)*abb}
  answer: <?xml version="1.0"?><!DOCTYPE s [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]><structure><type>fa</type><note>&b;</note></structure>
  expect: {verdict: invalid}

