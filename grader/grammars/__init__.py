"""Context-free grammars as mathematics: no text and no I/O."""
