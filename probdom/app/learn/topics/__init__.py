"""The lesson: each topic turns its controls into a picture, a sentence and a question.

`contents` lists the topics. Nothing is imported here, so that the home page pays for `story` alone.
"""
