"""One module for each topic. It turns the topic's settings into a chart, a sentence and a question.

`probdom.app.learn.chapters` lists the topics in their order.
"""
