"""The file formats, one module each. A module is imported only when its format is met."""
