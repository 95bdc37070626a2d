"""The sentences of an assessment. Only facts are stored, so each reader gets their own language.

To add or reword a warning, see `notice_sentences.py`.
"""
