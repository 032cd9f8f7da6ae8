"""Rules to languages: a grammar for the periods of a day, and an automaton for the days of a tour."""
