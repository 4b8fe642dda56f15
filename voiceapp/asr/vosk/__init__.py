"""Vosk: a streaming engine that takes its grammar as a phrase list."""
