"""Automata, regular expressions and grammars."""
