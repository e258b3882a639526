"""Patterns for the `words` of a column's name. A name is a reason to look at the values, or to ask."""

_NUMBER = "(id|idx|index|no|nr|num|number|#)"
COUNTER = (
    f"(run|rep|repeat|repetition|replicate|replication|trial|attempt|row|sample|fork)( ?{_NUMBER})?"
    f"|(experiment|test|job|iteration|serial) {_NUMBER}|(run|std) order"
    "|(.* )?(index|idx|nr|date)|no|#|unnamed 0|pid"
)
GROUP = (
    "((random |rng |cv |data )?(seed|fold|split)|random state|patient|subject|participant|instance|problem"
    f"|task|data ?set|block|pair|case|item|question)( ?{_NUMBER})?|(.* )?(id|seed)"
)
NUMBERING = f"{COUNTER}|{GROUP}"
MOMENT = "(.* )?time ?stamp|ts|(created|started|finished|ended|updated|recorded) at"
ALTERNATIVE = "name|model|method|algo(rithm)?|solver|variant|config(uration)?|treatment|version"
DERIVED = "(.* )?(diff|difference|delta|change|improvement|speed ?up|ratio|total|sum|mean|average|avg)( .*)?"
GAIN = (
    "(.* )?(throughput|bandwidth|acc|accuracy|score|f1|auc|r2|bleu|precision|recall|reward|yield|profit"
    "|revenue|sales|uptime|speed|speedup|efficiency|passed|correct|success|solved|wins?|rating|satisfaction"
    "|click(s|ed)|conver(ted|sions?)|purchase[sd]?|bought|signups?|retention|retained|survived"
    "|[fqrt]ps|iops|[gt]?flops|per sec(ond)?)( .*)?"
)
LOSS = "(.* )?(loss|errors?|latency|time|cost|pain|severity)( .*)?"
#: A column that tells how a run ended: by a code, by a word, by being true if it went well, or if it did not.
CODE = "(.* )?(status|(exit|return|response|http|status|error) ?code)|rc|exit"
STATUS = "(.* )?(status|state|result|outcome)"
SUCCESS = (
    "(?!.*\\bnot? )(.* )?(ok|success(ful)?|succeeded|pass(ed)?|valid|correct|solved|optimal"
    "|converged|completed?|finished|done|healthy|feasible)"
)
FAILURE = (
    "(.* )?(fail(ed|ures?)?|crash(ed)?|err(ors?|ored)?|abort(ed)?|killed|skip(ped)?|cancell?ed|exception"
    "|timed? ?out|invalid|oom|dnf)( .*)?"
)
