"""Regular languages as mathematics: no text and no I/O."""
