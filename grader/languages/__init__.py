"""Compare context-free languages, with grammars and automata together: no text and no I/O."""
