"""The lesson: each topic turns its controls into a picture, a sentence and a question."""

from probdom.lesson import area, counting, cycle, luck, means, objectives, payoff, thinning
from probdom.lesson.topic import Topic

STEPS: dict[int, tuple[Topic, ...]] = {
    1: (luck.TOPIC,),
    2: (means.TOPIC,),
    3: (area.TOPIC,),
    4: (counting.TOPIC,),
    5: (thinning.TOPIC,),
    6: (objectives.TOPIC, cycle.TOPIC),
    7: (payoff.GAIN, payoff.PRICE),
}

GLOSSARY = {
    "Pr(A > B)": "The chance that a random value of A exceeds a random value of B. A tie counts one half.",
    "Probability of superiority": "Another name for Pr(A > B).",
    "Common-language effect size": "The same again, as psychology calls it.",
    "Mann–Whitney U": "The number of pairs that A wins. U/(N·M) is the `empirical` estimate of Pr(A > B).",
    "AUC": "The area under a ROC curve: Pr(A > B) for the scores of positive and negative cases.",
    "Threshold γ": "How sure we want to be before we call one value better.",
    "Dominates": "Is better on at least one objective, and worse on none.",
    "Front": "The solutions that no other one dominates.",
    "IGD+": "How far a front falls short of the best possible one, on average. 0 is perfect.",
}
