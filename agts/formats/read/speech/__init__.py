"""Readers of speech and messages: subtitles, transcripts, chat exports, ELAN and CHAT."""
