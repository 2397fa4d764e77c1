"""Slow, plain second opinions and random inputs. Only `results` imports the code under test."""
